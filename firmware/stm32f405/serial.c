/* The two serial ports, on USART2 and USART3. */
#include "firmware/stm32f405/chip.h"

static const struct wiring {
    volatile struct usart *usart;
    enum irq irq;
    chip_pin tx;
    chip_pin rx;
} wirings[BOARD_PORTS] = {
    [BOARD_PORT_1] = {&USART2, IRQ_USART2, {&GPIOA, 2}, {&GPIOA, 3}},
    [BOARD_PORT_2] = {&USART3, IRQ_USART3, {&GPIOB, 10}, {&GPIOB, 11}},
};

static struct port {
    const board_serial_hooks *hooks;
    uint32_t control;
    uint8_t data_mask; /* the USART hands the parity bit over too */
} ports[BOARD_PORTS];

void board_serial_open(board_port port, board_format format, const board_serial_hooks *hooks) {
    const struct wiring *wiring = &wirings[port];
    bool has_parity = format.parity != 'N';
    uint32_t control = USART_CR1_UE | USART_CR1_TE | USART_CR1_RE | USART_CR1_RXNEIE |
                       (has_parity ? USART_CR1_PCE : 0) |
                       (format.parity == 'O' ? USART_CR1_PS : 0) |
                       (format.data_bits + has_parity > 8 ? USART_CR1_M : 0);
    uint32_t before = chip_suspend();
    ports[port] = (struct port){hooks, control, format.data_bits < 8 ? 0x7F : 0xFF};
    wiring->usart->brr = chip_baud_divisor(CHIP_APB1_HZ, format.baud);
    wiring->usart->cr2 = format.stop_bits == 2 ? USART_CR2_STOP_1 : 0;
    wiring->usart->cr1 = control;
    chip_resume(before);
    chip_pin_connect(wiring->tx, CHIP_FUNCTION_USART, CHIP_PULL_UP);
    chip_pin_connect(wiring->rx, CHIP_FUNCTION_USART, CHIP_PULL_UP);
    chip_enable(wiring->irq, CHIP_PRIORITY_SERIAL);
}

void board_serial_poll(board_port port) {
    chip_trigger(wirings[port].irq);
}

static void receive(board_port port, uint32_t status) {
    const board_serial_hooks *hooks = ports[port].hooks;
    uint8_t octet = (uint8_t)wirings[port].usart->dr & ports[port].data_mask;
    chip_has_news = true;
    if (!(status & (USART_SR_PE | USART_SR_FE | USART_SR_NE | USART_SR_ORE))) {
        hooks->receive(port, octet);
    } else if (hooks->receive_error) {
        hooks->receive_error(port, status & USART_SR_ORE  ? BOARD_OVERRUN
                                   : status & USART_SR_FE ? BOARD_FRAMING
                                   : status & USART_SR_PE ? BOARD_PARITY
                                                          : BOARD_NOISE);
    }
}

static void serve(board_port port) {
    volatile struct usart *usart = wirings[port].usart;
    const board_serial_hooks *hooks = ports[port].hooks;
    uint32_t status = 0;
    for (uint8_t octet = 0;; usart->dr = octet) {
        /* One reading for both ways, since writing the data clears a parity error too. */
        status = usart->sr;
        if (status & (USART_SR_RXNE | USART_SR_ORE)) {
            receive(port, status);
        }
        if (!(status & USART_SR_TXE) || !hooks->transmit(port, &octet)) {
            break;
        }
    }
    bool is_idle = status & USART_SR_TC;
    uint32_t awaited = !(status & USART_SR_TXE) ? USART_CR1_TXEIE : is_idle ? 0 : USART_CR1_TCIE;
    usart->cr1 = ports[port].control | awaited;
    if (hooks->finish) {
        hooks->finish(port, is_idle);
    }
}

void chip_on_port_1(void) {
    serve(BOARD_PORT_1);
}

void chip_on_port_2(void) {
    serve(BOARD_PORT_2);
}

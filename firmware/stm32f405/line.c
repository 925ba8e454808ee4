/* The IO-Link line, on USART1. Its interrupts come before all others and are never masked: they
 * note what happens with its time, and send replies. The hooks run later, in PendSV. */
#include "firmware/stm32f405/chip.h"

#define QUEUE_LENGTH 128
#define US_PER_SECOND 1000000U
#define QUIET_US 140000 /* longer than any cycle */
#define FRAME (USART_CR1_UE | USART_CR1_TE | USART_CR1_M | USART_CR1_PCE)

#define EMULATED_LATENCY_US 1500000 /* a busy PC holds QEMU up within a message */
#define EMULATED_WAKE_UP_US 2000
#define FIRST_PROBE_OCTET 0xA2

static const chip_pin tx = {&GPIOA, 9};
static const chip_pin rx = {&GPIOA, 10};
static const chip_pin transmit_enable = {&GPIOA, 8};
static const chip_pin wake = {&GPIOB, 1};

enum happening {
    OCTET,
    DAMAGE,
    WAKE_UP
};

static volatile struct entry {
    uint32_t time_us;
    uint8_t happening;
    uint8_t octet;
} queue[QUEUE_LENGTH];
static volatile uint32_t head, tail;

static const board_line_hooks *hooks;
static uint32_t baud;
static volatile board_level driven;
static uint32_t hook_time_us;
static volatile uint32_t last_octet_us;

static struct {
    board_reply reply;
    size_t next;
    uint32_t due_us;
    bool is_pausing;
    bool is_odd;
    volatile bool is_active;
} sender;

static bool awaits_message;

static void note(enum happening happening, uint8_t octet) {
    if (head - tail < QUEUE_LENGTH) {
        queue[head % QUEUE_LENGTH] = (struct entry){TIM2.cnt, (uint8_t)happening, octet};
        head++;
    }
    SCB.icsr = SCB_ICSR_PENDSVSET;
}

/* QEMU has no pins. There, the wake-up is the 0x00 that a PC sends for one, before a probe. */
static void note_emulated(uint8_t octet) {
    static bool holds_zero;
    bool is_first = awaits_message || TIM2.cnt - last_octet_us > EMULATED_LATENCY_US;
    awaits_message = false;
    if (holds_zero && octet == FIRST_PROBE_OCTET) {
        note(WAKE_UP, 0);
        for (uint32_t start_us = TIM2.cnt; TIM2.cnt - start_us < EMULATED_WAKE_UP_US;) {
        }
    } else if (holds_zero) {
        note(OCTET, 0);
    }
    holds_zero = is_first && octet == 0 && !holds_zero;
    if (!holds_zero) {
        note(OCTET, octet);
    }
}

static void receive(uint32_t status) {
    uint8_t octet = (uint8_t)USART1.dr;
    if (chip_is_emulated) {
        note_emulated(octet);
    } else {
        note(status & (USART_SR_PE | USART_SR_FE | USART_SR_ORE) ? DAMAGE : OCTET, octet);
    }
    if (chip_is_emulated || !(status & USART_SR_FE)) {
        last_octet_us = TIM2.cnt;
    }
}

static uint32_t half_bits_us(uint32_t count) {
    return count * (US_PER_SECOND / 2 / 100) / (baud / 100);
}

/* The receiver is off while it would hear only the board itself. */
static void set_control(uint32_t awaited) {
    bool listens = chip_is_emulated || (!sender.is_active && driven == BOARD_RELEASED);
    USART1.cr1 = FRAME | awaited | (sender.is_odd ? USART_CR1_PS : 0) |
                 (listens ? USART_CR1_RE | USART_CR1_RXNEIE : 0);
}

/* If not, the alarm will ring. */
static bool is_due(void) {
    if (chip_is_emulated) {
        return true;
    }
    TIM2.ccr[0] = sender.due_us;
    TIM2.sr = 0;
    bool has_come = (int32_t)(TIM2.cnt - sender.due_us) >= 0;
    TIM2.dier = has_come ? 0 : TIM_DIER_CC1IE;
    return has_come;
}

/* Sends as far as it can, and returns which of the USART's interrupts it then waits for. */
static uint32_t transmit(void) {
    const board_reply *reply = &sender.reply;
    while (sender.is_active) {
        bool is_odd = sender.next + 1 == reply->bad_parity;
        bool has_gap = reply->gap_bits > 0 && sender.next > 0;
        bool needs_idle = sender.next == reply->length || has_gap || is_odd != sender.is_odd;
        if (!(USART1.sr & (needs_idle ? USART_SR_TC : USART_SR_TXE))) {
            return needs_idle ? USART_CR1_TCIE : USART_CR1_TXEIE;
        }
        if (sender.next == reply->length) {
            chip_pin_write(transmit_enable, driven != BOARD_RELEASED);
            sender.is_active = sender.is_odd = false;
            awaits_message = true;
            break;
        }
        if (has_gap && !sender.is_pausing) {
            /* The USART begins only with the next bit of its own clock. */
            sender.due_us = TIM2.cnt + half_bits_us(2U * reply->gap_bits - 1);
            sender.is_pausing = true;
        }
        if (sender.is_pausing && !is_due()) {
            break;
        }
        sender.is_pausing = false;
        sender.is_odd = is_odd;
        set_control(0);
        chip_pin_write(transmit_enable, true);
        USART1.dr = reply->octets[sender.next++];
    }
    return 0;
}

void chip_on_line(void) {
    uint32_t status = USART1.sr;
    if (status & (USART_SR_RXNE | USART_SR_ORE)) {
        receive(status);
    }
    set_control(transmit());
}

void chip_on_line_alarm(void) {
    TIM2.dier = 0;
    chip_on_line();
}

void chip_on_wake_up(void) {
    EXTI.pr = BIT(wake.number);
    note(WAKE_UP, 0);
}

void chip_on_line_hooks(void) {
    while (tail != head) {
        struct entry entry = queue[tail % QUEUE_LENGTH];
        tail++;
        hook_time_us = entry.time_us;
        uint64_t now_us = board_now_us();
        uint64_t time_us = now_us - ((uint32_t)now_us - entry.time_us);
        if (entry.happening == OCTET) {
            hooks->receive(entry.octet, time_us);
        } else if (entry.happening == DAMAGE) {
            hooks->receive_error(time_us);
        } else {
            hooks->wake_up(time_us);
        }
    }
    chip_has_news = true;
}

void board_line_reply(const board_reply *reply) {
    if (tail != head || sender.is_active) {
        return; /* the master has given up on it */
    }
    uint32_t before = chip_suspend();
    sender.reply = *reply;
    sender.next = 0;
    /* An octet is reported in the middle of its stop bit. */
    sender.due_us = hook_time_us + half_bits_us(2U * reply->delay_bits + 1) + 1;
    sender.is_pausing = sender.is_active = true;
    chip_trigger(IRQ_USART1);
    chip_resume(before);
}

/* A transceiver inverts: C/Q is low while the UART's line idles high. */
void board_line_drive(board_level level) {
    if (level == driven) {
        return;
    }
    driven = level;
    chip_trigger(IRQ_USART1); /* for set_control() */
    chip_pin_write(tx, level != BOARD_HIGH);
    chip_pin_configure(tx, level == BOARD_RELEASED ? CHIP_ALTERNATE : CHIP_OUTPUT, CHIP_PULL_UP);
    chip_pin_write(transmit_enable, level != BOARD_RELEASED);
}

bool chip_line_is_high(void) {
    if (chip_is_emulated) {
        return driven == BOARD_HIGH;
    }
    uint32_t before = chip_suspend();
    bool is_quiet = TIM2.cnt - last_octet_us >= QUIET_US;
    if (is_quiet) {
        last_octet_us = TIM2.cnt - QUIET_US; /* or it would seem recent after a wrap */
    }
    chip_resume(before);
    return is_quiet && !chip_pin_read(rx);
}

void board_line_set_rate(iol_rate rate) {
    if (iol_rate_bits_per_second(rate) != baud) {
        baud = iol_rate_bits_per_second(rate);
        USART1.brr = chip_baud_divisor(CHIP_APB2_HZ, baud);
    }
}

uint32_t board_line_latency_us(void) {
    return chip_is_emulated ? EMULATED_LATENCY_US : 0;
}

void board_line_mask(void *unused, bool masked) {
    uint32_t priority = masked ? CHIP_PRIORITY_LINE_HOOKS : 0;
    (void)unused;
    __asm__ volatile("msr basepri, %0\n isb" ::"r"(priority) : "memory");
}

void board_line_open(iol_rate rate, const board_line_hooks *its_hooks) {
    hooks = its_hooks;
    awaits_message = true;
    board_line_set_rate(rate);
    set_control(0);
    chip_pin_configure(transmit_enable, CHIP_OUTPUT, CHIP_NO_PULL);
    chip_pin_connect(tx, CHIP_FUNCTION_USART, CHIP_PULL_UP);
    chip_pin_connect(rx, CHIP_FUNCTION_USART, CHIP_PULL_UP);
    chip_pin_configure(wake, CHIP_INPUT, CHIP_PULL_UP);
    SYSCFG_EXTICR1 = SYSCFG_EXTICR1_EXTI1_PB;
    EXTI.ftsr = BIT(wake.number);
    EXTI.imr = BIT(wake.number);

    SCB.shpr[EXCEPTION_PENDSV - EXCEPTION_FIRST_WITH_PRIORITY] = CHIP_PRIORITY_LINE_HOOKS;
    chip_enable(IRQ_USART1, CHIP_PRIORITY_LINE);
    chip_enable(IRQ_TIM2, CHIP_PRIORITY_LINE);
    chip_enable(IRQ_EXTI1, CHIP_PRIORITY_LINE);
}

#include "host/sim/uart.h"

#include "core/link/timing.h"

#define PARITY_BIT 9
#define STOP_BIT 10

uint32_t iol_bit_time_ns(iol_rate rate) {
    return rate == IOL_COM3 ? 4340 : rate == IOL_COM2 ? 26042 : 208333;
}

static uint64_t period_ns(const iol_burst *burst) {
    return (uint64_t)IOL_OCTET_BITS * iol_bit_time_ns(burst->rate) + burst->gap_ns;
}

uint64_t iol_burst_octet_end_ns(const iol_burst *burst, size_t i) {
    return burst->start_ns + (i + 1) * period_ns(burst) - burst->gap_ns;
}

static bool has_bad_parity(const iol_burst *burst, size_t i) {
    return burst->bad_parity[i / 8] >> i % 8 & 1;
}

bool iol_burst_bit(const iol_burst *burst, size_t i, unsigned bit) {
    if (bit == PARITY_BIT) {
        return __builtin_parity(burst->octets[i]) != has_bad_parity(burst, i);
    }
    return bit >= STOP_BIT || (bit > 0 && burst->octets[i] >> (bit - 1) & 1);
}

static bool level_at(const iol_burst *burst, uint64_t time_ns) {
    uint64_t i = (time_ns - burst->start_ns) / period_ns(burst);
    uint64_t bit = (time_ns - burst->start_ns) % period_ns(burst) / iol_bit_time_ns(burst->rate);
    return i >= burst->length || bit >= STOP_BIT || iol_burst_bit(burst, i, (unsigned)bit);
}

/* Samples each bit in its middle. False if the start bit proves to be a glitch. */
static bool sample(const iol_burst *burst, uint64_t edge_ns, uint32_t bit_ns,
                   iol_arrival *arrival) {
    unsigned frame = 0;
    for (unsigned bit = 0; bit <= STOP_BIT; bit++) {
        frame |= (unsigned)level_at(burst, edge_ns + (uint64_t)bit * bit_ns + bit_ns / 2) << bit;
    }
    bool stopped = frame >> STOP_BIT;
    *arrival = (iol_arrival){.end_ns = edge_ns + (uint64_t)IOL_OCTET_BITS * bit_ns,
                             .octet = (uint8_t)(frame >> 1),
                             .damaged = !stopped || !__builtin_parity(frame)};
    return !(frame & 1);
}

size_t iol_uart_hear(const iol_burst *burst, iol_rate rate, iol_arrival *arrivals,
                     size_t capacity) {
    size_t count = 0;
    uint32_t bit_ns = iol_bit_time_ns(rate);
    uint64_t busy_until_ns = 0;
    for (size_t i = 0; i < burst->length && count < capacity; i++) {
        if (rate == burst->rate) {
            arrivals[count++] = (iol_arrival){iol_burst_octet_end_ns(burst, i), burst->octets[i],
                                              has_bad_parity(burst, i)};
            continue;
        }
        for (unsigned bit = 0; bit < STOP_BIT && count < capacity; bit++) {
            uint64_t edge_ns = burst->start_ns + i * period_ns(burst) +
                               (uint64_t)bit * iol_bit_time_ns(burst->rate);
            bool falls =
                !iol_burst_bit(burst, i, bit) && (bit == 0 || iol_burst_bit(burst, i, bit - 1));
            if (falls && edge_ns >= busy_until_ns &&
                sample(burst, edge_ns, bit_ns, &arrivals[count])) {
                busy_until_ns = arrivals[count++].end_ns - bit_ns / 2;
            }
        }
    }
    return count;
}

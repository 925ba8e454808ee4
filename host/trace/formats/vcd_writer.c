/* C/Q as a logic analyzer would see it: idle is low. */
#include <inttypes.h>

#include "core/link/timing.h"
#include "host/trace/formats/writer.h"

/* Viewers make a sample of every tick, so finer would be slow to open. */
#define TICK_NS 100
#define PARITY_BIT 9
#define STOP_BIT 10

/* A simulated device lets go of a high line the moment that a wake-up ends, which would hide the
 * pulse. A real one takes a while. */
#define REACTION_NS 20000
#define MARGIN_NS 1000000

static void begin(iol_trace_writer *writer) {
    fprintf(writer->output.stream,
            "$version iolab " IOLAB_VERSION " $end\n"
            "$comment IO-Link: UART 8E1, inverted $end\n"
            "$timescale %d ns $end\n"
            "$scope module iolink $end\n"
            "$var wire 1 ! CQ $end\n"
            "$var wire 1 \" supply $end\n"
            "$upscope $end\n"
            "$enddefinitions $end\n"
            "#0\n0!\n1\"\n",
            TICK_NS);
}

/* Each change has a tick of its own, so that none is lost, even one at the very start. */
static void put_time(iol_trace_writer *writer, int64_t time_ns) {
    int64_t tick = (time_ns - writer->vcd.origin_ns + TICK_NS / 2) / TICK_NS;
    writer->vcd.tick = tick > writer->vcd.tick ? tick : writer->vcd.tick + 1;
    fprintf(writer->output.stream, "#%" PRId64 "\n", writer->vcd.tick);
}

static void draw(iol_trace_writer *writer, int64_t time_ns, bool high) {
    if (high != writer->vcd.high) {
        writer->vcd.high = high;
        put_time(writer, time_ns);
        fputs(high ? "1!\n" : "0!\n", writer->output.stream);
    }
}

/* Of an octet that collides with the one before, the rest is drawn. */
static void draw_octet(iol_trace_writer *writer, const iol_item *octet) {
    int64_t bit_ns = iol_bit_time_ns(octet->rate);
    unsigned parity = __builtin_parity(octet->value) != !!(octet->flags & IOL_ITEM_PARITY_ERROR);
    unsigned stop = !(octet->flags & IOL_ITEM_FRAMING_ERROR);
    unsigned frame = (unsigned)octet->value << 1 | parity << PARITY_BIT | stop << STOP_BIT;
    if (writer->vcd.high) {
        draw(writer, octet->start_ns - bit_ns, false);
    }
    for (int bit = 0; bit < IOL_OCTET_BITS; bit++) {
        int64_t time_ns = octet->start_ns + bit * bit_ns;
        if (time_ns + bit_ns / 2 >= writer->vcd.busy_until_ns) {
            draw(writer, time_ns, !(frame >> bit & 1));
        }
    }
    /* Early, so that the next start bit has an edge. */
    draw(writer, octet->start_ns + IOL_OCTET_BITS * bit_ns - bit_ns / 3, false);
    writer->vcd.busy_until_ns = octet->start_ns + IOL_OCTET_BITS * bit_ns;
}

static void draw_item(iol_trace_writer *writer, const iol_item *item) {
    iol_vcd_state *line = &writer->vcd;
    int64_t free_ns = item->start_ns > line->busy_until_ns ? item->start_ns : line->busy_until_ns;
    if (item->kind == IOL_ITEM_OCTET) {
        draw_octet(writer, item);
    } else if (item->kind == IOL_ITEM_PULSE) {
        bool rests_high = line->high;
        draw(writer, item->start_ns, !rests_high);
        draw(writer, item->end_ns, rests_high);
        line->busy_until_ns = item->end_ns + REACTION_NS;
    } else if (item->kind == IOL_ITEM_LEVEL) {
        draw(writer, free_ns, item->value);
    } else {
        put_time(writer, item->start_ns);
        fputs(item->value ? "1\"\n" : "0\"\n", writer->output.stream);
    }
}

static void record(iol_trace_writer *writer, const iol_item *items, size_t count) {
    if (!writer->vcd.started && items->start_ns < 0) {
        writer->vcd.origin_ns = writer->vcd.busy_until_ns = items->start_ns - MARGIN_NS;
    }
    writer->vcd.started = true;
    for (size_t i = 0; i < count && !writer->refusal; i++) {
        if (items[i].flags & IOL_ITEM_TIMED && (items[i].kind != IOL_ITEM_OCTET || items[i].rate)) {
            draw_item(writer, &items[i]);
        } else {
            writer->refusal = "a VCD needs the time and rate of every octet";
        }
    }
}

static void end(iol_trace_writer *writer) {
    put_time(writer, writer->vcd.busy_until_ns + MARGIN_NS);
}

const iol_trace_format iol_vcd_format = {".vcd", begin, record, end};

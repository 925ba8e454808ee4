#include <inttypes.h>
#include <stdlib.h>

#include "host/trace/formats/reader.h"
#include "host/trace/formats/times.h"
#include "host/trace/formats/writer.h"

#define NS_PER_US 1000

static void put_seconds(FILE *stream, const iol_item *item) {
    if (item->flags & IOL_ITEM_TIMED) {
        lldiv_t parts = lldiv(llabs(item->start_ns), IOL_NS_PER_SECOND);
        fprintf(stream, "%s%lld.%09lld ", item->start_ns < 0 ? "-" : "", parts.quot, parts.rem);
    }
}

static void put_duration(FILE *stream, const char *name, int64_t duration_ns) {
    lldiv_t parts = lldiv(llabs(duration_ns), NS_PER_US);
    fprintf(stream, "%s %s%lld.%03lld us", name, duration_ns < 0 ? "-" : "", parts.quot, parts.rem);
}

static void begin(iol_trace_writer *writer) {
    fprintf(writer->output.stream, "%s%d\n# seconds, master's octets - device's octets\n",
            IOL_TEXT_SIGNATURE, IOL_TEXT_VERSION);
}

static void put_signal(FILE *stream, const iol_item *item) {
    fputs("# ", stream);
    put_seconds(stream, item);
    if (item->kind == IOL_ITEM_PULSE) {
        put_duration(stream, "pulse", item->end_ns - item->start_ns);
    } else if (item->kind == IOL_ITEM_LEVEL) {
        fputs(item->value ? "level high" : "level low", stream);
    } else {
        fputs(item->value ? "supply on" : "supply off", stream);
    }
    fputs(item->flags & IOL_ITEM_FROM_MASTER   ? " master\n"
          : item->flags & IOL_ITEM_FROM_DEVICE ? " device\n"
                                               : "\n",
          stream);
}

static int64_t gap_before(const iol_item *item) {
    return item->start_ns - item[-1].start_ns - iol_octet_time_ns(item->rate);
}

/* `reply` is the place of the device's first octet. */
static void put_response(iol_trace_writer *writer, const iol_item *items, size_t count,
                         size_t reply) {
    iol_text_state *said = &writer->text;
    bool timed = items[count - 1].flags & IOL_ITEM_TIMED;
    int64_t response_ns =
        timed && reply > 0 && reply < count ? gap_before(&items[reply]) : said->response_ns;
    if (count == 1 || (timed == said->knows_response && response_ns == said->response_ns)) {
        return;
    }
    said->knows_response = timed;
    said->response_ns = response_ns;
    if (timed) {
        put_duration(writer->output.stream, "# response", response_ns);
    }
    fputs(timed ? "\n" : "# response unknown\n", writer->output.stream);
}

static void put_notes(FILE *stream, const iol_item *items, size_t count, size_t reply) {
    bool timed = items[count - 1].flags & IOL_ITEM_TIMED;
    for (size_t i = 0; i < count; i++) {
        int64_t gap_ns = timed && i > 0 && i != reply ? gap_before(&items[i]) : 0;
        if (gap_ns == 0 && !(items[i].flags & IOL_ITEM_DAMAGED)) {
            continue;
        }
        fprintf(stream, "# octet %zu%s%s", i + 1,
                items[i].flags & IOL_ITEM_PARITY_ERROR ? " parity" : "",
                items[i].flags & IOL_ITEM_FRAMING_ERROR ? " framing" : "");
        if (gap_ns != 0) {
            put_duration(stream, " gap", gap_ns);
        }
        fputc('\n', stream);
    }
}

static void put_octets(FILE *stream, const iol_item *items, size_t count, size_t reply) {
    static const char digits[] = "0123456789ABCDEF";
    char text[IOL_RECORD_ITEMS * sizeof "A2" + sizeof "- "];
    char *end = text;
    for (size_t i = 0; i <= count; i++) {
        if (i == reply && items->flags & IOL_SIDE_FLAGS) {
            *end++ = '-';
            *end++ = ' ';
        }
        if (i < count) {
            *end++ = digits[items[i].value >> 4];
            *end++ = digits[items[i].value & 0x0F];
            *end++ = ' ';
        }
    }
    end[-1] = '\n';
    put_seconds(stream, items);
    fwrite(text, 1, (size_t)(end - text), stream);
}

static void record(iol_trace_writer *writer, const iol_item *items, size_t count) {
    FILE *stream = writer->output.stream;
    if (items->flags & IOL_ITEM_TIMED && items->resolution_ns != writer->text.resolution_ns) {
        writer->text.resolution_ns = items->resolution_ns;
        put_duration(stream, "# resolution", items->resolution_ns);
        fputc('\n', stream);
    }
    if (items->kind != IOL_ITEM_OCTET) {
        put_signal(stream, items);
        return;
    }
    if (items->rate != writer->text.rate) {
        writer->text.rate = items->rate;
        fprintf(stream, "# rate %s\n", iol_rate_name(items->rate));
    }
    size_t reply = 0;
    while (reply < count && !(items[reply].flags & IOL_ITEM_FROM_DEVICE)) {
        reply++;
    }
    put_response(writer, items, count, reply);
    put_notes(stream, items, count, reply);
    put_octets(stream, items, count, reply);
}

const iol_trace_format iol_text_format = {".txt", begin, record, NULL};

#include "tests/host/trace/findings.h"

#include <stdio.h>
#include <string.h>

#include "host/trace/formats/signal.h"
#include "host/trace/render.h"

static void add_line(char *story, const iol_record *record) {
    char text[IOL_RECORD_TEXT_SIZE];
    size_t used = strlen(story);
    snprintf(story + used, FINDINGS_TEXT_SIZE - used, "%s %s\n", iol_record_kind_name(record->kind),
             iol_record_text(NULL, record, text));
}

void findings_note(void *user, const iol_record *record) {
    findings *found = user;
    const iol_process_data *pd = &record->as.process_data;
    if (record->kind == IOL_RECORD_PROCESS_DATA) {
        if (pd->from == IOL_SIDE_DEVICE) {
            memcpy(found->inputs, pd->data.data, found->input_length = pd->data.length);
        }
        return;
    }
    if (record->kind != IOL_RECORD_M_SEQUENCE ||
        record->as.m_sequence.outcome != IOL_SEQUENCE_GOOD) {
        add_line(found->story, record);
    }
    if (record->kind == IOL_RECORD_ISDU || record->kind == IOL_RECORD_EVENT) {
        add_line(found->content, record);
    } else if (record->kind == IOL_RECORD_STATE && record->as.link.state == IOL_LINK_OPERATE) {
        found->operating = record->as.link;
    } else if (record->kind == IOL_RECORD_VIOLATION) {
        if (found->rules == 0) {
            found->first_violation = record->as.violation;
        }
        found->rules |= UINT64_C(1) << record->as.violation.rule;
    }
}

void findings_of(findings *found, const iol_item *items, size_t count,
                 const iol_identity *expected) {
    memset(found, 0, sizeof *found);
    iol_monitor *monitor =
        iol_monitor_create(&(iol_monitor_config){findings_note, found, expected}, NULL);
    require(monitor);
    iol_monitor_add(monitor, items, count);
    iol_monitor_finish(monitor);
    found->summary = *iol_monitor_summarize(monitor);
    found->saw_traffic = iol_monitor_saw_traffic(monitor);
    iol_monitor_destroy(monitor);
}

void assert_no_violation(const findings *found) {
    if (found->rules != 0) {
        fputs(found->story, stderr);
        fail_msg("%s was broken", iol_rule_id(found->first_violation.rule));
    }
}

static void keep(void *user, const iol_signal *signal) {
    recording *tape = user;
    require(tape->count + IOL_MAX_BURST <= RECORDING_ITEMS);
    tape->count += iol_signal_items(signal, tape->items + tape->count);
}

void recording_start(recording *tape, iol_wire *wire) {
    tape->count = 0;
    tape->tap = (iol_tap){.see = keep, .user = tape};
    iol_wire_add_tap(wire, &tape->tap);
}

void recording_degrade(recording *copy, const recording *tape, size_t first, unsigned losses) {
    const unsigned direction =
        IOL_ITEM_FROM_MASTER | IOL_ITEM_FROM_DEVICE | IOL_ITEM_BEGINS_SEQUENCE;
    size_t count = tape->count;
    copy->count = 0;
    for (size_t i = first; i < count; i++) {
        iol_item item = tape->items[i];
        if (losses & WITHOUT_DIRECTION) {
            item.flags &= (uint16_t)~direction;
        }
        if (losses & WITHOUT_TIMES) {
            item = (iol_item){.kind = item.kind,
                              .value = item.value,
                              .flags = item.flags & (uint16_t)~IOL_ITEM_TIMED};
        }
        if (item.kind == IOL_ITEM_OCTET || !(losses & WITHOUT_TIMES)) {
            copy->items[copy->count++] = item;
        }
    }
}

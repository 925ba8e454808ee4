#include <inttypes.h>

#include "host/gateway/workbench/traces.h"

/* A startup is looked for this far into a capture. */
#define OCTETS_TO_IDENTIFY 1000000

static iol_capture *open_file(const iol_capture_file *file, iol_error *error) {
    return iol_capture_open_memory(file->name, file->content, file->size, &file->options, error);
}

static bool knows_ids(const iol_monitor_summary *summary) {
    return summary->has_vendor_id && summary->has_device_id;
}

bool iol_capture_identify(const iol_capture_file *file, iol_identity *identity) {
    iol_capture *capture = open_file(file, NULL);
    iol_monitor *monitor = capture ? iol_monitor_create(NULL, NULL) : NULL;
    bool known = false;
    if (monitor) {
        const iol_monitor_summary *summary = iol_monitor_summarize(monitor);
        const iol_item *items = NULL;
        size_t count = 0;
        while (!knows_ids(summary) && summary->octets < OCTETS_TO_IDENTIFY &&
               iol_capture_read(capture, &items, &count, NULL) && count > 0) {
            iol_monitor_add(monitor, items, count);
        }
        iol_monitor_finish(monitor);
        known = knows_ids(summary);
        *identity = summary->identity;
    }
    iol_monitor_destroy(monitor);
    iol_capture_close(capture);
    return known;
}

static bool pour(iol_capture *capture, iol_recording *recording, iol_error *error) {
    const iol_item *items = NULL;
    size_t count = 0;
    bool good = true;
    while (!recording->full && (good = iol_capture_read(capture, &items, &count, error)) &&
           count > 0) {
        iol_monitor_add(recording->monitor, items, count);
    }
    iol_recording_end(recording);
    return good;
}

static bool read_all(const iol_capture_file *file, iol_capture *capture, iol_recording *recording,
                     iol_error *flaw, iol_error *error) {
    bool whole = pour(capture, recording, flaw);
    const iol_capture_info *info = iol_capture_describe(capture);
    const iol_monitor_summary *summary = iol_recording_summary(recording);
    if (!whole && summary->m_sequences == 0) {
        *error = *flaw;
        return false;
    }
    if (summary->link.state == IOL_LINK_UNKNOWN && summary->m_sequences == 0) {
        return iol_fail_input(error,
                              "%s: no IO-Link in this %s: its %" PRIu64
                              " octets make no M-sequence, and it has no wake-up",
                              file->name, iol_capture_format_name(info->format), summary->octets);
    }
    if (whole && info->skipped_lines > 0) {
        iol_fail_input(flaw,
                       "line %" PRIu64 " holds no octets, and was skipped (%" PRIu64 " in all)",
                       info->first_skipped_line, info->skipped_lines);
    }
    return true;
}

iol_recording *iol_capture_record(const iol_capture_file *file, iol_description *description,
                                  iol_error *flaw, iol_error *error) {
    iol_capture *capture = open_file(file, error);
    const iol_identity *expected = description ? &description->iodd->identity : NULL;
    iol_recording *recording = capture ? iol_recording_create(expected, error) : NULL;
    if (recording) {
        iol_recording_describe(recording, description, NULL);
        if (!read_all(file, capture, recording, flaw, error)) {
            iol_recording_destroy(recording);
            recording = NULL;
        }
    }
    iol_capture_close(capture);
    return recording;
}

/* One object with an array for each kind of record. Records come mixed and may be more than memory
 * holds, so each array grows in a temporary file. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output.h"
#include "cli/trace.h"
#include "host/base/arena.h"

#define DUMP_FLAGS (JSON_REAL_PRECISION(15) | JSON_ENCODE_ANY)

static const char *const keys[] = {
    [IOL_RECORD_WAKE_UP] = "wakeUpPulses",
    [IOL_RECORD_STATE] = "states",
    [IOL_RECORD_M_SEQUENCE] = "messages",
    [IOL_RECORD_PAGE] = "page",
    [IOL_RECORD_ISDU] = "isdu",
    [IOL_RECORD_EVENT] = "events",
    [IOL_RECORD_DATA_STORAGE] = "dataStorage",
    [IOL_RECORD_RETRY] = "retried",
    [IOL_RECORD_PROCESS_DATA] = "processData",
    [IOL_RECORD_VIOLATION] = "violations",
    [IOL_RECORD_NOISE] = "noise",
};

typedef struct spools {
    FILE *files[IOL_COUNT(keys)];
    int failure; /* the first errno */
} spools;

static bool open_json(cli_trace_view *view, iol_error *error) {
    return (view->state = calloc(1, sizeof(spools))) || iol_fail_memory(error);
}

static void close_json(cli_trace_view *view) {
    spools *self = view->state;
    for (size_t kind = 0; self && kind < IOL_COUNT(keys); kind++) {
        if (self->files[kind]) {
            fclose(self->files[kind]);
        }
    }
    free(self);
}

static void take_json(cli_trace_view *view, const iol_record *record) {
    spools *self = view->state;
    if (!cli_trace_shows(view, record->kind) || self->failure != 0) {
        return;
    }
    FILE **file = &self->files[record->kind];
    const char *separator = *file ? ",\n    " : "\n    ";
    if (!*file && !(*file = tmpfile())) {
        self->failure = errno;
        return;
    }
    json_t *object = iol_record_json(&view->renderer, record);
    view->out_of_memory = view->out_of_memory || !object;
    if (object && (fputs(separator, *file) < 0 || json_dumpf(object, *file, DUMP_FLAGS) != 0)) {
        self->failure = errno != 0 ? errno : EIO;
    }
    json_decref(object);
}

static bool print_spool(FILE *file) {
    char block[BUFSIZ];
    for (size_t length; (length = fread(block, 1, sizeof block, file)) > 0;) {
        fwrite(block, 1, length, stdout);
    }
    fputs("\n  ", stdout);
    return !ferror(file);
}

static bool fail_spool(int number, iol_error *error) {
    return iol_fail(error, IOL_ERROR_SYSTEM, "cannot keep the records in a temporary file: %s",
                    strerror(number));
}

static bool finish_json(cli_trace_view *view, const iol_monitor_summary *summary,
                        iol_error *error) {
    spools *self = view->state;
    for (size_t kind = 0; kind < IOL_COUNT(keys) && self->failure == 0; kind++) {
        if (self->files[kind] && fseek(self->files[kind], 0, SEEK_SET) != 0) {
            self->failure = errno;
        }
    }
    if (self->failure != 0) {
        return fail_spool(self->failure, error);
    }
    json_t *head = view->out_of_memory ? NULL : iol_monitor_summary_json(summary);
    if (!head) {
        return iol_fail_memory(error);
    }
    const char *separator = "{";
    const char *key;
    json_t *value;
    json_object_foreach(head, key, value) {
        printf("%s\n  \"%s\": ", separator, key);
        json_dumpf(value, stdout, DUMP_FLAGS);
        separator = ",";
    }
    json_decref(head);
    for (iol_record_kind kind = 0; kind < IOL_COUNT(keys); kind++) {
        if (cli_trace_shows(view, kind)) {
            printf(",\n  \"%s\": [", keys[kind]);
            if (self->files[kind] && !print_spool(self->files[kind])) {
                return fail_spool(errno, error);
            }
            putchar(']');
        }
    }
    puts("\n}");
    return true;
}

const cli_trace_output cli_trace_json = {open_json, take_json, finish_json, close_json};

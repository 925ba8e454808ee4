/* The functions of a test device, over a client: calls, IODDs, traces and saved settings. */
#ifndef IOLAB_TESTER_CLIENT_H
#define IOLAB_TESTER_CLIENT_H

#include <iolab/client.h>
#include <iolab/tester_text.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Calls ---- */

typedef struct iol_call_result {
    iol_tester_call values; /* now in force; its octets lie in `answer` */
    iol_answer answer;
} iol_call_result;

/* Runs a read or write; a refusal names function and value. WaitForInput returns when the level is
 * there or its time is up. A write may go to IOL_CONTROL_BROADCAST, and then has no values.
 * `result` may be NULL; else free its answer either way. */
bool iol_client_call(iol_client *client, uint8_t device, const iol_tester_call *call,
                     iol_call_result *result, iol_error *error);

/* The same for a line such as "SetLoad1L Current=500"; see iol_tester_request_parse(). */
bool iol_client_command(iol_client *client, uint8_t device, const char *line,
                        iol_call_result *result, iol_error *error);

/* Makes the test device that of the IODD. */
bool iol_client_load_iodd(iol_client *client, uint8_t device, const iol_iodd *iodd,
                          iol_error *error);

/* ---- Traces ---- */

/* Members will be added. */
typedef struct iol_device_trace {
    const uint8_t *records; /* for iol_tester_record_decode() */
    size_t length;
    size_t record_count;
    bool is_full; /* recording has stopped for lack of room */
    iol_answer answer;
} iol_device_trace;

/* The whole buffer, which stays on the device. Free the trace's answer either way. */
bool iol_client_read_trace(iol_client *client, uint8_t device, iol_device_trace *trace,
                           iol_error *error);

/* Drops from the device what was read into `trace`, and nothing that it has recorded since. */
bool iol_client_drop_trace(iol_client *client, uint8_t device, const iol_device_trace *trace,
                           iol_error *error);

/* Gives what the records say of the line to `take`: to an analyzer, or a trace writer. */
void iol_device_trace_items(const iol_device_trace *trace,
                            void (*take)(void *user, const iol_item *items, size_t count),
                            void *user);

/* ---- Saved settings ---- */

typedef enum iol_settings_kind {
    IOL_SETTINGS_DEVICE = 0,       /* <DeviceConfiguration> */
    IOL_SETTINGS_DATA_STORAGE = 1, /* <DataStorage> */
    IOL_SETTINGS_LIST = 2,         /* <ArrayOfDataStorage_ListEntry> */
} iol_settings_kind;

typedef struct iol_settings iol_settings;

/* The root element tells the kind. All values are checked here, before any reaches a device. `name`
 * is only for messages. */
iol_settings *iol_settings_parse(const char *name, const void *content, size_t size,
                                 iol_error *error);
iol_settings *iol_settings_read(const char *path, iol_error *error);
iol_settings *iol_settings_fetch(iol_client *client, uint8_t device, iol_settings_kind kind,
                                 iol_error *error);
void iol_settings_free(iol_settings *settings);

iol_settings_kind iol_settings_kind_of(const iol_settings *settings);

/* The user's own remark, which the file keeps and the device does not; "" if there is none. */
const char *iol_settings_notice(const iol_settings *settings);
bool iol_settings_set_notice(iol_settings *settings, const char *notice, iol_error *error);

/* What the file does not name stays as it is. */
bool iol_settings_apply(const iol_settings *settings, iol_client *client, uint8_t device,
                        iol_error *error);

/* XML in UTF-8, for the caller to free. */
char *iol_settings_format(const iol_settings *settings, iol_error *error);

/* Whole or not at all. */
bool iol_settings_write(const iol_settings *settings, const char *path, iol_error *error);

#ifdef __cplusplus
}
#endif
#endif

/* The device tester unit: a master that does one step at a time, and wrong ones when asked. It
 * never retries. Unless a function is a "try", any wrong or missing reply fails the case. */
#ifndef IOLAB_HOST_CONFORM_DEVICE_DTU_H
#define IOLAB_HOST_CONFORM_DEVICE_DTU_H

#include "core/link/data_storage.h"
#include "core/link/event.h"
#include "core/link/isdu.h"
#include "core/link/m_sequence.h"
#include "core/link/page.h"
#include "core/link/timing.h"
#include "host/conform/device/link.h"
#include "host/conform/device/values.h"

/* For whatever the standard sets no time: an event, a response, a restart. */
#define IOL_DTU_PATIENCE_NS (5 * IOL_SECOND)

#define IOL_DTU_EVENTS 64

#define IOL_MC_READ_PAGE(address) ((uint8_t)(IOL_MC_READ | IOL_CHANNEL_PAGE | (address)))
#define IOL_MC_WRITE_PAGE(address) ((uint8_t)(IOL_CHANNEL_PAGE | (address)))
#define IOL_MC_READ_ISDU(flow) ((uint8_t)(IOL_MC_READ | IOL_CHANNEL_ISDU | (flow)))
#define IOL_MC_IDLE IOL_MC_READ_ISDU(IOL_FLOW_IDLE)

typedef struct iol_dtu {
    iol_trial *trial;
    const iol_iodd *iodd;
    const void *row; /* of the case */
    iol_dtu_link *link;
    const iol_device_adapter *adapter; /* all NULL for a real device */
    void *device;                      /* for the adapter's functions */

    uint8_t page[IOL_PAGE_SIZE]; /* as read and written at startup */
    iol_layout layout;
    uint64_t cycle_ns; /* from the start of one message to the next */
    uint64_t sent_ns;
    uint8_t interleave_piece;

    /* Of the last reply. */
    uint8_t od[IOL_MAX_OD];
    uint8_t cks;

    /* Taken and confirmed, oldest first. Set the count to 0 to forget them. */
    iol_event events[IOL_DTU_EVENTS];
    size_t event_count;

    bool may_restart; /* after this ISDU, so that the closing IDLE needs no reply */

    /* What there is to undo on a real device. */
    bool has_answered;
    bool has_written;
    bool has_triggered;
    bool *written; /* for each variable of the IODD */
} iol_dtu;

/* ---- What a case needs. Each skips it otherwise ---- */

void iol_dtu_need_1_1(iol_dtu *dtu);
void iol_dtu_need_isdu(iol_dtu *dtu);
void iol_dtu_need_exact_timing(iol_dtu *dtu);
void iol_dtu_need_power_switch(iol_dtu *dtu);
const iol_iodd_variable *iol_dtu_need_index(iol_dtu *dtu, uint16_t index);
void iol_dtu_need_command(iol_dtu *dtu, uint8_t command);

#define iol_dtu_need_hook(dtu, hook)                                                               \
    iol_skip_unless((dtu)->trial, (dtu)->adapter->hook,                                            \
                    (dtu)->link->plug ? "the adapter has no " #hook "()"                           \
                                      : "needs a person at the device")

bool iol_dtu_has_isdu(const iol_dtu *dtu);
bool iol_dtu_has_command(const iol_dtu *dtu, uint8_t command);
bool iol_dtu_speaks_1_0(const iol_dtu *dtu);

/* ---- M-sequences ---- */

uint64_t iol_dtu_now_ns(iol_dtu *dtu);

/* False for no reply. A write sends `od`, which is all of the layout's length. */
bool iol_dtu_try(iol_dtu *dtu, uint8_t mc, const uint8_t *od);
void iol_dtu_send(iol_dtu *dtu, uint8_t mc, const uint8_t *od);

/* Of the first OD octet. */
uint8_t iol_dtu_get(iol_dtu *dtu, uint8_t mc);
void iol_dtu_put(iol_dtu *dtu, uint8_t mc, uint8_t value);

/* A number of 1 to 3 octets on page 1. */
uint32_t iol_dtu_get_page(iol_dtu *dtu, uint8_t address, uint8_t length);

/* One message of that layout, which then stays in use; or a write that lacks its last octet. */
void iol_dtu_expect_silence(iol_dtu *dtu, iol_layout layout, uint8_t mc, const char *what);
void iol_dtu_expect_silence_if_short(iol_dtu *dtu, uint8_t mc, uint8_t value);

/* Keeps the cycle going, at least once, and leaves events alone. */
void iol_dtu_idle(iol_dtu *dtu, uint64_t duration_ns);
void iol_dtu_pause(iol_dtu *dtu, uint64_t duration_ns);

/* ---- States ---- */

/* For the device as it has described itself, under that revision. */
iol_layout iol_dtu_operate_layout(iol_dtu *dtu, uint8_t revision);
uint8_t iol_dtu_fastest_cycle(iol_dtu *dtu, iol_layout layout);

/* Once this cycle is over, goes on in that layout at an easy pace, without telling the device. */
void iol_dtu_use(iol_dtu *dtu, iol_layout layout);

void iol_dtu_command(iol_dtu *dtu, enum iol_master_command command);
bool iol_dtu_try_wake_up(iol_dtu *dtu);
void iol_dtu_read_communication_parameters(iol_dtu *dtu);
void iol_dtu_identify(iol_dtu *dtu);

/* Writes them to the page, and has the device check them. */
void iol_dtu_ask_for_identity(iol_dtu *dtu, uint8_t revision, uint32_t device_id);

/* From STARTUP or PREOPERATE. `cycle` is a code, or 0 for the fastest. */
void iol_dtu_enter_operate(iol_dtu *dtu, uint8_t revision, uint8_t cycle);

/* Each from a wake-up, all the way. */
void iol_dtu_to_startup(iol_dtu *dtu);
void iol_dtu_to_preoperate(iol_dtu *dtu);
void iol_dtu_to_operate(iol_dtu *dtu);
void iol_dtu_to_operate_at(iol_dtu *dtu, uint8_t cycle);

void iol_dtu_power_cycle(iol_dtu *dtu, uint64_t off_ns);

/* ---- ISDUs ---- */

typedef struct iol_dtu_response {
    uint16_t error;
    iol_iodd_data data;
    bool extended; /* it has ExtLength */
} iol_dtu_response;

/* The parts of a transfer. The second polls while the device is busy, and leaves the first segment
 * in `od`. The third reads each segment `times` times. */
void iol_dtu_send_request(iol_dtu *dtu, const uint8_t *isdu, size_t length);
void iol_dtu_await_response(iol_dtu *dtu);
iol_dtu_response iol_dtu_take_response(iol_dtu *dtu, bool write, unsigned times);

/* The device may refuse these. */
iol_dtu_response iol_dtu_try_read(iol_dtu *dtu, uint16_t index, uint8_t subindex);
uint16_t iol_dtu_try_write(iol_dtu *dtu, uint16_t index, uint8_t subindex,
                           const iol_iodd_data *data);

/* "reading index 24", "writing index 3.1". */
const char *iol_dtu_access_name(iol_dtu *dtu, bool write, uint16_t index, uint8_t subindex);

iol_iodd_data iol_dtu_read(iol_dtu *dtu, uint16_t index, uint8_t subindex);
uint32_t iol_dtu_read_number(iol_dtu *dtu, uint16_t index, uint8_t subindex, size_t length);
void iol_dtu_write(iol_dtu *dtu, uint16_t index, uint8_t subindex, const iol_iodd_data *data);

void iol_dtu_expect_read(iol_dtu *dtu, uint16_t index, uint8_t subindex, uint16_t error);
void iol_dtu_expect_write(iol_dtu *dtu, uint16_t index, uint8_t subindex, const iol_iodd_data *data,
                          uint16_t error);

/* Reads and compares. A string's padding does not count. */
void iol_dtu_expect_value(iol_dtu *dtu, uint16_t index, uint8_t subindex,
                          const iol_iodd_data *expected);

/* Of data that was read from there. */
void iol_dtu_expect_length(iol_dtu *dtu, uint16_t index, uint8_t subindex,
                           const iol_iodd_data *data, size_t least, size_t most);

/* Valid characters, and after them only padding. */
void iol_dtu_expect_text(iol_dtu *dtu, const char *what, const iol_iodd_data *text, bool ascii);

void iol_dtu_system_command(iol_dtu *dtu, uint8_t command);
void iol_dtu_expect_system_command(iol_dtu *dtu, uint8_t command, uint16_t error);
void iol_dtu_ds_command(iol_dtu *dtu, enum iol_ds_command command);

/* Gives a reset command, and collects events for 5 s. Starts the device up whenever it falls
 * silent, and returns how often that was. */
unsigned iol_dtu_reset(iol_dtu *dtu, uint8_t command);

/* ---- Events ---- */

void iol_dtu_await_flag(iol_dtu *dtu);
void iol_dtu_expect_flag(iol_dtu *dtu, bool set, const char *when);
uint8_t iol_dtu_status_code(iol_dtu *dtu);
void iol_dtu_confirm(iol_dtu *dtu, uint8_t value);

/* The only event that the StatusCode shows. */
iol_event iol_dtu_read_event(iol_dtu *dtu, uint8_t status_code);

/* Keeps the cycle going, and takes what events come. */
void iol_dtu_collect(iol_dtu *dtu, uint64_t duration_ns);
bool iol_dtu_try_collect(iol_dtu *dtu, uint64_t duration_ns);

/* The same for a second; then forgets them. */
void iol_dtu_settle(iol_dtu *dtu);

/* Among those taken. A code or a mode of 0 stands for any. */
const iol_event *iol_dtu_find_event(const iol_dtu *dtu, uint16_t code, uint8_t mode);

/* Collects until it is there, and forgets all. */
iol_event iol_dtu_await_event(iol_dtu *dtu, uint16_t code, uint64_t timeout_ns);

/* Collects for a second, and finds no DS_UPLOAD_REQ. */
void iol_dtu_expect_no_upload_request(iol_dtu *dtu);

/* Reads DetailedDeviceStatus. */
void iol_dtu_expect_in_status(iol_dtu *dtu, uint16_t code, bool listed);

/* The IODD's test events (Config7) are numbered from 0. */
void iol_dtu_need_test_events(iol_dtu *dtu, size_t count);
void iol_dtu_need_lasting_test_event(iol_dtu *dtu);
void iol_dtu_trigger(iol_dtu *dtu, size_t number, bool appears);

/* The IODD does not say which event that is, so this lets it come and go once. */
iol_event iol_dtu_learn_test_event(iol_dtu *dtu, size_t number);

/* ---- Parameter sets (7.7.1.1) ---- */

typedef struct iol_dtu_object {
    uint16_t index;
    uint8_t subindex;
    iol_iodd_data data;
} iol_dtu_object;

typedef struct iol_dtu_set {
    iol_dtu_object *objects;
    size_t count;
} iol_dtu_set;

/* The parameters that the IODD has in Data Storage, as they are now. */
iol_dtu_set iol_dtu_read_set(iol_dtu *dtu);

/* Sets 1 and 2 differ from each other, and set 1 from the defaults, in their first object alone:
 * the IODD does not tell how parameters depend on each other. Skips if none can be changed. */
void iol_dtu_make_sets(iol_dtu *dtu, iol_dtu_set *set_1, iol_dtu_set *set_2);

void iol_dtu_write_objects(iol_dtu *dtu, const iol_dtu_object *objects, size_t count);
void iol_dtu_expect_objects(iol_dtu *dtu, const iol_dtu_object *objects, size_t count);

/* As a block where the device has that. */
void iol_dtu_write_set(iol_dtu *dtu, iol_dtu_set set);

/* Writes them as a block where the device has that, and ends with ParamDownloadStore. */
void iol_dtu_store_set(iol_dtu *dtu, iol_dtu_set set);

/* The objects of the device's index lists, without their data. */
iol_dtu_set iol_dtu_read_index_lists(iol_dtu *dtu);

void iol_dtu_expect_upload_flag(iol_dtu *dtu, bool set);

#endif

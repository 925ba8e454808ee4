#include <string.h>

#include "core/link/octets.h"
#include "tests/support/rig.h"

#define AT(member) offsetof(sensor_image, member), sizeof(((sensor_image *)0)->member)
#define RANGES(array)                                                                              \
    IOL_COUNT(array), {                                                                            \
        .ranges = (array)                                                                          \
    }
#define ITEMS(array)                                                                               \
    IOL_COUNT(array), {                                                                            \
        .items = (array)                                                                           \
    }
#define ANY                                                                                        \
    0, {                                                                                           \
        NULL                                                                                       \
    }
#define SETTING (IOL_READ_WRITE | IOL_BACKED_UP)

static const iol_range commands[] = {{128, 131}, {COMMAND_TEACH, COMMAND_TEACH}};
static const iol_range locks[] = {{0, 15}};
static const iol_range limits[] = {{-100, 1000}};
static const iol_range modes[] = {{0, 0}, {1, 1}, {5, 5}};
static const iol_range digits[] = {{0, 9}};
static const iol_range gains[] = {{0xBFC00000, 0x40200000}};

static const iol_parameter_item record[] = {
    {.subindex = 1, .kind = IOL_KIND_BOOLEAN, .bit_offset = 31, .bit_length = 1},
    {.subindex = 2, .kind = IOL_KIND_SIGNED, .bit_offset = 19, .bit_length = 12},
    {3, .kind = IOL_KIND_UNSIGNED, .denied = IOL_WRITABLE, .bit_offset = 16, .bit_length = 3},
    {.subindex = 4, .kind = IOL_KIND_STRING, .bit_offset = 0, .bit_length = 16},
};
static const iol_parameter_item array[] = {
    {1, 2, IOL_KIND_UNSIGNED, 0, 8, 4, IOL_COUNT(digits), digits}};

static const iol_parameter table[] = {
    {IOL_INDEX_PAGE_2, AT(page_2), IOL_KIND_OCTETS, IOL_READ_WRITE, ANY},
    {IOL_INDEX_SYSTEM_COMMAND, AT(command), IOL_KIND_UNSIGNED, IOL_WRITABLE, RANGES(commands)},
    {IOL_INDEX_ACCESS_LOCKS, AT(locks), IOL_KIND_UNSIGNED, IOL_READ_WRITE, RANGES(locks)},
    {IOL_INDEX_SERIAL_NUMBER, AT(serial_number), IOL_KIND_STRING, IOL_READABLE, ANY},
    {IOL_INDEX_APPLICATION_TAG, AT(tag), IOL_KIND_STRING, SETTING, ANY},
    {IOL_INDEX_DEVICE_STATUS, AT(status), IOL_KIND_UNSIGNED, IOL_READABLE, ANY},
    {IOL_INDEX_DETAILED_STATUS, AT(details), IOL_KIND_OCTETS, IOL_READABLE, ANY},
    {IOL_INDEX_PD_IN, AT(inputs), IOL_KIND_OCTETS, IOL_READABLE, ANY},
    {INDEX_LIMIT, AT(limit), IOL_KIND_SIGNED, SETTING, RANGES(limits)},
    {INDEX_MODE, AT(mode), IOL_KIND_UNSIGNED, SETTING, RANGES(modes)},
    {INDEX_RECORD, AT(record), IOL_KIND_ITEMS, SETTING, ITEMS(record)},
    {INDEX_ARRAY, AT(array), IOL_KIND_ITEMS, IOL_READ_WRITE, ITEMS(array)},
    {INDEX_GAIN, AT(gain), IOL_KIND_FLOAT, IOL_READ_WRITE, RANGES(gains)},
    {INDEX_HOURS, AT(hours), IOL_KIND_UNSIGNED, IOL_READABLE | IOL_RETAINED, ANY},
    {INDEX_SCRATCH, AT(scratch), IOL_KIND_BOOLEAN, IOL_READ_WRITE | IOL_VOLATILE, ANY},
    {INDEX_SLOW, 0, 0, IOL_KIND_OCTETS, IOL_READABLE | IOL_DELEGATED, ANY},
    {INDEX_BLOB, AT(blob), IOL_KIND_STRING, IOL_READ_WRITE, ANY},
};

static const sensor_image defaults = {
    .limit = {0x01, 0xF4}, .record = {0x00, 0x05}, .serial_number = "0042", .tag = "***"};

static bool load(void *user, void *image, size_t size) {
    const sensor *self = user;
    memcpy(image, &self->stored, size);
    return self->has_stored;
}

static void save(void *user, const void *image, size_t size) {
    sensor *self = user;
    memcpy(&self->stored, image, size);
    self->has_stored = true;
}

static uint16_t check(void *user, const void *image) {
    const sensor_image *set = image;
    (void)user;
    bool clashes = iol_get_be16(set->limit) == INCONSISTENT_LIMIT && set->mode == 5;
    return clashes ? IOL_ISDU_INVALID_SET : IOL_ISDU_OK;
}

static uint16_t serve(void *user, iol_request *request) {
    sensor *self = user;
    if (request->index == IOL_INDEX_SYSTEM_COMMAND) {
        self->teach_count++;
        return IOL_ISDU_OK;
    }
    self->slow_request = *request;
    return request->index == INDEX_SLOW ? IOL_ISDU_LATER : IOL_ISDU_NO_INDEX;
}

static void changed(void *user, uint8_t command) {
    sensor *self = user;
    self->changes++;
    self->last_reset = command;
}

static void power_on(void *user) {
    sensor *self = user;
    iol_device_init(&self->device, &self->config);
    iol_parameters_init(&self->parameters, &self->device, &self->parameters_config);
    iol_device_set_inputs(&self->device, NULL, 0, true);
}

static uint64_t main_loop(void *user, uint64_t now_ns) {
    (void)now_ns;
    iol_parameters_process(&((sensor *)user)->parameters);
    return IOL_NEVER;
}

void sensor_init(sensor *self) {
    *self = (sensor){
        .config = {.identity = {.min_cycle_time = IOL_CYCLE_TIME(3000),
                                .capability = IOL_CAPABILITY(2, 5, true),
                                .revision = IOL_REVISION_1_1,
                                .pd_in = IOL_PD_BITS(16) | IOL_PD_SIO,
                                .pd_out = IOL_PD_BITS(8),
                                .vendor_id = SENSOR_VENDOR_ID,
                                .device_id = SENSOR_DEVICE_ID},
                   .rate = IOL_COM2,
                   .page_2 = self->values.page_2,
                   .page_2_writable = 0x00FF},
        .parameters_config = {.table = table,
                              .count = IOL_COUNT(table),
                              .image_size = sizeof defaults,
                              .defaults = &defaults,
                              .values = &self->values,
                              .staged = &self->staged,
                              .block_parameterization = true,
                              .data_storage = true,
                              .load = load,
                              .save = save,
                              .check = check,
                              .serve = serve,
                              .changed = changed,
                              .user = self},
        .firmware = {&self->device, power_on, main_loop, self},
    };
}

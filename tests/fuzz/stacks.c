#include "tests/fuzz/stacks.h"

#include <string.h>

#include "core/link/octets.h"

enum option {
    AS_REVISION_1_0 = 0x01,
    COMPATIBLE_WITH_1_0 = 0x02,
    PLAIN_EVENTS = 0x04,
    WITHOUT_BLOCKS = 0x08,
    WITHOUT_DATA_STORAGE = 0x10,
    WITH_OTHER_IDENTITY = 0x20,
};

enum request_option {
    WRITES = 0x01,
    WIDE_INDEX = 0x02,
};

void stacks_make_sensor(sensor *self, fuzz_input *input) {
    static const iol_identity other = {.min_cycle_time = IOL_CYCLE_TIME(5000),
                                       .capability = IOL_CAPABILITY(0, 0, true),
                                       .revision = IOL_REVISION_1_1,
                                       .pd_in = IOL_PD_BITS(8),
                                       .vendor_id = SENSOR_VENDOR_ID,
                                       .device_id = SENSOR_DEVICE_ID + 1};
    sensor_init(self);
    uint8_t options = fuzz_octet(input);
    iol_identity identity = self->config.identity;
    identity.revision = options & AS_REVISION_1_0 ? IOL_REVISION_1_0 : IOL_REVISION_1_1;
    identity.min_cycle_time ^= fuzz_octet(input);
    identity.capability ^= fuzz_octet(input);
    identity.pd_in ^= fuzz_octet(input);
    identity.pd_out ^= fuzz_octet(input);
    iol_layout layout;
    if (iol_operate_layout(&identity, &layout)) {
        self->config.identity = identity;
    }
    self->config.compatible_with_1_0 = options & COMPATIBLE_WITH_1_0;
    self->config.events_without_details = options & PLAIN_EVENTS;
    self->config.compatible = &other;
    self->config.compatible_count = options & WITH_OTHER_IDENTITY ? 1 : 0;
    self->parameters_config.block_parameterization = !(options & WITHOUT_BLOCKS);
    self->parameters_config.data_storage = !(options & WITHOUT_DATA_STORAGE);
    self->firmware.power_on(self);
}

void stacks_check_sensor(const sensor *self) {
    const sensor_image *values = &self->values;
    int16_t limit = (int16_t)iol_get_be16(values->limit);
    fuzz_check(limit >= -100 && limit <= 1000);
    fuzz_check(values->mode <= 1 || (values->mode == 5 && limit != INCONSISTENT_LIMIT));
    fuzz_check(strcmp(values->serial_number, "0042") == 0);
}

iol_event stacks_event(fuzz_input *input) {
    uint8_t qualifier = fuzz_octet(input);
    return (iol_event){fuzz_word(input), qualifier};
}

iol_request stacks_request(fuzz_input *input) {
    uint8_t options = fuzz_octet(input);
    iol_request request = {.write = options & WRITES};
    request.index = options & WIDE_INDEX ? fuzz_word(input) : fuzz_octet(input);
    request.subindex = fuzz_octet(input);
    request.length =
        request.write ? (uint8_t)fuzz_counted(input, request.data, sizeof request.data) : 0;
    return request;
}

/* The General group: what the device is. */
#include <string.h>

#include "core/tester/engine.h"

#define OPERATE_CODE_SHIFT 1
#define OPERATE_CODES 8
#define PREOPERATE_CODE_SHIFT 4
#define PREOPERATE_CODES 4
#define ANY (-1)

/* With these lengths of process data, every M-sequence type can be had. */
#define LENGTHS_TO_TRY 4

/* The Test Specification's default device. */
void iol_tester_general_defaults(iol_tester *tester) {
    tester->general = (struct iol_tester_general){.response_bits = 5, .wake_time = 5};
    tester->device_config = (iol_device_config){
        .latency_us = tester->config.latency_us,
        .identity = {.min_cycle_time = IOL_CYCLE_TIME(4000),
                     .capability = IOL_CAPABILITY(1, 0, true),
                     .revision = IOL_REVISION_1_1,
                     .pd_in = IOL_PD_BITS(8),
                     .pd_out = IOL_PD_BITS(8),
                     .vendor_id = 0xFDE8,
                     .device_id = 0x002BD2},
        .rate = IOL_COM2,
        .compatible = tester->general.compatible,
        .compatible_with_1_0 = true,
        .page_2 = tester->general.page_2,
        .page_2_writable = UINT16_MAX,
    };
    tester->store.config.block_parameterization = true;
}

uint16_t iol_tester_serve_unlisted(void *tester, iol_request *request) {
    if (request->index != IOL_INDEX_SERIAL_NUMBER) {
        return request->index == IOL_INDEX_SYSTEM_COMMAND ? IOL_ISDU_OK : IOL_ISDU_NO_INDEX;
    }
    if (request->subindex != 0 || request->write) {
        return request->subindex != 0 ? IOL_ISDU_NO_SUBINDEX : IOL_ISDU_ACCESS_DENIED;
    }
    unsigned number = ((const iol_tester *)tester)->general.serial_number;
    request->length = 1;
    for (unsigned rest = number / 10; rest > 0; rest /= 10) {
        request->length++;
    }
    for (size_t i = request->length; i-- > 0; number /= 10) {
        request->data[i] = (uint8_t)('0' + number % 10);
    }
    return IOL_ISDU_OK;
}

static uint8_t octet(const iol_tester_call *call, iol_val value, uint8_t otherwise) {
    return (uint8_t)iol_tester_get(call, value, otherwise);
}

static uint8_t with_bits(uint8_t code, unsigned mask, unsigned bits) {
    return (uint8_t)((code & ~mask) | bits);
}

static uint8_t revision_in(const iol_tester_call *call, uint8_t otherwise) {
    int64_t version = iol_tester_get(call, IOL_VAL_IOLINK_VERSION, ANY);
    if (version != ANY) {
        otherwise = (uint8_t)(version / 10 << 4 | version % 10);
    }
    return octet(call, IOL_VAL_REVISION_ID, otherwise);
}

/* The values that each stand for octets of page 1. */
static iol_identity with_page_values(iol_identity was, const iol_tester_call *call) {
    return (iol_identity){
        .min_cycle_time = octet(call, IOL_VAL_MIN_CYCLE_TIME, was.min_cycle_time),
        .capability = octet(call, IOL_VAL_CAPABILITY, was.capability),
        .revision = revision_in(call, was.revision),
        .pd_in = octet(call, IOL_VAL_PD_IN_CODE, was.pd_in),
        .pd_out = octet(call, IOL_VAL_PD_OUT_CODE, was.pd_out),
        .vendor_id = (uint16_t)iol_tester_get(call, IOL_VAL_VENDOR_ID, was.vendor_id),
        .function_id = (uint16_t)iol_tester_get(call, IOL_VAL_FUNCTION_ID, was.function_id),
        .device_id = (uint32_t)iol_tester_get(call, IOL_VAL_DEVICE_ID, was.device_id),
    };
}

static void put_page_values(iol_tester_call *all, iol_identity identity) {
    iol_tester_put(all, IOL_VAL_MIN_CYCLE_TIME, identity.min_cycle_time);
    iol_tester_put(all, IOL_VAL_VENDOR_ID, identity.vendor_id);
    iol_tester_put(all, IOL_VAL_DEVICE_ID, identity.device_id);
    iol_tester_put(all, IOL_VAL_FUNCTION_ID, identity.function_id);
}

static void become(iol_tester *tester, iol_identity identity, iol_rate rate) {
    iol_device_config *config = &tester->device_config;
    uint8_t pages[2][IOL_PAGE_SIZE] = {{0}};
    iol_page_encode(pages[0], &config->identity);
    iol_page_encode(pages[1], &identity);
    bool changes = rate != config->rate || tester->device.identity_number != 0 ||
                   memcmp(pages[0], pages[1], IOL_PAGE_SIZE) != 0;
    config->identity = identity;
    config->rate = rate;
    config->compatible_count = 0;
    if (changes) {
        tester->device.identity_number = 0;
        iol_manager_header(&tester->parameters)->identity_number = 0;
        iol_device_restart(&tester->device, IOL_DEVICE_SIO);
        iol_tester_apply(tester);
    }
}

static uint8_t with_length(uint8_t code, int64_t octets) {
    return octets == ANY ? code : (uint8_t)((code & IOL_PD_SIO) | IOL_PD_BITS(8 * octets));
}

static bool has_layout(const iol_identity *identity, int64_t type, int64_t od) {
    iol_layout layout;
    if (!iol_operate_layout(identity, &layout) || (od != ANY && layout.od != od)) {
        return false;
    }
    /* Revision 1.1 interleaves only if it is asked to. */
    return type == ANY ? layout.type != IOL_TYPE_1_1 || identity->revision == IOL_REVISION_1_0
                       : layout.type == type;
}

/* Keeps the OPERATE code if it still fits, or else finds the first that does. */
static bool fit_code(iol_identity *identity, int64_t type, int64_t od) {
    if (identity->revision != IOL_REVISION_1_0 && has_layout(identity, type, od)) {
        return true;
    }
    for (unsigned code = 0; code < OPERATE_CODES; code++) {
        identity->capability =
            with_bits(identity->capability, (OPERATE_CODES - 1) << OPERATE_CODE_SHIFT,
                      code << OPERATE_CODE_SHIFT);
        if (has_layout(identity, type, od)) {
            return true;
        }
    }
    return false;
}

/* Lengths that are not given stay, unless the type asks for others. */
static bool fit_layout(iol_identity *identity, const iol_tester_call *call) {
    int64_t type = iol_tester_get(call, IOL_VAL_FRAME_TYPE, ANY);
    bool is_2_6 = type == IOL_TYPE_2_6;
    int64_t od = iol_tester_get(call, IOL_VAL_OD_LENGTH, is_2_6 ? 1 : ANY);
    int64_t in = iol_tester_get(call, IOL_VAL_PD_IN_LENGTH, is_2_6 ? 2 : ANY);
    int64_t out = iol_tester_get(call, IOL_VAL_PD_OUT_LENGTH, is_2_6 ? 2 : ANY);
    if (is_2_6 && (od != 1 || in != 2 || out != 2)) {
        return false;
    }
    int64_t tries = type == ANY ? 0 : LENGTHS_TO_TRY;
    for (int64_t other_in = ANY; other_in < tries; other_in++) {
        for (int64_t other_out = ANY; other_out < tries; other_out++) {
            iol_identity fitted = *identity;
            fitted.pd_in = with_length(fitted.pd_in, in == ANY ? other_in : in);
            fitted.pd_out = with_length(fitted.pd_out, out == ANY ? other_out : out);
            if (fit_code(&fitted, is_2_6 ? IOL_TYPE_2_V : type, od)) {
                *identity = fitted;
                return true;
            }
        }
    }
    return false;
}

static bool fit_preoperate(iol_identity *identity, int64_t od) {
    for (unsigned code = 0; code < PREOPERATE_CODES; code++) {
        if (iol_preoperate_layout(IOL_CAPABILITY(code, 0, false)).od == od) {
            identity->capability =
                with_bits(identity->capability, (PREOPERATE_CODES - 1) << PREOPERATE_CODE_SHIFT,
                          code << PREOPERATE_CODE_SHIFT);
            return true;
        }
    }
    return od == ANY;
}

/* The value to blame if no M-sequence fits; none if the call leaves the M-sequence alone. */
static iol_val layout_value(const iol_tester_call *call) {
    static const iol_val values[] = {IOL_VAL_FRAME_TYPE,     IOL_VAL_OD_LENGTH,
                                     IOL_VAL_PD_IN_LENGTH,   IOL_VAL_PD_OUT_LENGTH,
                                     IOL_VAL_IOLINK_VERSION, IOL_VAL_NONE};
    const iol_val *value = values;
    while (*value && !iol_tester_find(call, *value)) {
        value++;
    }
    return *value;
}

static iol_tester_result write_device_parameter(iol_tester *tester, const iol_tester_call *call) {
    struct iol_tester_general *general = &tester->general;
    iol_identity identity = with_page_values(tester->device_config.identity, call);
    bool isdu = iol_tester_flag(call, IOL_VAL_ISDU, identity.capability & IOL_CAPABILITY_ISDU);
    bool sio = iol_tester_flag(call, IOL_VAL_SIO, identity.pd_in & IOL_PD_SIO);
    identity.capability = with_bits(identity.capability, IOL_CAPABILITY_ISDU, isdu);
    identity.pd_in = with_bits(identity.pd_in, IOL_PD_SIO, sio ? IOL_PD_SIO : 0);
    if (!fit_preoperate(&identity, iol_tester_get(call, IOL_VAL_PREOPERATE_OD, ANY))) {
        return iol_tester_bad(IOL_VAL_PREOPERATE_OD);
    }
    if (layout_value(call)) {
        if (!fit_layout(&identity, call)) {
            return iol_tester_bad(layout_value(call));
        }
        general->is_type_2_6 = iol_tester_get(call, IOL_VAL_FRAME_TYPE, ANY) == IOL_TYPE_2_6;
    }
    general->serial_number =
        (uint16_t)iol_tester_get(call, IOL_VAL_SERIAL_NUMBER, general->serial_number);
    general->response_bits = octet(call, IOL_VAL_RESPONSE_TIME, general->response_bits);
    general->gap_bits = octet(call, IOL_VAL_OCTET_GAP, general->gap_bits);
    general->wake_time = octet(call, IOL_VAL_WAKE_TIME, general->wake_time);
    become(tester, identity, octet(call, IOL_VAL_BAUDRATE, (uint8_t)tester->device_config.rate));
    return IOL_TESTER_DONE;
}

static void read_device_parameter(const iol_tester *tester, iol_tester_call *all) {
    const struct iol_tester_general *general = &tester->general;
    iol_identity identity = tester->device_config.identity;
    iol_layout layout;
    iol_operate_layout(&identity, &layout);
    put_page_values(all, identity);
    iol_tester_put(all, IOL_VAL_IOLINK_VERSION,
                   (identity.revision >> 4) * 10 + (identity.revision & 0x0F));
    iol_tester_put(all, IOL_VAL_BAUDRATE, tester->device_config.rate);
    iol_tester_put(all, IOL_VAL_SERIAL_NUMBER, general->serial_number);
    iol_tester_put(all, IOL_VAL_FRAME_TYPE, general->is_type_2_6 ? IOL_TYPE_2_6 : layout.type);
    iol_tester_put(all, IOL_VAL_PD_IN_LENGTH, iol_pd_octets(identity.pd_in));
    iol_tester_put(all, IOL_VAL_PD_OUT_LENGTH, iol_pd_octets(identity.pd_out));
    iol_tester_put(all, IOL_VAL_RESPONSE_TIME, general->response_bits);
    iol_tester_put(all, IOL_VAL_WAKE_TIME, general->wake_time);
    iol_tester_put(all, IOL_VAL_OCTET_GAP, general->gap_bits);
    iol_tester_put(all, IOL_VAL_OD_LENGTH, layout.od);
    iol_tester_put(all, IOL_VAL_PREOPERATE_OD, iol_preoperate_layout(identity.capability).od);
    iol_tester_put(all, IOL_VAL_ISDU, identity.capability & IOL_CAPABILITY_ISDU);
    iol_tester_put(all, IOL_VAL_SIO, (identity.pd_in & IOL_PD_SIO) != 0);
}

static iol_tester_result add_compatible(iol_tester *tester, const iol_tester_call *call) {
    iol_device_config *config = &tester->device_config;
    iol_identity identity = with_page_values(config->identity, call);
    size_t i = 0;
    while (i < config->compatible_count && config->compatible[i].device_id != identity.device_id) {
        i++;
    }
    if (i == IOL_TESTER_COMPATIBLES) {
        return iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_NONE);
    }
    tester->general.compatible[i] = identity;
    if (i == config->compatible_count) {
        config->compatible_count++;
    }
    return IOL_TESTER_DONE;
}

static void read_compatible(iol_tester *tester, iol_tester_call *all) {
    const iol_device_config *config = &tester->device_config;
    uint8_t *ids = tester->scratch.data;
    for (size_t i = 0; i < config->compatible_count; i++) {
        iol_put_be(ids + i * IOL_DEVICE_ID_LENGTH, IOL_DEVICE_ID_LENGTH,
                   config->compatible[i].device_id);
    }
    iol_tester_put_octets(all, IOL_VAL_COMPATIBLE_IDS, ids,
                          (size_t)config->compatible_count * IOL_DEVICE_ID_LENGTH);
}

static iol_tester_result write_page_2(iol_tester *tester, const iol_tester_call *call) {
    const iol_tester_argument *data = iol_tester_find(call, IOL_VAL_DATA);
    uint16_t *writable = &tester->device_config.page_2_writable;
    if (data && data->number > IOL_PAGE_SIZE) {
        return iol_tester_bad(IOL_VAL_DATA);
    }
    if (data) {
        memmove(tester->general.page_2, data->octets, (size_t)data->number);
    }
    *writable = (uint16_t)iol_tester_get(call, IOL_VAL_WRITABLE_MASK, *writable);
    return IOL_TESTER_DONE;
}

static void write_behavior(iol_tester *tester, const iol_tester_call *call) {
    struct iol_tester_general *general = &tester->general;
    iol_device_config *config = &tester->device_config;
    bool *blocks = &tester->store.config.block_parameterization;
    general->sio_only = iol_tester_flag(call, IOL_VAL_PORT_MODE, general->sio_only);
    general->instant_isdu = iol_tester_flag(call, IOL_VAL_INSTANT_ISDU, general->instant_isdu);
    general->always_wakes = iol_tester_flag(call, IOL_VAL_ALWAYS_WAKES, general->always_wakes);
    config->compatible_with_1_0 =
        iol_tester_flag(call, IOL_VAL_LEGACY_MASTERS, config->compatible_with_1_0);
    config->events_without_details =
        !iol_tester_flag(call, IOL_VAL_EVENT_DETAILS, !config->events_without_details);
    *blocks = iol_tester_flag(call, IOL_VAL_BLOCK_PARAMETERS, *blocks);
    if (general->sio_only) {
        iol_device_restart(&tester->device, IOL_DEVICE_SIO);
    }
}

static void read_behavior(const iol_tester *tester, iol_tester_call *all) {
    iol_tester_put(all, IOL_VAL_PORT_MODE, tester->general.sio_only);
    iol_tester_put(all, IOL_VAL_INSTANT_ISDU, tester->general.instant_isdu);
    iol_tester_put(all, IOL_VAL_ALWAYS_WAKES, tester->general.always_wakes);
    iol_tester_put(all, IOL_VAL_LEGACY_MASTERS, tester->device_config.compatible_with_1_0);
    iol_tester_put(all, IOL_VAL_EVENT_DETAILS, !tester->device_config.events_without_details);
    iol_tester_put(all, IOL_VAL_BLOCK_PARAMETERS, tester->store.config.block_parameterization);
}

static void read_page_1(const uint8_t *page, iol_tester_call *all) {
    put_page_values(all, iol_page_decode(page));
    iol_tester_put(all, IOL_VAL_CAPABILITY, page[IOL_PAGE_CAPABILITY]);
    iol_tester_put(all, IOL_VAL_REVISION_ID, page[IOL_PAGE_REVISION]);
    iol_tester_put(all, IOL_VAL_PD_IN_CODE, page[IOL_PAGE_PD_IN]);
    iol_tester_put(all, IOL_VAL_PD_OUT_CODE, page[IOL_PAGE_PD_OUT]);
    iol_tester_put(all, IOL_VAL_MASTER_CYCLE, page[IOL_PAGE_MASTER_CYCLE_TIME]);
}

static void put_version(iol_tester_call *all, iol_val value, const char *text) {
    size_t length = text ? strlen(text) : 0;
    size_t most = (size_t)iol_tester_value_of(value)->max;
    iol_tester_put_octets(all, value, text, length < most ? length : most);
}

static void read_status(const iol_tester *tester, iol_tester_call *all) {
    iol_tester_put(all, IOL_VAL_PORT_MODE, tester->general.sio_only);
    iol_tester_put(all, IOL_VAL_DEVICE_STATE,
                   tester->power.alive ? tester->device.state : IOL_DEVICE_HALTED);
    iol_tester_put(all, IOL_VAL_SUPPLY, tester->sensed.supply);
    iol_tester_put(all, IOL_VAL_MASTER_CYCLE, tester->device.page[IOL_PAGE_MASTER_CYCLE_TIME]);
    iol_tester_put(all, IOL_VAL_MESSAGES, (int64_t)tester->line.messages);
    iol_tester_put(all, IOL_VAL_WAKE_UPS, tester->line.wake_ups);
    iol_tester_put(all, IOL_VAL_REQUESTS, tester->isdu.requests);
    iol_tester_put(all, IOL_VAL_CLOCK, (int64_t)tester->now_us);
    put_version(all, IOL_VAL_HARDWARE_VERSION, tester->config.hardware_version);
    put_version(all, IOL_VAL_FIRMWARE_VERSION, tester->config.firmware_version);
}

iol_tester_result iol_tester_write_general(iol_tester *tester, const iol_tester_call *call) {
    switch (call->function->code) {
    case IOL_FCT_DEVICE_PARAMETER:
        return write_device_parameter(tester, call);
    case IOL_FCT_ADD_COMPATIBLE:
        return add_compatible(tester, call);
    case IOL_FCT_PAGE_2:
        return write_page_2(tester, call);
    case IOL_FCT_PAGE_1:
        tester->general.is_type_2_6 = false;
        become(tester, with_page_values(tester->device_config.identity, call),
               tester->device_config.rate);
        break;
    case IOL_FCT_BEHAVIOR:
        write_behavior(tester, call);
        break;
    default:
        iol_tester_reset_configuration(tester);
        break;
    }
    return IOL_TESTER_DONE;
}

iol_tester_result iol_tester_read_general(iol_tester *tester, const iol_tester_call *call,
                                          iol_tester_call *all) {
    switch (call->function->code) {
    case IOL_FCT_DEVICE_PARAMETER:
        read_device_parameter(tester, all);
        break;
    case IOL_FCT_ADD_COMPATIBLE:
        read_compatible(tester, all);
        break;
    case IOL_FCT_PAGE_1:
        read_page_1(tester->device.page, all);
        break;
    case IOL_FCT_PAGE_2:
        iol_tester_put_octets(all, IOL_VAL_DATA, tester->general.page_2, IOL_PAGE_SIZE);
        iol_tester_put(all, IOL_VAL_WRITABLE_MASK, tester->device_config.page_2_writable);
        break;
    case IOL_FCT_BEHAVIOR:
        read_behavior(tester, all);
        break;
    default:
        read_status(tester, all);
        break;
    }
    return IOL_TESTER_DONE;
}

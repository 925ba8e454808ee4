#include <string.h>

#include "core/ecat/octets.h"

#include <iolab/ecat.h>

enum header_offset {
    CODE_CLASS = 0,
    CODE = 2,
    FLAGS = 4,
    PARAMETER_COUNT = 5,
    TEXT_ID = 6,
    TIME = 8,
};

#define TYPE_MASK 0x0F
#define LOCAL_TIME 0x10
#define LAST_PROFILE_CLASS 0xEFFF

/* A parameter starts with a flag: its kind, and a detail that is a type index or a length. */
#define FLAG_LENGTH 2
#define KIND_SHIFT 12
#define DETAIL_MASK 0x0FFF

bool iol_ecat_decode(const uint8_t *octets, size_t length, iol_ecat_message *message) {
    if (length < IOL_ECAT_HEADER_LENGTH) {
        return false;
    }
    *message = (iol_ecat_message){
        .code_class = iol_get_le16(octets + CODE_CLASS),
        .code = iol_get_le16(octets + CODE),
        .type = octets[FLAGS] & TYPE_MASK,
        .parameter_count = octets[PARAMETER_COUNT],
        .text_id = iol_get_le16(octets + TEXT_ID),
        .local_time = (octets[FLAGS] & LOCAL_TIME) != 0,
        .time_ns = iol_get_le(octets + TIME, sizeof message->time_ns),
        .tail = octets + IOL_ECAT_HEADER_LENGTH,
        .tail_length = length - IOL_ECAT_HEADER_LENGTH,
    };
    return true;
}

iol_ecat_code_type iol_ecat_code_type_of(const iol_ecat_message *message) {
    uint16_t code_class = message->code_class;
    if (code_class < IOL_ECAT_CODE_MANUFACTURER || code_class > LAST_PROFILE_CLASS) {
        return IOL_ECAT_CODE_UNSPECIFIED;
    }
    if (code_class < IOL_ECAT_CODE_EMERGENCY) {
        return IOL_ECAT_CODE_MANUFACTURER;
    }
    if (code_class == IOL_ECAT_CODE_EMERGENCY) {
        return IOL_ECAT_CODE_EMERGENCY;
    }
    return code_class < IOL_ECAT_CODE_PROFILE ? IOL_ECAT_CODE_UNSPECIFIED : IOL_ECAT_CODE_PROFILE;
}

const char *iol_ecat_code_type_name(iol_ecat_code_type type) {
    switch (type) {
    case IOL_ECAT_CODE_MANUFACTURER:
        return "manufacturer specific";
    case IOL_ECAT_CODE_EMERGENCY:
        return "emergency";
    case IOL_ECAT_CODE_PROFILE:
        return "profile specific";
    default:
        return "unspecified";
    }
}

const char *iol_ecat_type_name(uint8_t type) {
    static const char *const names[] = {"info", "warning", "error"};
    return type <= IOL_ECAT_ERROR ? names[type] : "unspecified";
}

/* All but the data. False if the flag does not tell the length. */
static bool decode_flag(uint16_t flag, iol_ecat_parameter *parameter) {
    unsigned kind = flag >> KIND_SHIFT;
    uint16_t detail = flag & DETAIL_MASK;
    if (kind == IOL_ECAT_NUMBER) {
        const iol_ecat_number_type *type = iol_ecat_number_type_at(detail);
        *parameter = (iol_ecat_parameter){.type_index = detail, .length = type ? type->length : 0};
        return type != NULL;
    }
    if (kind > IOL_ECAT_TEXT_ID) {
        return false;
    }
    *parameter = (iol_ecat_parameter){
        .kind = (iol_ecat_kind)kind,
        .length = kind == IOL_ECAT_TEXT_ID ? IOL_ECAT_TEXT_ID_LENGTH : detail,
    };
    return true;
}

iol_ecat_result iol_ecat_parameter_at(const iol_ecat_message *message, size_t position,
                                      iol_ecat_parameter *parameter) {
    if (position >= message->parameter_count) {
        return IOL_ECAT_NOT_ANNOUNCED;
    }
    size_t offset = 0;
    for (size_t i = 0; i <= position; i++) {
        if (message->tail_length - offset < FLAG_LENGTH) {
            return IOL_ECAT_CUT_OFF;
        }
        uint16_t flag = iol_get_le16(message->tail + offset);
        if (!decode_flag(flag, parameter)) {
            /* Zeros fill the buffer where the next parameter did not fit. */
            return flag == 0 ? IOL_ECAT_CUT_OFF : IOL_ECAT_UNKNOWN_TYPE;
        }
        offset += FLAG_LENGTH;
        if (message->tail_length - offset < parameter->length) {
            return IOL_ECAT_CUT_OFF;
        }
        parameter->data = message->tail + offset;
        offset += parameter->length;
    }
    return IOL_ECAT_FOUND;
}

static bool encode_flag(const iol_ecat_parameter *parameter, uint16_t *flag) {
    uint16_t detail = parameter->length;
    if (parameter->kind == IOL_ECAT_NUMBER) {
        detail = parameter->type_index;
    } else if (parameter->kind == IOL_ECAT_TEXT_ID) {
        detail = 0;
    }
    *flag = (uint16_t)((unsigned)parameter->kind << KIND_SHIFT | detail);
    iol_ecat_parameter decoded;
    return decode_flag(*flag, &decoded) && decoded.kind == parameter->kind &&
           decoded.length == parameter->length;
}

static void encode_header(const iol_ecat_message *message, uint8_t *octets) {
    iol_put_le(octets + CODE_CLASS, sizeof message->code_class, message->code_class);
    iol_put_le(octets + CODE, sizeof message->code, message->code);
    octets[FLAGS] = (uint8_t)(message->type | (message->local_time ? LOCAL_TIME : 0));
    octets[PARAMETER_COUNT] = message->parameter_count;
    iol_put_le(octets + TEXT_ID, sizeof message->text_id, message->text_id);
    iol_put_le(octets + TIME, sizeof message->time_ns, message->time_ns);
}

size_t iol_ecat_encode(const iol_ecat_message *message, const iol_ecat_parameter *parameters,
                       uint8_t *octets, size_t capacity) {
    if (capacity < IOL_ECAT_HEADER_LENGTH || message->type > IOL_ECAT_MAX_TYPE) {
        return 0;
    }
    encode_header(message, octets);
    size_t length = IOL_ECAT_HEADER_LENGTH;
    for (size_t i = 0; i < message->parameter_count; i++) {
        const iol_ecat_parameter *parameter = &parameters[i];
        uint16_t flag = 0;
        if (!encode_flag(parameter, &flag) ||
            capacity - length < FLAG_LENGTH + (size_t)parameter->length) {
            return 0;
        }
        iol_put_le(octets + length, FLAG_LENGTH, flag);
        length += FLAG_LENGTH;
        if (parameter->length > 0) {
            memcpy(octets + length, parameter->data, parameter->length);
        }
        length += parameter->length;
    }
    return length;
}

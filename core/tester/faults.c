/* The Faults group, and the rules that say when a fault or an event strikes. All that a rule can
 * ask about an occasion is packed into one number, so that matching it is one comparison. */
#include <string.h>

#include "core/tester/engine.h"

/* Where the fields of an occasion begin. Each holds its value + 1, or 0 where it has none. */
enum field {
    STAGE = 0,
    STATE = 2,
    AT = 5,
    MC = 9,
    COMMAND = 18,
    INDEX = 27,
    SUBINDEX = 44,
    DIRECTION = 53,
    FIELDS_END = 55
};

static const struct condition {
    uint8_t value; /* iol_val */
    uint8_t field;
    uint8_t next_field;
} conditions[] = {
    {IOL_VAL_IN_STATE, STATE, AT},
    {IOL_VAL_AT, AT, MC},
    {IOL_VAL_MC, MC, COMMAND},
    {IOL_VAL_MASTER_COMMAND, COMMAND, INDEX},
    {IOL_VAL_AT_INDEX, INDEX, SUBINDEX},
    {IOL_VAL_AT_SUBINDEX, SUBINDEX, DIRECTION},
    {IOL_VAL_DIRECTION, DIRECTION, FIELDS_END},
};

enum stage {
    MESSAGE,
    REQUEST,
    WAKE_UP
};

/* The choices of the value At. */
enum at {
    AT_PROBE = 1,
    AT_PAGE_READ,
    AT_PAGE_WRITE,
    AT_IDLE,
    AT_ISDU_REQUEST,
    AT_ISDU_WAIT,
    AT_ISDU_RESPONSE,
    AT_EVENT_READ,
    AT_EVENT_CONFIRM,
    AT_PROCESS_DATA
};

static uint64_t field(enum field start, uint64_t value) {
    return (value + 1) << start;
}

static uint64_t mask(enum field start, enum field next) {
    return ((uint64_t)1 << next) - ((uint64_t)1 << start);
}

/* ---- Occasions ---- */

static uint64_t isdu_fields(const iol_tester *tester) {
    iol_isdu address;
    return iol_tester_isdu_address(tester, &address)
               ? field(INDEX, address.index) | field(SUBINDEX, address.subindex) |
                     field(DIRECTION, address.write)
               : 0;
}

static uint64_t channel_fields(const iol_tester *tester, const uint8_t *message) {
    const iol_device *device = &tester->device;
    bool reads = message[0] & IOL_MC_READ;
    uint8_t address = message[0] & IOL_MC_ADDRESS_MASK;
    switch (message[0] & IOL_MC_CHANNEL_MASK) {
    case IOL_CHANNEL_ISDU:
        if (address > IOL_FLOW_START) {
            return field(AT, AT_IDLE);
        }
        bool responds = device->isdu.phase == IOL_DEVICE_ISDU_RESPONSE;
        return isdu_fields(tester) | field(AT, !reads     ? AT_ISDU_REQUEST
                                               : responds ? AT_ISDU_RESPONSE
                                                          : AT_ISDU_WAIT);
    case IOL_CHANNEL_PAGE:
        if (reads) {
            return field(AT, tester->line.woken ? AT_PROBE : AT_PAGE_READ);
        }
        uint8_t written = message[IOL_HEADER_LENGTH + device->receiver.last_layout.pd_out];
        return field(AT, AT_PAGE_WRITE) |
               (address == IOL_PAGE_MASTER_COMMAND ? field(COMMAND, written) : 0);
    case IOL_CHANNEL_DIAGNOSIS:
        return field(AT, reads ? AT_EVENT_READ : AT_EVENT_CONFIRM);
    default:
        return field(AT, AT_PROCESS_DATA);
    }
}

static uint64_t message_occasion(const iol_tester *tester, iol_device_state state) {
    const uint8_t *message = tester->device.buffer.octets;
    uint64_t last = tester->faults.last_occasion;
    uint64_t fields =
        field(STAGE, MESSAGE) | field(MC, message[0]) | channel_fields(tester, message);
    /* A retry is the same occasion again, even if the first try has moved the device on. */
    uint64_t identifying = mask(MC, INDEX);
    if (tester->faults.struck && !tester->line.woken && ((fields ^ last) & identifying) == 0) {
        return last;
    }
    /* Only a command is answered in another state than it came in. */
    return fields | field(STATE, fields & mask(COMMAND, INDEX) ? state : tester->device.state);
}

/* ---- Striking ---- */

static uint32_t draw(struct iol_tester_faults *faults) {
    /* A Weyl sequence through the finalizer of MurmurHash3. */
    uint32_t z = faults->seed + ++faults->draws * 0x9E3779B9U;
    z = (z ^ z >> 16) * 0x85EBCA6BU;
    z = (z ^ z >> 13) * 0xC2B2AE35U;
    return z ^ z >> 16;
}

static void hit_request(iol_tester *tester, iol_fct function, int64_t amount) {
    struct iol_tester_isdu_faults *faults = &tester->isdu.faults;
    switch (function) {
    case IOL_FCT_ISDU_BUSY:
        tester->isdu.busy_until_us = iol_tester_after(tester, amount);
        break;
    case IOL_FCT_ISDU_ERROR:
        faults->error = (uint16_t)amount;
        break;
    case IOL_FCT_ISDU_SERVICE:
        faults->illegal_service = true;
        faults->first_octet = (int16_t)amount;
        break;
    default:
        faults->wrong_checksum |= function == IOL_FCT_ISDU_CHECKSUM;
        faults->replaced |= function == IOL_FCT_ISDU_RESPONSE;
        break;
    }
}

static void hit_answer(iol_tester_reply *reply, iol_fct function, int64_t amount,
                       iol_tester_spoil *spoil) {
    switch (function) {
    case IOL_FCT_PARITY_ERROR:
        reply->bad_parity = (uint8_t)(amount + 1);
        break;
    case IOL_FCT_ANSWER_GAPS:
        reply->gap_bits = (uint16_t)amount;
        break;
    case IOL_FCT_LATE_ANSWER:
        reply->delay_bits = (uint16_t)amount;
        break;
    case IOL_FCT_SHORT_ANSWER:
        spoil->cut = (uint8_t)amount;
        break;
    case IOL_FCT_LONG_ANSWER:
        spoil->added = (uint8_t)amount;
        break;
    default:
        spoil->wrong_checksum |= function == IOL_FCT_WRONG_CHECKSUM;
        spoil->skip |= function == IOL_FCT_SKIP_ANSWERS;
        spoil->invalid |= function == IOL_FCT_INVALID_DATA;
        break;
    }
}

/* False for an event that finds no room yet. `spoil` is NULL but at a message. */
static bool hit(iol_tester *tester, iol_fct function, int64_t amount, iol_tester_spoil *spoil) {
    if ((function == IOL_FCT_EVENT && !iol_tester_raise(tester, amount)) ||
        (function == IOL_FCT_SEND_EVENTS && !iol_tester_send_events(tester, amount))) {
        return false;
    }
    tester->faults.hits[(uint8_t)function]++;
    iol_tester_note(tester, IOL_RECORD_FAULT, 0, function);
    if (function == IOL_FCT_UNPLUG || function == IOL_FCT_POWER_LOSS) {
        iol_tester_begin_outage(tester, amount, function == IOL_FCT_UNPLUG);
    } else if (spoil) {
        hit_answer(&tester->line.reply, function, amount, spoil);
    } else {
        hit_request(tester, function, amount);
    }
    return true;
}

static bool is_due(struct iol_tester_faults *faults, iol_tester_rule *rule) {
    if (rule->after > 0) {
        rule->after--;
        return false;
    }
    if (rule->left == 0 && draw(faults) <= rule->odds) {
        rule->left = rule->burst;
    }
    return rule->left != 0;
}

static void remove_rule(struct iol_tester_faults *faults, size_t i) {
    memmove(faults->rules + i, faults->rules + i + 1,
            (--faults->count - i) * sizeof *faults->rules);
}

static bool strike(iol_tester *tester, uint64_t occasion, iol_tester_spoil *spoil) {
    struct iol_tester_faults *faults = &tester->faults;
    bool struck = false;
    for (size_t i = 0; i < faults->count; i++) {
        iol_tester_rule *rule = &faults->rules[i];
        if ((occasion & rule->mask) != rule->pattern || !is_due(faults, rule) ||
            !hit(tester, rule->function, rule->amount, spoil)) {
            continue;
        }
        struck = true;
        if (rule->left > 0 && --rule->left == 0 && rule->odds == 0) {
            remove_rule(faults, i--);
        }
    }
    return struck;
}

bool iol_tester_strike_message(iol_tester *tester, iol_device_state state,
                               iol_tester_spoil *spoil) {
    struct iol_tester_faults *faults = &tester->faults;
    faults->last_occasion = message_occasion(tester, state);
    bool struck = strike(tester, faults->last_occasion, spoil);
    faults->struck = struck && faults->count > 0;
    return struck;
}

bool iol_tester_strike_request(iol_tester *tester) {
    return strike(tester,
                  field(STAGE, REQUEST) | field(STATE, tester->device.state) | isdu_fields(tester),
                  NULL);
}

bool iol_tester_strike_wake_up(iol_tester *tester) {
    return strike(tester, field(STAGE, WAKE_UP), NULL);
}

/* ---- The functions ---- */

static enum stage stage_of(const iol_tester_function *function) {
    if (iol_tester_access_of(function, IOL_VAL_AT)) {
        return MESSAGE;
    }
    return iol_tester_access_of(function, IOL_VAL_AT_INDEX) ? REQUEST : WAKE_UP;
}

static iol_tester_rule rule_in(const iol_tester_call *call, int64_t amount) {
    uint32_t one_in = (uint32_t)iol_tester_get(call, IOL_VAL_ONE_IN, 0);
    int32_t count = (int32_t)iol_tester_get(call, IOL_VAL_COUNT, 1);
    iol_tester_rule rule = {.mask = mask(STAGE, STATE),
                            .pattern = field(STAGE, stage_of(call->function)),
                            .amount = amount,
                            .left = one_in ? 0 : count,
                            .burst = count,
                            .odds = one_in ? UINT32_MAX / one_in : 0,
                            .after = (uint32_t)iol_tester_get(call, IOL_VAL_AFTER, 0),
                            .function = call->function->code};
    for (size_t i = 0; i < sizeof conditions / sizeof *conditions; i++) {
        const iol_tester_argument *given = iol_tester_find(call, conditions[i].value);
        if (given) {
            rule.mask |= mask(conditions[i].field, conditions[i].next_field);
            rule.pattern |= field(conditions[i].field, (uint64_t)given->number);
        }
    }
    return rule;
}

static bool strikes_at_once(const iol_tester_rule *rule) {
    bool needs_no_message =
        rule->function == IOL_FCT_EVENT || rule->function == IOL_FCT_SEND_EVENTS ||
        rule->function == IOL_FCT_UNPLUG || rule->function == IOL_FCT_POWER_LOSS;
    return needs_no_message && rule->mask == mask(STAGE, STATE) && rule->left == 1 &&
           rule->after == 0;
}

/* A script in a loop sets the same fault again and again, and must not fill the table. */
static bool replaces(const iol_tester_rule *rule, const iol_tester_rule *old) {
    return rule->function == old->function && rule->mask == old->mask &&
           rule->pattern == old->pattern && (rule->odds == 0) == (old->odds == 0) &&
           (rule->function != IOL_FCT_EVENT || rule->amount == old->amount);
}

iol_tester_result iol_tester_arm(iol_tester *tester, const iol_tester_call *call, int64_t amount) {
    struct iol_tester_faults *faults = &tester->faults;
    iol_tester_rule rule = rule_in(call, amount);
    iol_tester_result no_room = iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_NONE);
    if (strikes_at_once(&rule)) {
        return hit(tester, rule.function, amount, NULL) ? IOL_TESTER_DONE : no_room;
    }
    for (size_t i = faults->count; i-- > 0;) {
        if (rule.burst == 0 ? rule.function == faults->rules[i].function
                            : replaces(&rule, &faults->rules[i])) {
            remove_rule(faults, i);
        }
    }
    if (rule.burst == 0) {
        return IOL_TESTER_DONE;
    }
    if (faults->count == IOL_TESTER_RULES) {
        return no_room;
    }
    faults->rules[faults->count++] = rule;
    faults->struck = false;
    return IOL_TESTER_DONE;
}

static int64_t amount_in(const iol_tester_call *call) {
    switch (call->function->code) {
    case IOL_FCT_PARITY_ERROR:
        return iol_tester_get(call, IOL_VAL_OCTET, 0);
    case IOL_FCT_SHORT_ANSWER:
    case IOL_FCT_LONG_ANSWER:
        return iol_tester_get(call, IOL_VAL_OCTETS, 1);
    case IOL_FCT_ANSWER_GAPS:
    case IOL_FCT_LATE_ANSWER:
        return iol_tester_get(call, IOL_VAL_BITS, 0);
    case IOL_FCT_ISDU_ERROR:
        return iol_tester_get(call, IOL_VAL_ERROR, 0);
    case IOL_FCT_ISDU_SERVICE:
        return iol_tester_get(call, IOL_VAL_FIRST_OCTET, IOL_TESTER_AUTO);
    case IOL_FCT_POWER_LOSS:
        return iol_tester_get(call, IOL_VAL_TIME, 0);
    default:
        return iol_tester_get(call, IOL_VAL_TIME, IOL_TESTER_AUTO);
    }
}

static iol_tester_result arm_response(iol_tester *tester, const iol_tester_call *call) {
    const iol_tester_argument *data = iol_tester_find(call, IOL_VAL_DATA);
    if (data && (data->number == 0 || data->number > IOL_MAX_ISDU)) {
        return iol_tester_bad(IOL_VAL_DATA);
    }
    iol_tester_result result = iol_tester_arm(tester, call, 0);
    if (data && !result.error) {
        tester->isdu.replacement_length = (uint8_t)data->number;
        memcpy(tester->isdu.replacement, data->octets, tester->isdu.replacement_length);
    }
    return result;
}

iol_tester_result iol_tester_write_faults(iol_tester *tester, const iol_tester_call *call) {
    struct iol_tester_faults *faults = &tester->faults;
    switch (call->function->code) {
    case IOL_FCT_PLUG:
        iol_tester_end_outage(tester);
        return IOL_TESTER_DONE;
    case IOL_FCT_CLEAR_FAULTS:
        faults->count = 0;
        memset(faults->hits, 0, sizeof faults->hits);
        tester->isdu.busy_until_us = 0;
        return IOL_TESTER_DONE;
    case IOL_FCT_RANDOM_SEED:
        faults->seed = (uint32_t)iol_tester_get(call, IOL_VAL_SEED, 0);
        faults->draws = 0;
        return IOL_TESTER_DONE;
    case IOL_FCT_ISDU_RESPONSE:
        return arm_response(tester, call);
    default:
        return iol_tester_arm(tester, call, amount_in(call));
    }
}

iol_tester_result iol_tester_read_faults(iol_tester *tester, const iol_tester_call *call,
                                         iol_tester_call *all) {
    const struct iol_tester_faults *faults = &tester->faults;
    uint16_t function = call->function->code;
    if (function == IOL_FCT_RANDOM_SEED) {
        iol_tester_put(all, IOL_VAL_SEED, faults->seed);
        return IOL_TESTER_DONE;
    }
    int64_t left = 0;
    bool endless = false;
    for (const iol_tester_rule *rule = faults->rules; rule < faults->rules + faults->count;
         rule++) {
        if (rule->function == function) {
            left += rule->left;
            endless |= rule->left < 0 || rule->odds != 0;
        }
    }
    iol_tester_put(all, IOL_VAL_COUNT, endless ? -1 : left);
    iol_tester_put(all, IOL_VAL_HITS, faults->hits[(uint8_t)function]);
    return IOL_TESTER_DONE;
}

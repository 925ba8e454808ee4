/* Runs on a Cortex-M3. Gives a device every MC and every master command in each of many situations,
 * and prints the most instructions that a call took, its arguments included. */
#include "bench/instructions/master.h"
#include "core/link/event.h"
#include "core/link/timing.h"

/* start.S */
void target_print(const char *text);
uint32_t target_instructions(void);
void target_spend_100(void);

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define READ_INDEX_16 0x93108300U

typedef struct situation {
    iol_device_state state;
    bool legacy;
    uint16_t input_bits;  /* 31 octets are the slowest to copy */
    uint16_t output_bits; /* without outputs, a read ends with its header */
} situation;

static const situation situations[] = {
    {IOL_DEVICE_ESTABLISH_COM, false, 256, 256}, {IOL_DEVICE_STARTUP, false, 256, 256},
    {IOL_DEVICE_PREOPERATE, false, 256, 256},    {IOL_DEVICE_OPERATE, false, 256, 256},
    {IOL_DEVICE_OPERATE, false, 248, 248},       {IOL_DEVICE_OPERATE, false, 248, 0},
    {IOL_DEVICE_OPERATE, true, 256, 256},
};

enum isdu_stage {
    NO_ISDU,
    REQUESTED,
    WAITING,
    RESPONDING,
    BEFORE_LAST_PIECE,
    ISDU_STAGES
};
enum event_stage {
    NO_EVENT,
    APPEARS,
    DISAPPEARS,
    WITHOUT_DETAILS,
    EVENT_STAGES
};

static uint32_t overhead;
static uint32_t most_at_last_octet;
static uint32_t most_at_other_octets;
static uint32_t most_after_reply;
static uint32_t most_guarded;

static void keep_most(uint32_t *most, uint32_t spent) {
    *most = spent - overhead > *most ? spent - overhead : *most;
}

size_t bench_receive(bench_link *link, const uint8_t *octet, const uint8_t **reply) {
    uint32_t start = target_instructions();
    size_t length = iol_device_receive(&link->device, octet, 1, link->now_us, reply);
    uint32_t spent = target_instructions() - start;
    keep_most(length > 0 ? &most_at_last_octet : &most_at_other_octets, spent);
    return length;
}

void bench_process(bench_link *link) {
    uint32_t start = target_instructions();
    iol_device_process(&link->device, link->now_us);
    keep_most(&most_after_reply, target_instructions() - start);
}

static void guard(void *user, bool enter) {
    static uint32_t start;
    (void)user;
    if (enter) {
        start = target_instructions();
    } else {
        keep_most(&most_guarded, target_instructions() - start);
    }
}

static void advance_isdu(bench_link *link, enum isdu_stage stage) {
    iol_request request;
    if (stage >= REQUESTED) {
        bench_exchange(link, IOL_CHANNEL_ISDU | IOL_FLOW_START, READ_INDEX_16);
        bench_exchange(link, IOL_CHANNEL_ISDU | 1, READ_INDEX_16 << 16);
    }
    if (stage >= WAITING) {
        bench_exchange(link, MC_ISDU_READ | IOL_FLOW_START, 0);
    }
    if (stage >= RESPONDING) {
        link->failed |= !iol_device_take_request(&link->device, &request);
        /* With header and CHKPDU, 60 octets make a piece of 32 and one of 31. */
        request.length = stage == BEFORE_LAST_PIECE ? 60 : IOL_MAX_ISDU_DATA;
        link->failed |= !iol_device_respond(&link->device, &request, IOL_ISDU_OK);
    }
    if (stage >= BEFORE_LAST_PIECE) {
        bench_exchange(link, MC_ISDU_READ | IOL_FLOW_START, 0);
    }
}

/* Fills the queue, with an event of the stage's kind in front. */
static void raise_events(bench_link *link, enum event_stage stage) {
    iol_event event = {.qualifier = IOL_EVENT_APPEARS | IOL_EVENT_ERROR};
    if (stage == DISAPPEARS) {
        iol_device_raise_event(&link->device, event);
        bench_exchange(link, IOL_MC_READ | IOL_CHANNEL_DIAGNOSIS, 0);
        bench_exchange(link, IOL_CHANNEL_DIAGNOSIS, 0);
        iol_device_raise_event(&link->device,
                               (iol_event){0, IOL_EVENT_DISAPPEARS | IOL_EVENT_ERROR});
        link->now_us += IOL_EVENT_SPACING_US;
    }
    for (; stage != NO_EVENT && event.code < IOL_DEVICE_EVENT_QUEUE; event.code++) {
        if (event.code == IOL_DEVICE_MAX_CAUSES) {
            event.qualifier = IOL_EVENT_SINGLE | IOL_EVENT_NOTIFICATION;
        }
        iol_device_raise_event(&link->device, event);
    }
}

static bool try_message(const bench_link *prepared, uint8_t mc, uint32_t first_of_od) {
    bench_link link = *prepared;
    bench_exchange(&link, mc, first_of_od << 24);
    bench_exchange(&link, mc, first_of_od << 24); /* as a retry */
    return !link.failed;
}

static bool try_all_messages(const situation *at, enum isdu_stage isdu, enum event_stage events) {
    static uint8_t page_2[IOL_PAGE_SIZE];
    iol_device_config config = {.identity = {.capability = IOL_CAPABILITY(3, 7, true),
                                             .revision = IOL_REVISION_1_1,
                                             .pd_in = IOL_PD_BITS(at->input_bits),
                                             .pd_out = IOL_PD_BITS(at->output_bits)},
                                .rate = IOL_COM3,
                                .compatible_with_1_0 = true,
                                .events_without_details = events == WITHOUT_DETAILS,
                                .page_2 = page_2,
                                .page_2_writable = UINT16_MAX,
                                .guard = guard};
    bench_link link;
    bench_start(&link, &config, at->state, at->legacy);
    if (at->state >= IOL_DEVICE_PREOPERATE) {
        advance_isdu(&link, isdu);
        raise_events(&link, events);
    }
    bool good = try_message(&link, MC_COMMAND, IOL_MCMD_FALLBACK);
    for (unsigned code = IOL_MCMD_MASTER_IDENT; code <= IOL_MCMD_DEVICE_PREOPERATE; code++) {
        good &= try_message(&link, MC_COMMAND, code);
    }
    for (unsigned mc = 0; mc <= UINT8_MAX; mc++) {
        good &= try_message(&link, (uint8_t)mc, 0);
    }
    return good;
}

static void print_number(uint32_t number) {
    char text[] = "0000000000 ";
    char *first = text + sizeof text - 2;
    do {
        *--first = (char)('0' + number % 10);
    } while ((number /= 10) > 0);
    target_print(first);
}

static bool calibrate(void) {
    uint32_t start = target_instructions();
    uint32_t middle = target_instructions();
    target_spend_100();
    uint32_t end = target_instructions();
    overhead = middle - start;
    return end - middle - overhead == 100;
}

int main(void) {
    bool good = calibrate();
    for (const situation *at = situations; at < situations + COUNT_OF(situations); at++) {
        for (enum isdu_stage isdu = NO_ISDU; isdu < ISDU_STAGES; isdu++) {
            for (enum event_stage events = NO_EVENT; events < EVENT_STAGES; events++) {
                good &= try_all_messages(at, isdu, events);
            }
        }
    }
    print_number(most_at_last_octet);
    print_number(most_at_other_octets);
    print_number(most_after_reply);
    print_number(most_guarded);
    return good ? 0 : 1;
}

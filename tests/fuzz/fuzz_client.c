/* What a client says apart from a body: "token" or "tls" for a gateway that has these, a target,
 * header lines, an empty line, and if that opens the WebSocket, a message on each further line. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "host/gateway/workbench/workbench.h"
#include "tests/fuzz/gateway.h"

#define TOKEN "0123456789abcdef"
#define BATCH_NS (2 * IOL_SAMPLE_PERIOD_NS)
#define MAX_FRAMES 65535

/* RFC 6455, section 5.2 */
#define FINAL_TEXT 0x81
#define MASKED 0x80
#define LENGTH_OF_16_BITS 126
#define MASK_SIZE 4
#define MAX_HEAD (4 + MASK_SIZE)

struct MHD_UpgradeResponseHandle {
    bool is_closed;
};

static iol_gateway *gateway;
static MHD_UpgradeHandler on_upgrade;
static void *upgrade_user;

struct MHD_Response *MHD_create_response_for_upgrade(MHD_UpgradeHandler upgrade_handler,
                                                     void *upgrade_handler_cls) {
    on_upgrade = upgrade_handler;
    upgrade_user = upgrade_handler_cls;
    return MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
}

enum MHD_Result MHD_upgrade_action(struct MHD_UpgradeResponseHandle *urh,
                                   enum MHD_UpgradeAction action, ...) {
    fuzz_check(action == MHD_UPGRADE_ACTION_CLOSE && !urh->is_closed);
    urh->is_closed = true;
    return MHD_YES;
}

/* With a mask of zeros. Returns its size. */
static size_t put_frame(uint8_t *frame, fuzz_input text) {
    uint8_t *at = frame;
    *at++ = FINAL_TEXT;
    if (text.size < LENGTH_OF_16_BITS) {
        *at++ = (uint8_t)(MASKED | text.size);
    } else {
        *at++ = MASKED | LENGTH_OF_16_BITS;
        *at++ = (uint8_t)(text.size >> 8);
        *at++ = (uint8_t)text.size;
    }
    size_t size = (size_t)(at - frame) + MASK_SIZE + text.size;
    memset(at, 0, MASK_SIZE);
    fuzz_fill(&text, at + MASK_SIZE, text.size);
    return size;
}

/* The client says it all at once, listens for a moment, and hangs up. Without the turn. */
static void talk(fuzz_input *input) {
    static uint8_t frames[MAX_FRAMES];
    size_t size = 0;
    while (input->size > 0 && size + MAX_HEAD + input->size <= sizeof frames) {
        size += put_frame(frames + size, fuzz_until(input, "\n"));
    }
    int ends[2];
    struct MHD_UpgradeResponseHandle handle = {false};
    fuzz_check(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    on_upgrade(upgrade_user, NULL, NULL, (const char *)frames, size, ends[0], &handle);
    iol_gateway_enter(gateway);
    iol_sim_run(gateway->sim, BATCH_NS);
    close(ends[1]);
    iol_gateway_publish(gateway, json_object());
    iol_sim_run(gateway->sim, BATCH_NS);
    fuzz_check(handle.is_closed);
    iol_gateway_leave(gateway);
    close(ends[0]);
}

static void stop(void) {
    fuzz_gateway_stop(gateway);
}

void fuzz(fuzz_input *input) {
    if (!gateway) {
        gateway = fuzz_example_gateway();
        fuzz_check(atexit(stop) == 0 && signal(SIGPIPE, SIG_IGN) != SIG_ERR);
    }
    gateway->options.listen = "bench.test:8080";
    gateway->options.token = fuzz_begins(input, "token ") ? TOKEN : NULL;
    gateway->options.certificate_file = fuzz_begins(input, "tls ") ? "certificate.pem" : NULL;
    char *head = fuzz_text(input, "\n\n");
    bool may_enter = !gateway->options.token || strstr(head, TOKEN);
    on_upgrade = NULL;
    iol_gateway_leave(gateway);
    bool is_admitted = fuzz_gateway_visit(gateway, head);
    /* By now `head` is cut down to the path. */
    fuzz_check(!is_admitted || may_enter || iol_workbench_asset(head));
    if (on_upgrade) {
        talk(input);
    }
    iol_gateway_enter(gateway);
    free(head);
}

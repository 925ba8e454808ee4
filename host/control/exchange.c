/* Requests and their answers. Packets carry no request number, so there is one request at a time,
 * and an answer is known by its sender and its PID. */
#include <stdlib.h>
#include <string.h>

#include "core/control/coding.h"
#include "host/control/connection.h"

/* The list is complete when no further device has answered for so long. */
#define LIST_QUIET_NS (200 * IOL_MILLISECOND)

void iol_answer_free(iol_answer *answer) {
    free(answer->payload);
    *answer = (iol_answer){0};
}

/* Where the buffer cannot grow, the assembler reports that there was no room. */
static bool assemble(iol_assembler *assembler, iol_packet *packet, iol_control_error *error) {
    size_t needed = assembler->length + packet->length;
    if (packet->segmented && needed > assembler->capacity && needed <= IOL_CLIENT_MAX_ANSWER) {
        size_t capacity = 2 * needed < IOL_CLIENT_MAX_ANSWER ? 2 * needed : IOL_CLIENT_MAX_ANSWER;
        uint8_t *grown = realloc(assembler->buffer, capacity);
        if (grown) {
            assembler->buffer = grown;
            assembler->capacity = capacity;
        }
    }
    return iol_assembler_put(assembler, packet, error);
}

static iol_control_error error_of(const iol_packet *packet) {
    bool is_named = packet->length > 0 && packet->payload[0] != IOL_CONTROL_OK;
    return is_named ? (iol_control_error)packet->payload[0] : IOL_CONTROL_CUT_OFF;
}

static void on_damage(void *user, iol_control_error error) {
    iol_client *client = user;
    if (client->awaited) {
        client->awaited->noise = error;
    }
}

static void take_notice(iol_client *client, iol_packet notice) {
    iol_control_error damage;
    if (!assemble(&client->notices, &notice, &damage) || damage != IOL_CONTROL_OK) {
        return;
    }
    if (notice.pid == IOL_PID_ERROR && error_of(&notice) <= IOL_CONTROL_BAD_EOP) {
        on_damage(client, error_of(&notice));
    }
    if (client->options.on_notice) {
        client->options.on_notice(client->options.user, &notice);
    }
}

static void take_answer(iol_client *client, iol_packet packet) {
    iol_awaited *awaited = client->awaited;
    if (!assemble(&client->answers, &packet, &awaited->damage)) {
        return;
    }
    awaited->is_done = true;
    client->first_answerer = packet.device;
    iol_answer *answer = awaited->answer;
    answer->timestamp_ms = packet.timestamp_ms;
    answer->refusal = packet.pid == IOL_PID_ERROR ? error_of(&packet) : IOL_CONTROL_OK;
    if (awaited->damage != IOL_CONTROL_OK || packet.length == 0) {
        return;
    }
    if ((answer->payload = malloc(packet.length))) {
        memcpy(answer->payload, packet.payload, packet.length);
        answer->length = packet.length;
    } else {
        awaited->damage = IOL_CONTROL_NO_ROOM;
    }
}

static void take_list_entry(iol_awaited *awaited, const iol_packet *packet) {
    iol_nameplate *entry = &awaited->list[awaited->count++];
    *entry = (iol_nameplate){.id = packet->device};
    iol_nameplate_decode(entry, packet->payload, packet->length);
    awaited->is_done = awaited->count == IOL_CONTROL_MAX_ID;
}

static bool is_awaited(const iol_awaited *awaited, const iol_packet *packet) {
    if (!awaited || awaited->is_done) {
        return false;
    }
    if (awaited->device == IOL_CONTROL_BROADCAST) {
        return packet->pid == awaited->pid;
    }
    /* No Connect is refused: an Error before its Ack is a late one. */
    return packet->device == awaited->device &&
           (packet->pid == awaited->pid ||
            (packet->pid == IOL_PID_ERROR && awaited->pid != IOL_PID_ACK));
}

static void on_packet(void *user, const iol_packet *packet) {
    iol_client *client = user;
    if (packet->from_pc) {
        return;
    }
    if (packet->write && packet->pid != IOL_PID_SYNCHRONIZE && packet->pid != IOL_PID_ACK) {
        take_notice(client, *packet);
    } else if (is_awaited(client->awaited, packet)) {
        client->awaited->has_progressed = true;
        if (client->awaited->list) {
            take_list_entry(client->awaited, packet);
        } else {
            take_answer(client, *packet);
        }
    } else if (client->awaited && client->awaited->list && packet->pid == IOL_PID_ACK &&
               packet->device == client->first_device) {
        client->awaited->is_list_behind = client->awaited->has_progressed = true;
    } else if (client->awaited && packet->segmented) {
        /* The rest of an answer that was given up is in the way of ours. */
        client->awaited->has_progressed = true;
    }
}

iol_decoder_hooks iol_exchange_hooks(iol_client *client) {
    return (iol_decoder_hooks){on_packet, on_damage, client};
}

static void send_message(iol_client *client, const iol_packet *request, bool respond) {
    iol_packet head = *request;
    head.from_pc = true;
    head.respond = respond;
    head.timestamp_ms = iol_connection_now_ns(client) / IOL_MILLISECOND;
    iol_segmenter message;
    iol_segmenter_begin(&message, &head, client->polynomial, iol_connection_send, client);
    iol_segmenter_end(&message);
}

static uint64_t patience_ns(const iol_client *client, const iol_awaited *awaited,
                            uint64_t timeout_ms) {
    if (awaited->count > 0 && awaited->is_list_behind) {
        return client->sim ? 0 : LIST_QUIET_NS;
    }
    return timeout_ms * IOL_MILLISECOND;
}

static bool fail_silence(const iol_client *client, const iol_awaited *awaited, uint64_t timeout_ms,
                         iol_error *error) {
    char who[sizeof "device 255 does not answer"] = "no test device answers";
    if (awaited->device != IOL_CONTROL_BROADCAST) {
        snprintf(who, sizeof who, "device %u does not answer", awaited->device);
    }
    bool is_noisy = awaited->noise != IOL_CONTROL_OK;
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: %s within %llu ms%s%s", client->url, who,
                    (unsigned long long)timeout_ms, is_noisy ? "; on the line: " : "",
                    is_noisy ? iol_control_error_text(awaited->noise) : "");
}

static bool ask(iol_client *client, const iol_packet *request, iol_awaited *awaited,
                uint32_t extra_ms, iol_error *error) {
    if (!iol_connection_check(client, error)) {
        return false;
    }
    uint64_t timeout_ms = (uint64_t)client->options.timeout_ms + extra_ms;
    awaited->device = request->device;
    awaited->has_progressed = true;
    client->awaited = awaited;
    send_message(client, request, true);
    if (awaited->list) {
        /* A server lists its whole chain before it acknowledges this, however it is held up. */
        send_message(client, &(iol_packet){.device = client->first_device, .pid = IOL_PID_CONNECT},
                     true);
    }
    uint64_t deadline_ns = 0;
    while (!awaited->is_done && iol_connection_check(client, NULL)) {
        uint64_t now_ns = iol_connection_now_ns(client);
        if (awaited->has_progressed) {
            deadline_ns = now_ns + patience_ns(client, awaited, timeout_ms);
            awaited->has_progressed = false;
        }
        if (now_ns >= deadline_ns) {
            break;
        }
        iol_connection_receive(client, deadline_ns);
    }
    client->awaited = NULL;
    if (awaited->is_done) {
        return true;
    }
    return iol_connection_check(client, error) &&
           (awaited->count > 0 || fail_silence(client, awaited, timeout_ms, error));
}

/* A request that changes nothing. Once it is answered, so is all that went before it. */
static bool ping(iol_client *client, uint8_t device, iol_pid pid, uint32_t extra_ms,
                 iol_error *error) {
    iol_answer answer = {0};
    iol_awaited awaited = {.pid = pid == IOL_PID_CONNECT ? IOL_PID_ACK : pid, .answer = &answer};
    bool is_done =
        ask(client, &(iol_packet){.device = device, .pid = pid}, &awaited, extra_ms, error);
    iol_answer_free(&answer);
    return is_done;
}

bool iol_exchange_connect(iol_client *client, uint8_t device, iol_error *error) {
    return ping(client, device, IOL_PID_CONNECT, 0, error);
}

static bool fail_refused(uint8_t device, const iol_answer *answer, iol_error *error) {
    size_t length =
        answer->length > IOL_CONTROL_ERROR_SIZE ? answer->length - IOL_CONTROL_ERROR_SIZE : 0;
    return iol_fail(error, IOL_ERROR_REFUSED, "device %u refuses: %s%s%.*s", device,
                    iol_control_error_text(answer->refusal), length > 0 ? ": " : "", (int)length,
                    length > 0 ? (const char *)answer->payload + IOL_CONTROL_ERROR_SIZE : "");
}

static bool request_of_one(iol_client *client, const iol_packet *request, uint32_t extra_ms,
                           iol_answer *answer, iol_error *error) {
    /* Whatever comes before the Ack belongs to a request that was given up. */
    bool *may_answer_late = &client->may_answer_late[request->device];
    if (*may_answer_late && !ping(client, request->device, IOL_PID_CONNECT, extra_ms, error)) {
        return false;
    }
    /* Its Ack of the greeting may still be on its way, and would pass for that of a Reset. */
    if (request->pid == IOL_PID_RESET &&
        !ping(client, request->device, IOL_PID_SYNCHRONIZE, extra_ms, error)) {
        *may_answer_late = true;
        return false;
    }
    bool is_acknowledged = request->pid == IOL_PID_CONNECT || request->pid == IOL_PID_RESET;
    iol_awaited awaited = {.pid = is_acknowledged ? IOL_PID_ACK : request->pid, .answer = answer};
    *may_answer_late = !ask(client, request, &awaited, extra_ms, error);
    if (*may_answer_late) {
        return false;
    }
    if (awaited.damage != IOL_CONTROL_OK) {
        return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: the answer of device %u is lost: %s",
                        client->url, request->device, iol_control_error_text(awaited.damage));
    }
    return answer->refusal == IOL_CONTROL_OK || fail_refused(request->device, answer, error);
}

static void follow_new_id(iol_client *client, const iol_packet *request) {
    if (request->pid == IOL_PID_COMMUNICATION && request->write &&
        (request->device == client->first_device || request->device == IOL_CONTROL_BROADCAST)) {
        iol_nameplate nameplate = {.id = client->first_device};
        iol_nameplate_decode(&nameplate, request->payload, request->length);
        client->first_device = nameplate.id;
    }
}

static bool request_of_all(iol_client *client, const iol_packet *request, iol_error *error) {
    if (!request->write) {
        return iol_fail_input(error, "a read needs the ID of one device");
    }
    if (!iol_connection_check(client, error)) {
        return false;
    }
    send_message(client, request, false);
    follow_new_id(client, request);
    return iol_exchange_connect(client, client->first_device, error);
}

bool iol_client_request(iol_client *client, const iol_packet *request, uint32_t extra_ms,
                        iol_answer *answer, iol_error *error) {
    iol_answer unwanted;
    iol_answer *result = answer ? answer : &unwanted;
    *result = (iol_answer){0};
    if (request->device > IOL_CONTROL_MAX_ID) {
        return iol_fail_input(error, "a device's ID is 1 to %d", IOL_CONTROL_MAX_ID);
    }
    pthread_mutex_lock(&client->lock);
    bool is_done = request->device == IOL_CONTROL_BROADCAST
                       ? request_of_all(client, request, error)
                       : request_of_one(client, request, extra_ms, result, error);
    if (is_done || result->refusal != IOL_CONTROL_OK) {
        follow_new_id(client, request);
    }
    pthread_mutex_unlock(&client->lock);
    if (!answer) {
        iol_answer_free(&unwanted);
    }
    return is_done;
}

bool iol_client_list(iol_client *client, iol_nameplate *devices, size_t *count, iol_error *error) {
    iol_awaited awaited = {.pid = IOL_PID_COMMUNICATION, .list = devices};
    pthread_mutex_lock(&client->lock);
    bool is_done = ask(client, &(iol_packet){.pid = IOL_PID_COMMUNICATION}, &awaited, 0, error);
    pthread_mutex_unlock(&client->lock);
    *count = awaited.count;
    return is_done;
}

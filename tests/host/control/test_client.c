/* The client on a pty and on TCP, against a server in another thread and a device that misbehaves.
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include <iolab/tester_client.h>

#include "host/control/server.h"
#include "host/os/serial.h"
#include "host/os/wait.h"
#include "tests/support/support.h"

static iol_error error;
static const iol_client_options patient = {.timeout_ms = 20000, .keep_alive_ms = 1};

typedef struct served {
    iol_server *server;
    pthread_t thread;
} served;

static void *run_server(void *server) {
    return iol_server_run(server, IOL_NEVER, NULL) ? server : NULL;
}

static served start_server(const char *address, size_t devices) {
    iol_server_options options = {.address = address, .devices = devices};
    served self = {.server = iol_server_create(&options, &error)};
    require(self.server && pthread_create(&self.thread, NULL, run_server, self.server) == 0);
    return self;
}

static void halt_server(const served *self) {
    void *result = NULL;
    iol_server_stop(self->server);
    pthread_join(self->thread, &result);
    assert_non_null(result);
}

enum {
    WORKERS = 4,
    ROUNDS = 100
};

typedef struct worker {
    pthread_t thread;
    iol_client *client;
    int number;
    int right;
} worker;

/* All ask one device the same function, so only the client can keep their answers apart. */
static void *work(void *user) {
    worker *self = user;
    for (int round = 0; round < ROUNDS; round++) {
        int value = self->number * ROUNDS + round;
        char line[64];
        snprintf(line, sizeof line, "Load2L Current=%d", value);
        iol_call_result result;
        self->right += iol_client_command(self->client, 2, line, &result, NULL) &&
                       iol_tester_get(&result.values, IOL_VAL_CURRENT, -1) == value &&
                       iol_client_wait(self->client, IOL_MICROSECOND, NULL);
        iol_answer_free(&result.answer);
    }
    return NULL;
}

static void check_threads(const char *url) {
    iol_client *client = iol_client_open(url, &patient, &error);
    require(client);
    worker workers[WORKERS];
    for (int i = 0; i < WORKERS; i++) {
        workers[i] = (worker){.client = client, .number = i};
        require(pthread_create(&workers[i].thread, NULL, work, &workers[i]) == 0);
    }
    for (int i = 0; i < WORKERS; i++) {
        pthread_join(workers[i].thread, NULL);
        assert_int_equal(workers[i].right, ROUNDS);
    }
    iol_client_close(client);
}

TEST(threads_share_a_client_on_every_transport) {
    const char *addresses[] = {NULL, "127.0.0.1:0"};
    for (size_t i = 0; i < 2; i++) {
        served chain = start_server(addresses[i], 2);
        check_threads(iol_server_url(chain.server));
        halt_server(&chain);
        iol_server_destroy(chain.server);
    }
    check_threads("sim:?devices=2");
}

static void count_loss(void *user, const iol_error *cause) {
    (void)cause;
    ++*(atomic_int *)user;
}

TEST(a_device_that_falls_silent_ends_the_connection_once) {
    served chain = start_server(NULL, 1);
    atomic_int losses = 0;
    iol_client_options options = {.keep_alive_ms = 10, .on_lost = count_loss, .user = &losses};
    iol_client *client = iol_client_open(iol_server_url(chain.server), &options, &error);
    require(client);
    halt_server(&chain);
    assert_false(iol_client_wait(client, 60 * IOL_SECOND, &error));
    assert_contains(error.message, "connection lost");
    assert_contains(error.message, "device 1 does not answer within 1000 ms");
    assert_false(iol_client_reset(client, 1, &error));
    assert_int_equal(error.kind, IOL_ERROR_COMMUNICATION);
    assert_int_equal(losses, 1);
    iol_client_close(client);
    iol_server_destroy(chain.server);
}

TEST(a_scan_lists_the_devices_and_says_why_a_port_has_none) {
    served chain = start_server(NULL, 3);
    iol_stream *silent = iol_pty_create(&error);
    require(silent);
    char patient_url[128];
    snprintf(patient_url, sizeof patient_url, "%s?timeout=60s", iol_server_url(chain.server));
    const char *urls[] = {silent->name, patient_url, scratch_path("absent")};
    iol_scan scan;
    assert_true(iol_scan_ports(urls, 3, &scan, &error));
    assert_int_equal(scan.port_count, 3);
    assert_contains(scan.ports[0].error.message, "no test device answers within 500 ms");
    assert_int_equal(scan.ports[1].device_count, 3);
    assert_string_equal(scan.ports[1].devices[2].name, "Tester 3");
    assert_contains(scan.ports[2].error.message, "No such file");
    iol_scan_free(&scan);
    iol_stream_close(silent);
    halt_server(&chain);
    iol_server_destroy(chain.server);
}

/* A device that echoes each request's payload, in the manner that its first octet names. */
enum manner {
    PROMPTLY,
    TOO_LATE,
    AFTER_DAMAGE,
    AFTER_A_NOTICE,
    WITH_A_GAP
};

typedef struct rogue {
    iol_stream *pty;
    iol_router router;
    atomic_bool is_stopped;
    bool holds_back;
    uint8_t held[IOL_CONTROL_MAX_PACKET];
    size_t held_size;
    size_t packets_to_gap;
} rogue;

static void rogue_send(void *user, const uint8_t *octets, size_t length) {
    rogue *self = user;
    if (self->holds_back) {
        memcpy(self->held, octets, length);
        self->held_size = length;
    } else if (self->packets_to_gap == 0 || --self->packets_to_gap > 0) {
        iol_stream_write(self->pty, self->held, self->held_size, NULL);
        iol_stream_write(self->pty, octets, length, NULL);
        self->held_size = 0;
    }
}

static void rogue_answer(void *user, const iol_packet *request) {
    static const uint8_t cut_off[] = {0xAA, 0xF2, 0x01, 0x00, 0x07, 0xFF};
    rogue *self = user;
    enum manner manner = request->payload[0];
    if (manner == AFTER_DAMAGE) {
        rogue_send(self, cut_off, sizeof cut_off);
    } else if (manner == AFTER_A_NOTICE) {
        iol_router_refuse(&self->router, NULL, IOL_CONTROL_NOT_NOW, 0, 0);
    }
    self->holds_back = manner == TOO_LATE;
    self->packets_to_gap = manner == WITH_A_GAP ? 2 : 0;
    iol_router_send(&self->router, request->pid, false, request->payload, request->length);
    self->holds_back = false;
}

static void *run_rogue(void *user) {
    rogue *self = user;
    uint8_t buffer[1000];
    iol_router_config config = {.send = {rogue_send},
                                .send_user = self,
                                .request = rogue_answer,
                                .user = self,
                                .buffer = buffer,
                                .buffer_size = sizeof buffer};
    iol_router_init(&self->router, &config, &(iol_nameplate){.id = 9}, 0);
    while (!self->is_stopped) {
        struct pollfd input = {.fd = self->pty->descriptor, .events = POLLIN};
        uint8_t octets[256];
        size_t length = 0;
        iol_poll(&input, 1, iol_wall_ns() + 10 * IOL_MILLISECOND, NULL);
        iol_stream_read(self->pty, octets, sizeof octets, &length, NULL);
        iol_router_receive(&self->router, IOL_ROUTE_PC, octets, length, 0);
    }
    return NULL;
}

static bool echoes(iol_client *client, enum manner manner, size_t length) {
    uint8_t payload[1000] = {(uint8_t)manner};
    iol_packet request = {
        .device = 9, .pid = IOL_PID_HARDWARE, .payload = payload, .length = length};
    iol_answer answer;
    bool is_done = iol_client_request(client, &request, manner == TOO_LATE ? 0 : patient.timeout_ms,
                                      &answer, &error);
    if (is_done) {
        assert_int_equal(answer.length, length);
        assert_memory_equal(answer.payload, payload, length);
    }
    iol_answer_free(&answer);
    return is_done;
}

static void keep_notice(void *user, const iol_packet *notice) {
    *(atomic_int *)user = notice->payload[0];
}

TEST(nothing_else_is_taken_for_an_answer) {
    rogue device = {.pty = iol_pty_create(&error)};
    pthread_t thread;
    require(device.pty && pthread_create(&thread, NULL, run_rogue, &device) == 0);
    atomic_int notice = 0;
    iol_client_options options = {
        .keep_alive_ms = 60000, .on_notice = keep_notice, .user = &notice};
    iol_client *client = iol_client_open(device.pty->name, &options, &error);
    require(client);
    assert_int_equal(iol_client_first_device(client), 9);

    assert_false(echoes(client, TOO_LATE, 1));
    assert_contains(error.message, "device 9 does not answer");
    assert_true(echoes(client, PROMPTLY, 1000));
    assert_true(echoes(client, AFTER_DAMAGE, 1));
    assert_true(echoes(client, AFTER_A_NOTICE, 1));
    assert_int_equal(notice, IOL_CONTROL_NOT_NOW);
    assert_false(echoes(client, WITH_A_GAP, 1000));
    assert_contains(error.message, "a segment is missing");
    assert_true(echoes(client, PROMPTLY, 510));

    iol_client_close(client);
    device.is_stopped = true;
    pthread_join(thread, NULL);
    iol_stream_close(device.pty);
}

TEST(a_bad_url_is_explained) {
    static const char *const cases[][2] = {
        {"", "a serial port's path"},
        {"http://127.0.0.1:0", "tcp://HOST:PORT"},
        {"tcp://localhost", "is not HOST:PORT"},
        {"sim:?devices=128", "devices"},
        {"sim:?devices=0", "cannot be 0"},
        {"sim:?baud=9600", "no such setting"},
        {"sim:?timeout=0s", "from 1ms"},
        {"sim:3", "sim:?devices=N"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(iol_client_open(cases[i][0], NULL, &error));
        assert_int_equal(error.kind, IOL_ERROR_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_share_a_client_on_every_transport),
        cmocka_unit_test(a_device_that_falls_silent_ends_the_connection_once),
        cmocka_unit_test(a_scan_lists_the_devices_and_says_why_a_port_has_none),
        cmocka_unit_test(nothing_else_is_taken_for_an_answer),
        cmocka_unit_test(a_bad_url_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

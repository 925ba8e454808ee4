/* The PC's end of the control protocol: a connection to a chain of test devices, real or simulated.
 * Any thread may call any function but iol_client_close(); requests take turns. */
#ifndef IOLAB_CLIENT_H
#define IOLAB_CLIENT_H

#include <iolab/control.h>
#include <iolab/error.h>
#include <iolab/sim.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iol_client iol_client;
struct iol_bench; /* of <iolab/tester_bench.h> */

/* Members will be added, and 0 will be their default. The callbacks may come from the client's own
 * thread, and must not call the client. */
typedef struct iol_client_options {
    uint32_t timeout_ms;    /* of silence before an answer is given up; 1000 */
    uint32_t keep_alive_ms; /* between two Connects; 500 */
    uint64_t seed;          /* of the simulator */
    /* What a device says unasked, such as the errors of a stored script. */
    void (*on_notice)(void *user, const iol_packet *notice);
    /* Once, when the connection is lost. Each later request fails with the same error. */
    void (*on_lost)(void *user, const iol_error *error);
    void *user;
} iol_client_options;

/* Connects, and fails unless a device answers. `options` may be NULL. The URL is one of
 *
 *   sim:  sim:?devices=3                      in this process and in simulated time
 *   /dev/ttyACM0  serial:PATH?baud=115200
 *   tcp://HOST:PORT
 *
 * and each takes crc=POLYNOMIAL and timeout=DURATION, after ? or &. */
iol_client *iol_client_open(const char *url, const iol_client_options *options, iol_error *error);
void iol_client_close(iol_client *client);

/* The ID of the device on the PC's cable. */
uint8_t iol_client_first_device(iol_client *client);

/* ---- Time: simulated for sim:, else the wall clock ---- */

/* Since the client was opened. */
uint64_t iol_client_now_ns(iol_client *client);

/* Lets time pass, and notices come. Fails as soon as the connection is lost. */
bool iol_client_wait(iol_client *client, uint64_t duration_ns, iol_error *error);

/* For sim:, the simulator, a device's board and the master port that it is plugged into; else NULL.
 * They are the client's. Use them only while no other thread uses it. */
iol_sim *iol_client_sim(iol_client *client);
struct iol_bench *iol_client_bench(iol_client *client, uint8_t device);
iol_sim_port *iol_client_sim_port(iol_client *client, uint8_t device);

/* ---- Messages ---- */

#define IOL_CLIENT_MAX_ANSWER ((size_t)64 * 1024 * 1024)

typedef struct iol_answer {
    uint64_t timestamp_ms;     /* by the device's clock */
    iol_control_error refusal; /* if the device sent an Error; the payload then is that Error's */
    uint8_t *payload;
    size_t length;
} iol_answer;

void iol_answer_free(iol_answer *answer);

/* Sends a request of any length, with "response requested", and waits for the answer. Of `request`
 * it takes device, pid, write, payload and length. `extra_ms` is added to the timeout, for a
 * function that waits. Fails with IOL_ERROR_REFUSED if the device sends an Error. `answer` may be
 * NULL; else free it either way. A broadcast must be a write, and gets no answer. */
bool iol_client_request(iol_client *client, const iol_packet *request, uint32_t extra_ms,
                        iol_answer *answer, iol_error *error);

/* ---- Devices ---- */

/* All devices behind the port, in the order of the chain. `devices` has room for
 * IOL_CONTROL_MAX_ID. */
bool iol_client_list(iol_client *client, iol_nameplate *devices, size_t *count, iol_error *error);

bool iol_client_identify(iol_client *client, uint8_t device, iol_nameplate *nameplate,
                         iol_error *error);

/* An ID of 0 or a NULL text stays as it is. Refuses an ID that another device has. */
bool iol_client_rename(iol_client *client, uint8_t device, uint8_t id, const char *name,
                       const char *description, iol_error *error);

/* These two take IOL_CONTROL_BROADCAST too. The first restarts the device's clock and restores its
 * defaults; the second sets its clock to the client's. */
bool iol_client_reset(iol_client *client, uint8_t device, iol_error *error);
bool iol_client_synchronize(iol_client *client, uint8_t device, iol_error *error);

bool iol_client_read_clock(iol_client *client, uint8_t device, uint64_t *clock_ms,
                           iol_error *error);

/* ---- Finding devices ---- */

typedef struct iol_scanned_port {
    char *url;
    iol_nameplate *devices;
    size_t device_count;
    iol_error error; /* why there are none */
} iol_scanned_port;

typedef struct iol_scan {
    iol_scanned_port *ports;
    size_t port_count;
} iol_scan;

/* Sends a Connect to each of these ports at once, gives them 500 ms, and lists the devices behind
 * those that answer. A port that fails does not fail the scan. Free the result either way. */
bool iol_scan_ports(const char *const *urls, size_t count, iol_scan *scan, iol_error *error);

/* The same for every serial port of this machine, whatever is connected to it. */
bool iol_scan_machine(iol_scan *scan, iol_error *error);

void iol_scan_free(iol_scan *scan);

#ifdef __cplusplus
}
#endif
#endif

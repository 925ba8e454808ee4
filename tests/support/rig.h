/* A master port and a small sensor on a simulated wire, for tests of the stacks. */
#ifndef IOLAB_TESTS_RIG_H
#define IOLAB_TESTS_RIG_H

#include <iolab/parameters.h>
#include <iolab/sim.h>

#include "tests/support/support.h"

#define SENSOR_VENDOR_ID 0xFDE8
#define SENSOR_DEVICE_ID 0x002BD2
#define LONG_ENOUGH (30 * IOL_SECOND)

enum sensor_index {
    INDEX_LIMIT = 64,   /* IntegerT 16: -100 to 1000, default 500 */
    INDEX_MODE = 65,    /* UIntegerT 8: 0, 1 or 5 */
    INDEX_RECORD = 66,  /* 1 BooleanT, 2 IntegerT 12, 3 read-only UIntegerT 3, 4 StringT 2 */
    INDEX_ARRAY = 67,   /* 3 of UIntegerT 4: 0 to 9 */
    INDEX_GAIN = 68,    /* Float32T: -1.5 to 2.5 */
    INDEX_HOURS = 69,   /* retained */
    INDEX_SCRATCH = 70, /* volatile */
    INDEX_SLOW = 71,    /* delegated, and answered later */
    INDEX_BLOB = 0x1234,
};

#define COMMAND_TEACH 0xA0
#define INCONSISTENT_LIMIT 777 /* together with mode 5 */

typedef struct sensor_image {
    iol_image_header header;
    uint8_t page_2[IOL_PAGE_SIZE];
    uint8_t command, status, mode, scratch;
    uint8_t locks[2], limit[2], array[2], hours[2], inputs[2];
    uint8_t record[4], gain[4], details[6];
    char serial_number[16], tag[32];
    uint8_t blob[IOL_MAX_ISDU_DATA];
} sensor_image;

/* Change `config` and `parameters_config` before plugging it in. */
typedef struct sensor {
    iol_device_config config;
    iol_parameters_config parameters_config;
    iol_device device;
    iol_parameters parameters;
    iol_firmware firmware;
    sensor_image values, staged, stored;
    bool has_stored;
    unsigned changes;
    unsigned teach_count;
    uint8_t last_reset;
    iol_request slow_request;
} sensor;

/* Factory-fresh: COM2, revision 1.1, 3 ms, 16 bits in and 8 out. */
void sensor_init(sensor *self);

#define RIG_EVENTS 256
#define RIG_MESSAGES 512

typedef struct rig {
    iol_sim *sim;
    iol_sim_port *port;
    iol_wire *wire;
    iol_master_port *master;
    sensor sensor;
    iol_event events[RIG_EVENTS]; /* without "port status changed" */
    size_t event_count;
    iol_tap tap;
    /* The master's first messages since rig_forget(): "mc" for a read, "mc=od" for a write. */
    char messages[6 * RIG_MESSAGES];
    unsigned wake_ups;
} rig;

/* cmocka fixtures: the port is in autostart, and the sensor is not plugged in yet. */
int rig_setup(void **state);
int rig_teardown(void **state);
#define RIG_TEST(name)                                                                             \
    static void name##_on(rig *r);                                                                 \
    static void name(void **state) {                                                               \
        name##_on(*state);                                                                         \
    }                                                                                              \
    static void name##_on(rig *r)
#define rig_test(name) cmocka_unit_test_setup_teardown(name, rig_setup, rig_teardown)

void rig_plug(rig *r);
void rig_await(rig *r, iol_port_state state);

/* Plugs the sensor in and waits for OPERATE. */
void rig_start(rig *r);

/* Manual mode for the sensor's IDs. */
iol_port_config rig_manual(iol_validation validation);
void rig_configure(rig *r, iol_port_config config);
void rig_power_cycle(rig *r);
void rig_forget(rig *r);
iol_port_status rig_status(const rig *r);
size_t rig_count_events(const rig *r, uint8_t qualifier, uint16_t code);

uint16_t rig_write(rig *r, uint16_t index, uint8_t subindex, const char *hex);
uint16_t rig_command(rig *r, uint8_t command);
uint16_t rig_read(rig *r, uint16_t index, uint8_t subindex, iol_request *result);

#define assert_reads(r, index, subindex, hex)                                                      \
    do {                                                                                           \
        iol_request result_;                                                                       \
        assert_int_equal(rig_read(r, index, subindex, &result_), IOL_ISDU_OK);                     \
        assert_octets(result_.data, result_.length, hex);                                          \
    } while (0)

#endif

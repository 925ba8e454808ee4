/* The device's parameter manager (clauses 10.3 to 10.6). From a constant table it serves reads and
 * writes with the standard's checks, block parameterization, Data Storage, access locks, device
 * status and the reset commands. Freestanding; all of it runs in the main loop.
 *
 * The values live in one image that the application owns: an iol_image_header, then each value as
 * it travels on the wire (big-endian, strings padded with 0). */
#ifndef IOLAB_PARAMETERS_H
#define IOLAB_PARAMETERS_H

#include <iolab/device.h>

#if IOL_DEVICE_MINIMAL
#error "The minimal build of the device stack has no parameter manager"
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iol_value_kind {
    IOL_KIND_OCTETS = 0, /* OctetStringT, TimeT, TimeSpanT: taken as they are */
    IOL_KIND_STRING = 1,
    IOL_KIND_BOOLEAN = 2,
    IOL_KIND_UNSIGNED = 3,
    IOL_KIND_SIGNED = 4,
    IOL_KIND_FLOAT = 5,
    IOL_KIND_ITEMS = 6, /* RecordT and ArrayT */
} iol_value_kind;

enum iol_parameter_flag {
    IOL_READABLE = 0x01,
    IOL_WRITABLE = 0x02,
    IOL_READ_WRITE = IOL_READABLE | IOL_WRITABLE,
    IOL_BACKED_UP = 0x04,  /* in the Data Storage list */
    IOL_WHOLE_ONLY = 0x08, /* no subindex access */
    IOL_VOLATILE = 0x10,   /* writable, but back at its default after power-on */
    IOL_RETAINED = 0x20,   /* read-only, but kept through power loss and resets: a counter */
    IOL_DELEGATED = 0x40,  /* served by the `serve` hook, once the access rights are checked */
};

/* Both ends are allowed. An unsigned value is cast to int64_t; a float is given by its 32 bits. */
typedef struct iol_range {
    int64_t min;
    int64_t max;
} iol_range;

/* A record item, or all elements of an array. */
typedef struct iol_parameter_item {
    uint8_t subindex;
    uint8_t repeats;     /* further elements: the next subindices, at falling offsets */
    uint8_t kind;        /* iol_value_kind */
    uint8_t denied;      /* IOL_READABLE or IOL_WRITABLE, where the item has fewer rights */
    uint16_t bit_offset; /* from the lowest bit of the last octet */
    uint16_t bit_length;
    uint16_t range_count; /* 0 allows every value */
    const iol_range *ranges;
} iol_parameter_item;

/* Indices 2, 12, 36, 37, 40 and 41 get their standard meaning by being in the table. For index 2,
 * the ranges say which commands from 7 up there are. Index 1 stands for the device's `page_2`, so
 * that it has defaults and is stored. Index 3 is always there. */
typedef struct iol_parameter {
    uint16_t index;
    uint16_t offset; /* in the image */
    uint8_t length;
    uint8_t kind;   /* iol_value_kind */
    uint8_t flags;  /* iol_parameter_flag */
    uint16_t count; /* of items for IOL_KIND_ITEMS, else of ranges */
    union {
        const iol_range *ranges;
        const iol_parameter_item *items;
    };
} iol_parameter;

/* The manager's part of the image. Leave it 0 in the defaults. */
typedef struct iol_image_header {
    uint8_t format_version;
    uint8_t upload_requested;
    uint8_t identity_number;
    uint8_t reserved;
    uint8_t layout_signature[4]; /* an image stored under another table is not loaded */
} iol_image_header;

/* From the `serve` hook: the application keeps a copy of the request, and will give it to
 * iol_device_respond(). */
#define IOL_ISDU_LATER 0xFFFF

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_parameters_config {
    const iol_parameter *table;
    uint16_t count;

    uint16_t image_size;
    const void *defaults;
    void *values; /* in force. The application keeps its read-only values up to date here */
    void *staged; /* room for changes that are not yet accepted */

    bool block_parameterization;
    bool data_storage;
    /* With more than 70 parameters backed up: the first of the free indices for further lists. */
    uint16_t further_list_index;

    /* Storage. `load` returns false if there is no whole image. `save` should return at once, and
     * write a copy when there is time. Like all hooks, these may be NULL. */
    bool (*load)(void *user, void *image, size_t size);
    void (*save)(void *user, const void *image, size_t size);

    /* Judges a whole set before it takes effect: 0, or an error such as IOL_ISDU_INCONSISTENT_SET.
     */
    uint16_t (*check)(void *user, const void *image);

    /* Serves delegated parameters, indices that are not in the table, and system commands that
     * are the vendor's. Returns 0, an iol_isdu_error or IOL_ISDU_LATER. */
    uint16_t (*serve)(void *user, iol_request *request);

    /* New values are in force. `command` is the reset command that caused it, or 0. */
    void (*changed)(void *user, uint8_t command);

    void *user;
} iol_parameters_config;

/* Declared so that you can allocate it. Its members are private. */
typedef struct iol_parameters {
    const iol_parameters_config *config;
    iol_device *device;
    uint8_t block;
    uint8_t data_storage_command;
    uint8_t pending_reset;
    bool block_spoiled;
    bool for_data_storage;
    bool upload_event_due;
    uint16_t last_served; /* its place in the table */
} iol_parameters;

/* Call after iol_device_init(), before the line runs. Loads the stored values, or the defaults.
 * The configuration must outlive the manager. */
void iol_parameters_init(iol_parameters *parameters, iol_device *device,
                         const iol_parameters_config *config);

/* Serves what the master has asked. Call it from the main loop, ideally once per M-sequence. */
void iol_parameters_process(iol_parameters *parameters);

/* Reads as the master would, but without regard to rights or blocks. */
uint16_t iol_parameters_read(iol_parameters *parameters, iol_request *request);

/* A change made at the device, as by a teach-in button. It is checked like a write from the master,
 * heeds the local lock, and asks the master for a Data Storage upload. */
uint16_t iol_parameters_write_locally(iol_parameters *parameters, const iol_request *request);

/* Stores the image now, as after a change to a retained value. */
void iol_parameters_save(iol_parameters *parameters);

#ifdef __cplusplus
}
#endif
#endif

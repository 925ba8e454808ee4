/* One message or a whole history, as it was copied from a tool. Start with a zeroed dump, add to
 * it, then put it in order. */
#ifndef IOLAB_HOST_ECAT_DUMP_H
#define IOLAB_HOST_ECAT_DUMP_H

#include "host/base/arena.h"

#include <iolab/ecat.h>
#include <iolab/error.h>

#define IOL_ECAT_DUMP_MAX_MESSAGES 100000

typedef struct iol_ecat_slot {
    const uint8_t *octets; /* a message, unless the slot is unused */
    size_t length;
    uint8_t subindex; /* 0 if it is not known */
} iol_ecat_slot;

typedef enum iol_ecat_order {
    IOL_ECAT_AS_GIVEN,
    IOL_ECAT_BY_TIME,
    IOL_ECAT_BY_RING,
} iol_ecat_order;

typedef struct iol_ecat_dump {
    iol_ecat_slot *slots;
    size_t count;
    bool is_history; /* rather than a single message */
    iol_ecat_history history;
    bool given[UINT8_MAX + 1]; /* by subindex */
    iol_ecat_order order;
    size_t room;
    iol_arena arena;
} iol_ecat_dump;

/* A message, which is copied. */
bool iol_ecat_dump_add_slot(iol_ecat_dump *dump, iol_ecat_slot slot, iol_error *error);

/* Notes that the subindex is given, and fails if it was before. */
bool iol_ecat_dump_claim(iol_ecat_dump *dump, uint8_t subindex, iol_error *error);

/* A message, or the whole object as a complete access reads it. */
bool iol_ecat_dump_add_octets(iol_ecat_dump *dump, const uint8_t *octets, size_t length,
                              iol_error *error);

/* The same in hex, or "10F3:SUBINDEX VALUE". Comments and empty lines add nothing. */
bool iol_ecat_dump_add_line(iol_ecat_dump *dump, const char *line, iol_error *error);

/* A file of such lines; "-" is standard input. */
bool iol_ecat_dump_add_file(iol_ecat_dump *dump, const char *path, iol_error *error);

/* Overrides subindex 2. Messages without a subindex are taken as those from 6 on. */
bool iol_ecat_dump_set_newest(iol_ecat_dump *dump, uint8_t newest, iol_error *error);

/* Leaves the messages of a history oldest first, without the unused slots. */
bool iol_ecat_dump_order(iol_ecat_dump *dump, iol_error *error);

/* Of an ordered dump. False also where it cannot be told. */
bool iol_ecat_dump_is_acknowledged(const iol_ecat_dump *dump, const iol_ecat_slot *slot);

void iol_ecat_dump_free(iol_ecat_dump *dump);

#endif

/* Our master with one fault, made by standing between it and the suite. */
#ifndef IOLAB_TESTS_HOST_CONFORM_FAULTY_MASTER_H
#define IOLAB_TESTS_HOST_CONFORM_FAULTY_MASTER_H

#include <iolab/adapter.h>

/* X(fault, the cases that must each catch it) */
#define MASTER_FAULTS(X)                                                                           \
    X(EARLY_PROBE, "158")                                                                          \
    X(SHORT_WAKE_UP_PAUSE, "159")                                                                  \
    X(NO_PAUSE_BETWEEN_BURSTS, "160")                                                              \
    X(LONG_PAUSE_BETWEEN_BURSTS, "161")                                                            \
    X(NO_RECOVERY_TIME, "162,331,332,333")                                                         \
    X(INFEASIBLE_CYCLE, "163")                                                                     \
    X(SLOW_CYCLE, "164")                                                                           \
    X(SHORT_REPLY_TIMEOUT, "165,166")                                                              \
    X(GAP_IN_MESSAGES, "167")                                                                      \
    X(GARBLED_INPUTS, "168,169,172,298,173,335,176,179,180,181,182,290")                           \
    X(OUTPUTS_NEVER_ENABLED, "170,171,334")                                                        \
    X(INPUTS_ALWAYS_VALID, "177,290,215")                                                          \
    X(INPUTS_NEVER_VALID, "178")                                                                   \
    X(NO_IDLE_BETWEEN_ISDUS, "288")                                                                \
    X(CAPABILITY_READ_TWICE, "183")                                                                \
    X(NO_MASTER_IDENT, "184,186,187")                                                              \
    X(MASTER_IDENT_TO_LEGACY_DEVICES, "185,285,286")                                               \
    X(FUNCTION_ID_HALF_READ, "192,193")                                                            \
    X(IDS_NEVER_WRITTEN, "188,189,190,307")                                                        \
    X(NO_VALIDATION, "194,371")                                                                    \
    X(NO_ISDUS_IN_PORT_DIAG, "PREOPERATE")                                                         \
    X(WRONG_LENGTH_OF_OD, "336,337")                                                               \
    X(READS_LOSE_AN_OCTET, "210,248")                                                              \
    X(WRITES_ARE_GARBLED, "211,212,246,249,250,251,252,253,254,255")                               \
    X(NO_FALLBACK, "Fallback")                                                                     \
    X(ONE_RETRY, "338,339,340,344,345,346")                                                        \
    X(THREE_RETRIES, "341,342,343,347,348,349")                                                    \
    X(ONE_BURST_ONLY, "222")                                                                       \
    X(ERRORS_ARE_SWALLOWED, "9.10,9.11,289")                                                       \
    X(ERRORS_ALL_ALIKE, "224,242,289")                                                             \
    X(NO_EMPTY_PARAMETERS, "243,245")                                                              \
    X(EVENTS_ARE_LOST, "256,261,262,308,263,351,352,287")                                          \
    X(LAST_SLOT_UNREAD, "262,263")                                                                 \
    X(EVENTS_NEVER_CONFIRMED, "261")                                                               \
    X(EVENTS_WAIT_FOR_THE_ISDU, "264,265,266,267")                                                 \
    X(NOTHING_STANDS, "263,350,351,352,353")                                                       \
    X(NO_PORT_EVENTS, "189,350,353,368,280")                                                       \
    X(SET_SURVIVES_CONFIGURATION, "354")                                                           \
    X(SMALL_DATA_STORAGE, "355")                                                                   \
    X(SERVER_SET_ALWAYS_DOWNLOADED, "356")                                                         \
    X(SERVER_SET_IGNORED, "357,358")                                                               \
    X(UPLOAD_REQUEST_IGNORED, "359,360")                                                           \
    X(CHECK_ALSO_BACKS_UP, "361,362")                                                              \
    X(RESTORE_ONLY_CHECKS, "363,364")                                                              \
    X(RESTORE_ALSO_BACKS_UP, "360,364,367")                                                        \
    X(BACKUP_ONLY_RESTORES, "359,366")                                                             \
    X(CHECKSUM_FORGOTTEN, "365")                                                                   \
    X(NO_DATA_STORAGE_BREAK, "369,370")                                                            \
    X(VOLATILE_SET, "372")

typedef enum master_fault {
    NO_FAULT,
#define SYMBOL(fault, cases) fault,
    MASTER_FAULTS(SYMBOL)
#undef SYMBOL
} master_fault;

/* `fault` must outlive the adapter. */
iol_master_adapter faulty_master(const master_fault *fault);

#endif

/* Plays one side of a capture against our stack of the other side. Ours is set up as the capture
 * shows its counterpart, and its application says what that one said: what is left to differ is
 * the protocol. Tries that failed are left out. */
#ifndef IOLAB_HOST_TRACE_REPLAY_H
#define IOLAB_HOST_TRACE_REPLAY_H

#include <iolab/analyzer.h>

#define IOL_REPLAY_MAX_SEQUENCES 100000
#define IOL_REPLAY_MAX_DIFFERENCES 50

/* The first run of communication that a capture has from its startup. */
typedef struct iol_replay iol_replay;

iol_replay *iol_replay_create(iol_error *error);
void iol_replay_destroy(iol_replay *replay);

/* A monitor's on_record, with the replay as `user`. */
void iol_replay_collect(void *user, const iol_record *record);

/* Whether more records would change nothing. */
bool iol_replay_is_complete(const iol_replay *replay);

typedef struct iol_replay_octets {
    uint8_t data[IOL_MAX_M_SEQUENCE];
    size_t length; /* 0 if nothing was sent */
} iol_replay_octets;

typedef struct iol_replay_difference {
    iol_record place;          /* only its time, line and number */
    iol_replay_octets message; /* that the two replies answer, where the master is played */
    iol_replay_octets recorded;
    iol_replay_octets ours;
} iol_replay_difference;

typedef struct iol_replay_result {
    size_t sequences;
    size_t played; /* fewer if the two parted for good, or there were too many differences */
    size_t difference_count;
    iol_replay_difference differences[IOL_REPLAY_MAX_DIFFERENCES];
} iol_replay_result;

/* `played` is the side that comes from the capture. Fails if that has no startup. */
bool iol_replay_run(const iol_replay *replay, iol_side played, iol_replay_result *result,
                    iol_error *error);

#endif

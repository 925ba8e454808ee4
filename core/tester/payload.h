#ifndef IOLAB_CORE_TESTER_PAYLOAD_H
#define IOLAB_CORE_TESTER_PAYLOAD_H

#include <iolab/tester.h>

#define IOL_TESTER_DONE ((iol_tester_result){IOL_CONTROL_OK, 0})

static inline iol_tester_result iol_tester_refuse(iol_control_error error, iol_val value) {
    return (iol_tester_result){error, iol_tester_value_of(value)->id};
}

static inline iol_tester_result iol_tester_bad(iol_val value) {
    return iol_tester_refuse(IOL_CONTROL_BAD_VALUE, value);
}

/* Gives out a call's payload piece by piece, so that a long one needs no buffer. */
void iol_tester_stream(const iol_tester_call *call, iol_control_send *send, void *user);

#endif

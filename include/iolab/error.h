/* How the hosted library reports failure. It never prints and never exits: a function that can
 * fail returns false or NULL and fills the iol_error that it was given. */
#ifndef IOLAB_ERROR_H
#define IOLAB_ERROR_H

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iol_error_kind {
    IOL_ERROR_NONE = 0,
    IOL_ERROR_REFUSED = 1,       /* a check failed, or the device said no */
    IOL_ERROR_INPUT = 2,         /* a file or value is wrong, or past a limit */
    IOL_ERROR_COMMUNICATION = 3, /* the other side does not answer */
    IOL_ERROR_SYSTEM = 4,        /* out of memory, or the operating system failed */
} iol_error_kind;

#define IOL_ERROR_MESSAGE_SIZE 1024

typedef struct iol_error {
    iol_error_kind kind;
    /* For people, and free to change: "FILE:LINE: cause" where there is a file and a line. */
    char message[IOL_ERROR_MESSAGE_SIZE];
} iol_error;

#ifdef __cplusplus
}
#endif
#endif

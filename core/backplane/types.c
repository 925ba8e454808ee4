#include <iolab/backplane.h>

const iol_bp_type *const iol_bp_types[] = {
    &iol_bp_digital, &iol_bp_motor, &iol_bp_analogue, &iol_bp_serial, &iol_bp_ethernet,
    &iol_bp_iolink,  NULL,
};

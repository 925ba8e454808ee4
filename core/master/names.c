#include "core/link/names.h"

#include <iolab/master.h>

const char *iol_port_state_name(iol_port_state state) {
    static const iol_named_code names[] = {
        {IOL_PORT_NO_DEVICE, "NO_DEVICE"},
        {IOL_PORT_DEACTIVATED, "DEACTIVATED"},
        {IOL_PORT_DIAG, "PORT_DIAG"},
        {IOL_PORT_PREOPERATE, "PREOPERATE"},
        {IOL_PORT_OPERATE, "OPERATE"},
        {IOL_PORT_DI, "DI"},
        {IOL_PORT_DO, "DO"},
        {IOL_PORT_POWER_OFF, "POWER_OFF"},
        {0, NULL},
    };
    const char *name = iol_name_of(names, (uint16_t)state);
    return name ? name : "NOT_AVAILABLE";
}

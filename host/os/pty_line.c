/* Through termios2, which has any rate as a number, and which cannot share a file with termios.h.
 */
#include "host/os/pty_line.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>

/* Programs that ask with tcgetattr() understand only these codes. */
static tcflag_t code_of(int32_t rate) {
    static const struct {
        int32_t rate;
        tcflag_t code;
    } codes[] = {
        {300, B300},     {600, B600},       {1200, B1200},     {2400, B2400},
        {4800, B4800},   {9600, B9600},     {19200, B19200},   {38400, B38400},
        {57600, B57600}, {115200, B115200}, {230400, B230400}, {460800, B460800},
    };
    for (size_t i = 0; i < sizeof codes / sizeof codes[0]; i++) {
        if (codes[i].rate == rate) {
            return codes[i].code;
        }
    }
    return BOTHER;
}

bool iol_pty_get_line(const iol_stream *pty, iol_pty_line *line) {
    struct termios2 mode;
    if (ioctl(pty->far_end, TCGETS2, &mode) != 0) {
        return false;
    }
    *line = (iol_pty_line){(int32_t)mode.c_ospeed, mode.c_cflag & CSTOPB ? 2 : 1};
    return true;
}

bool iol_pty_set_line(const iol_stream *pty, iol_pty_line line) {
    struct termios2 mode;
    if (ioctl(pty->far_end, TCGETS2, &mode) != 0) {
        return false;
    }
    mode.c_cflag &= ~(tcflag_t)(CBAUD | CIBAUD | CSTOPB);
    mode.c_cflag |= code_of(line.rate) | (line.stop_bits == 2 ? CSTOPB : 0);
    mode.c_ispeed = mode.c_ospeed = (speed_t)line.rate;
    return ioctl(pty->far_end, TCSETS2, &mode) == 0;
}

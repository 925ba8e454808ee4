#ifndef IOLAB_HOST_TESTER_VALUES_H
#define IOLAB_HOST_TESTER_VALUES_H

#include <iolab/tester_text.h>

/* For all formats but octets and text. False if it is no such value, or out of its limits. */
bool iol_tester_parse_number(iol_val value, const char *text, int64_t *number);

/* What may be written: "COM1, COM2 or COM3", "0 to 8000 mA". Returns `text`. */
char *iol_tester_format_limits(iol_val value, char text[IOL_TESTER_VALUE_TEXT_SIZE]);

#endif

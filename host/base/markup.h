/* Text for XML and HTML that is written as a stream. */
#ifndef IOLAB_HOST_BASE_MARKUP_H
#define IOLAB_HOST_BASE_MARKUP_H

#include <stdio.h>

/* Safe in an element and in a quoted attribute. What XML cannot hold, such as a control character
 * or broken UTF-8, is shown as \xNN. NULL writes nothing. */
void iol_markup_write(FILE *stream, const char *text);

#endif

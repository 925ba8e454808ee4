/* From a test device's trace to a capture. */
#ifndef IOLAB_HOST_TESTER_RECORDS_H
#define IOLAB_HOST_TESTER_RECORDS_H

#include <iolab/tester_text.h>

/* What a record says of the line, for the analyzer or a trace file. Returns how many items; 0 for
 * records such as states and faults. */
size_t iol_tester_record_items(const iol_tester_record *record, iol_item items[IOL_MAX_BURST]);

#endif

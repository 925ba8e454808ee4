/* Values and types in words, for people. What is written to `text` is cut to fit, and returned. */
#ifndef IOLAB_HOST_IODD_DESCRIBE_H
#define IOLAB_HOST_IODD_DESCRIBE_H

#include <iolab/iodd.h>

#define IOL_IODD_DESCRIPTION_SIZE 1024

/* "21.5 °C", "1 (Window)", "\"cell-7\"". */
const char *iol_iodd_describe_value(const iol_iodd_value *value,
                                    char text[IOL_IODD_DESCRIPTION_SIZE]);

/* What an item may be set to: "0.0 to 99.9 °C", "0 (Off), 1 (On)". "" if it is no number. */
const char *iol_iodd_describe_range(const iol_iodd_item *item, const iol_iodd_state *state,
                                    char text[IOL_IODD_DESCRIPTION_SIZE]);

/* "notification", "warning" or "error", from an EventQualifier; or "". */
const char *iol_iodd_event_type_name(uint8_t qualifier);

#endif

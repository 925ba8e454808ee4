/* What decoding, encoding and describing share. */
#ifndef IOLAB_HOST_IODD_VALUES_H
#define IOLAB_HOST_IODD_VALUES_H

#include <iolab/iodd.h>

#define IOL_IODD_NUMBER_SIZE 96

/* All `variable->length` octets: the state's, or else the default. */
const uint8_t *iol_iodd_present_image(const iol_iodd_variable *variable,
                                      const iol_iodd_state *state);

/* The item, or NULL with an error that says so. */
const iol_iodd_item *iol_iodd_need_item(const iol_iodd_variable *variable, uint8_t subindex,
                                        iol_error *error);

/* Whether the subindex stands for several items at their bit offsets, or for process data. */
static inline bool iol_iodd_is_whole_image(const iol_iodd_variable *variable, uint8_t subindex) {
    return variable->packed && subindex == 0;
}

/* A value of an item that is no string. Its text is kept in `text`. */
iol_iodd_value iol_iodd_show_number(const iol_iodd_item *item, iol_iodd_display display,
                                    iol_iodd_number raw, char text[IOL_IODD_NUMBER_SIZE]);

/* The shortest decimal number that is the same float: 0.1, and not 0.100000001490116. */
double iol_iodd_tidy_float(double single);

/* What follows "hex:", or NULL if the text does not start so. */
const char *iol_iodd_after_hex_prefix(const char *text);

/* Whether a list of items is like "ITEM=VALUE,ITEM=VALUE", and so may leave some out. */
bool iol_iodd_lists_by_name(const char *text);

/* Whether a parameter is given as INDEX or INDEX.SUBINDEX. */
bool iol_iodd_is_address(const char *text);

/* How closely a name must match; each step is tried only if those before it find nothing. */
typedef enum iol_iodd_match {
    IOL_IODD_MATCH_EXACTLY,
    IOL_IODD_MATCH_ANY_CASE,
    IOL_IODD_MATCH_LETTERS, /* and digits: without spaces and punctuation */
    IOL_IODD_MATCH_COUNT,
} iol_iodd_match;

bool iol_iodd_matches(const char *name, const char *text, size_t length, iol_iodd_match match);

/* Moves `text` past leading spaces, and returns the length without trailing ones. */
size_t iol_iodd_trim(const char **text, size_t length);

#endif

/* The parameter manager's table and images, made so that they can grow and shrink. Everything lies
 * packed in pools: a change moves what is behind it, and the pointers with it. The caller checks
 * for room first. */
#ifndef IOLAB_CORE_TESTER_STORE_H
#define IOLAB_CORE_TESTER_STORE_H

#include <iolab/parameters.h>

/* A share is a parameter, an item, a range, two types, and some octets in each of three images. */
#define IOL_STORE_IMAGE_PER_SHARE 12
#define IOL_STORE_SHARE_SIZE                                                                       \
    (sizeof(iol_range) + sizeof(iol_parameter) + sizeof(iol_parameter_item) + 2 +                  \
     3 * IOL_STORE_IMAGE_PER_SHARE)
#define IOL_STORE_MAX_SHARES (UINT16_MAX / IOL_STORE_IMAGE_PER_SHARE)

typedef struct iol_tester_store {
    iol_parameters_config config;
    size_t shares;
    iol_parameter *table;
    iol_parameter_item *items;
    iol_range *ranges;
    uint8_t *types; /* the function table's Type, for each parameter and each item */
    uint8_t *item_types;
    uint8_t *defaults;
    size_t item_count;
    size_t range_count;
} iol_tester_store;

void iol_store_init(iol_tester_store *store, void *memory, size_t shares);
void iol_store_clear(iol_tester_store *store);

iol_parameter *iol_store_find(const iol_tester_store *store, uint16_t index);

/* The item, or the array, that has this subindex. */
iol_parameter_item *iol_store_find_item(const iol_tester_store *store,
                                        const iol_parameter *parameter, uint8_t subindex);

/* Whether a parameter of this length fits, new or in place of `parameter`; and one more item. */
bool iol_store_has_room(const iol_tester_store *store, const iol_parameter *parameter,
                        size_t length, bool item);

/* Readable and writable, with a length of 0. */
iol_parameter *iol_store_add(iol_tester_store *store, uint16_t index, uint8_t kind, uint8_t type);
void iol_store_delete(iol_tester_store *store, iol_parameter *parameter);

/* Puts zeros in at octet `at` of the value and its default; a negative count takes octets out. */
void iol_store_resize(iol_tester_store *store, iol_parameter *parameter, size_t at, int count);

/* Replaces the item of the same subindex, if there is one. */
void iol_store_put_item(iol_tester_store *store, iol_parameter *parameter, iol_parameter_item item,
                        uint8_t type);

/* To a parameter's or an item's ranges, unless it is among them. False if there is no room. */
bool iol_store_add_range(iol_tester_store *store, const iol_range **ranges, uint16_t *count,
                         iol_range range);

#endif

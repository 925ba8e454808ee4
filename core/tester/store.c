#include "core/tester/store.h"

#include <string.h>

static size_t image_capacity(const iol_tester_store *store) {
    return store->shares * IOL_STORE_IMAGE_PER_SHARE;
}

void iol_store_init(iol_tester_store *store, void *memory, size_t shares) {
    store->shares = shares;
    store->ranges = memory;
    store->table = (iol_parameter *)(store->ranges + shares);
    store->items = (iol_parameter_item *)(store->table + shares);
    store->types = (uint8_t *)(store->items + shares);
    store->item_types = store->types + shares;
    store->defaults = store->item_types + shares;
}

void iol_store_clear(iol_tester_store *store) {
    store->item_count = store->range_count = 0;
    memset(store->defaults, 0, sizeof(iol_image_header));
    store->config = (iol_parameters_config){.table = store->table,
                                            .image_size = sizeof(iol_image_header),
                                            .defaults = store->defaults,
                                            .values = store->defaults + image_capacity(store),
                                            .staged = store->defaults + 2 * image_capacity(store)};
}

iol_parameter *iol_store_find(const iol_tester_store *store, uint16_t index) {
    for (size_t i = 0; i < store->config.count; i++) {
        if (store->table[i].index == index) {
            return &store->table[i];
        }
    }
    return NULL;
}

static size_t item_count(const iol_parameter *parameter) {
    return parameter->kind == IOL_KIND_ITEMS ? parameter->count : 0;
}

/* Where its items are in the pool, or will be. */
static size_t first_item(const iol_tester_store *store, const iol_parameter *parameter) {
    return item_count(parameter) ? (size_t)(parameter->items - store->items) : store->item_count;
}

iol_parameter_item *iol_store_find_item(const iol_tester_store *store,
                                        const iol_parameter *parameter, uint8_t subindex) {
    iol_parameter_item *items = store->items + first_item(store, parameter);
    for (size_t i = 0; i < item_count(parameter); i++) {
        if ((unsigned)(subindex - items[i].subindex) <= items[i].repeats) {
            return &items[i];
        }
    }
    return NULL;
}

bool iol_store_has_room(const iol_tester_store *store, const iol_parameter *parameter,
                        size_t length, bool item) {
    size_t others = (size_t)store->config.image_size - (parameter ? parameter->length : 0U);
    return (parameter || store->config.count < store->shares) &&
           store->item_count + item <= store->shares && others + length <= image_capacity(store);
}

/* In a pool of `used` elements, opens a gap of `count` at `at`, or closes one of `-count`. */
static void splice(void *pool, size_t size, size_t used, size_t at, ptrdiff_t count) {
    uint8_t *octets = pool;
    size_t from = count < 0 ? at + (size_t)-count : at;
    size_t to = count < 0 ? at : at + (size_t)count;
    memmove(octets + to * size, octets + from * size, (used - from) * size);
    if (count > 0) {
        memset(octets + at * size, 0, (size_t)count * size);
    }
}

static void splice_ranges(iol_tester_store *store, size_t at, ptrdiff_t count) {
    const iol_range *moved = store->ranges + at + (count < 0 ? -count : 0);
    splice(store->ranges, sizeof *store->ranges, store->range_count, at, count);
    store->range_count += (size_t)count;
    for (iol_parameter *p = store->table; p < store->table + store->config.count; p++) {
        if (p->kind != IOL_KIND_ITEMS && p->count > 0 && p->ranges >= moved) {
            p->ranges += count;
        }
    }
    for (iol_parameter_item *item = store->items; item < store->items + store->item_count; item++) {
        if (item->range_count > 0 && item->ranges >= moved) {
            item->ranges += count;
        }
    }
}

static void splice_items(iol_tester_store *store, size_t at, ptrdiff_t count) {
    const iol_parameter_item *moved = store->items + at + (count < 0 ? -count : 0);
    splice(store->items, sizeof *store->items, store->item_count, at, count);
    splice(store->item_types, 1, store->item_count, at, count);
    store->item_count += (size_t)count;
    for (iol_parameter *p = store->table; p < store->table + store->config.count; p++) {
        if (item_count(p) > 0 && p->items >= moved) {
            p->items += count;
        }
    }
}

static void drop_ranges(iol_tester_store *store, const iol_range *ranges, uint16_t count) {
    if (count > 0) {
        splice_ranges(store, (size_t)(ranges - store->ranges), -count);
    }
}

bool iol_store_add_range(iol_tester_store *store, const iol_range **ranges, uint16_t *count,
                         iol_range range) {
    size_t first = *count > 0 ? (size_t)(*ranges - store->ranges) : store->range_count;
    for (size_t i = first; i < first + *count; i++) {
        if (store->ranges[i].min == range.min && store->ranges[i].max == range.max) {
            return true;
        }
    }
    if (store->range_count == store->shares) {
        return false;
    }
    splice_ranges(store, first + *count, 1);
    store->ranges[first + (*count)++] = range;
    *ranges = store->ranges + first;
    return true;
}

void iol_store_put_item(iol_tester_store *store, iol_parameter *parameter, iol_parameter_item item,
                        uint8_t type) {
    iol_parameter_item *place = iol_store_find_item(store, parameter, item.subindex);
    if (place) {
        drop_ranges(store, place->ranges, place->range_count);
    } else {
        size_t first = first_item(store, parameter);
        splice_items(store, first + parameter->count, 1);
        parameter->items = store->items + first;
        place = store->items + first + parameter->count++;
    }
    *place = item;
    store->item_types[place - store->items] = type;
}

void iol_store_resize(iol_tester_store *store, iol_parameter *parameter, size_t at, int count) {
    iol_parameters_config *config = &store->config;
    void *const images[] = {store->defaults, config->values, config->staged};
    for (size_t i = 0; i < sizeof images / sizeof *images; i++) {
        splice(images[i], 1, config->image_size, parameter->offset + at, count);
    }
    config->image_size = (uint16_t)(config->image_size + count);
    parameter->length = (uint8_t)(parameter->length + count);
    /* The values lie in the order of the table. */
    while (++parameter < store->table + config->count) {
        parameter->offset = (uint16_t)(parameter->offset + count);
    }
}

iol_parameter *iol_store_add(iol_tester_store *store, uint16_t index, uint8_t kind, uint8_t type) {
    size_t i = store->config.count++;
    store->types[i] = type;
    store->table[i] = (iol_parameter){
        .index = index, .offset = store->config.image_size, .kind = kind, .flags = IOL_READ_WRITE};
    return &store->table[i];
}

void iol_store_delete(iol_tester_store *store, iol_parameter *parameter) {
    size_t i = (size_t)(parameter - store->table);
    size_t items = item_count(parameter);
    if (parameter->kind != IOL_KIND_ITEMS) {
        drop_ranges(store, parameter->ranges, parameter->count);
    }
    for (size_t k = 0; k < items; k++) {
        drop_ranges(store, parameter->items[k].ranges, parameter->items[k].range_count);
    }
    if (items > 0) {
        splice_items(store, first_item(store, parameter), -(ptrdiff_t)items);
    }
    iol_store_resize(store, parameter, 0, -parameter->length);
    splice(store->table, sizeof *store->table, store->config.count, i, -1);
    splice(store->types, 1, store->config.count, i, -1);
    store->config.count--;
}

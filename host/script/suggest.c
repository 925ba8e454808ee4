#include "host/script/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define LETTERS_PER_SLIP 4
#define SHORTEST_PART 4

static bool is_same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* How many letters must be added, dropped, changed or swapped. */
static size_t slips_between(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[IOL_NAME_SIZE][IOL_NAME_SIZE];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + !is_same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && is_same(a[i - 1], b[j - 2]) && is_same(a[i - 2], b[j - 1])) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a_length][b_length];
}

void iol_suggestion_offer(iol_suggestion *suggestion, const char *name) {
    const char *typed = suggestion->typed;
    size_t typed_length = strlen(typed);
    size_t name_length = strlen(name);
    if (typed_length >= IOL_NAME_SIZE || name_length >= IOL_NAME_SIZE) {
        return;
    }
    size_t distance = slips_between(typed, typed_length, name, name_length);
    bool is_part = least(typed_length, name_length) >= SHORTEST_PART &&
                   (strcasestr(name, typed) || strcasestr(typed, name));
    bool is_near = is_part || distance <= (typed_length + 1) / LETTERS_PER_SLIP;
    if (is_near && (!*suggestion->best || distance < suggestion->distance)) {
        suggestion->distance = distance;
        snprintf(suggestion->best, sizeof suggestion->best, "%s", name);
    }
}

/* The function table, without its texts. */
#include <iolab/tester.h>

#define VALUE_ROW(symbol, id, name, format, width, min, max, ...)                                  \
    [IOL_VAL_##symbol] = {min, max, id, IOL_FORMAT_##format, width},

static const iol_tester_value values[IOL_VAL_END] = {IOL_TESTER_VALUES(VALUE_ROW)};

#define R(symbol) {IOL_VAL_##symbol, IOL_ACCESS_R},
#define W(symbol) {IOL_VAL_##symbol, IOL_ACCESS_W},
#define RW(symbol) {IOL_VAL_##symbol, IOL_ACCESS_RW},
#define NEED(symbol) {IOL_VAL_##symbol, IOL_ACCESS_W | IOL_ACCESS_NEEDED},
#define NEED_RW(symbol) {IOL_VAL_##symbol, IOL_ACCESS_RW | IOL_ACCESS_NEEDED},
#define KEY(symbol) {IOL_VAL_##symbol, IOL_ACCESS_RW | IOL_ACCESS_KEY | IOL_ACCESS_NEEDED},
#define OPTIONAL_KEY(symbol) {IOL_VAL_##symbol, IOL_ACCESS_RW | IOL_ACCESS_KEY},

// NOLINTBEGIN(bugprone-macro-parentheses): `uses` is a row of initializers
#define USES(symbol, pid, fctid, name, group, access, uses, help)                                  \
    static const iol_tester_use uses_##symbol[] = {uses{IOL_VAL_NONE, 0}};
// NOLINTEND(bugprone-macro-parentheses)
IOL_TESTER_FUNCTIONS(USES)

#define FUNCTION_ROW(symbol, pid, fctid, name, group, access, uses, help)                          \
    {uses_##symbol, IOL_FCT_##symbol, IOL_GROUP_##group, IOL_ACCESS_##access},

static const iol_tester_function functions[] = {IOL_TESTER_FUNCTIONS(FUNCTION_ROW)};

#define FUNCTION_COUNT (sizeof functions / sizeof *functions)

const iol_tester_value *iol_tester_value_of(iol_val value) {
    return &values[value];
}

const iol_tester_function *iol_tester_functions(size_t *count) {
    *count = FUNCTION_COUNT;
    return functions;
}

const iol_tester_function *iol_tester_function_of(unsigned code) {
    for (size_t i = 0; i < FUNCTION_COUNT; i++) {
        if (functions[i].code == code) {
            return &functions[i];
        }
    }
    return NULL;
}

unsigned iol_tester_access_of(const iol_tester_function *function, iol_val value) {
    const iol_tester_use *use = function->uses;
    while (use->value != IOL_VAL_NONE && use->value != value) {
        use++;
    }
    return use->access;
}

/* Every item of every real file, and our tables against the official definitions. */
#include <math.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/iodd/values.h"
#include "host/xml/xml.h"
#include "tests/host/iodd/fixtures.h"
#include "tests/support/vendors.h"

#define ROUNDS 4

static uint8_t random_octet(void) {
    static uint32_t seed = 1;
    seed = seed * 1664525 + 1013904223;
    return (uint8_t)(seed >> 24);
}

/* Through the scaled number, as a client of the JSON would send it back. */
static void assert_round_trip(const iol_iodd_variable *variable, const iol_iodd_value *value,
                              const uint8_t *image) {
    const iol_iodd_item *item = value->item;
    if (item->type.kind > IOL_IODD_FLOAT32 || item->type.bits > 32 || !isfinite(value->value)) {
        return;
    }
    char text[IOL_IODD_NUMBER_SIZE];
    snprintf(text, sizeof text, "%.15g %s", value->value, value->unit);
    uint8_t copy[IOL_MAX_ISDU_DATA];
    memcpy(copy, image, variable->length);
    iol_error error = {0};
    if (!iol_iodd_set(variable, item->subindex, text, NULL, copy, &error) ||
        memcmp(copy, image, variable->length) != 0) {
        fail_msg("%s.%u: %s %s", variable->id, item->subindex, text, error.message);
    }
}

static void check_variable(const iol_iodd_variable *variable) {
    if ((variable->access & IOL_IODD_READ) && variable->index != IOL_INDEX_PAGE_1) {
        assert_int_equal(
            iol_iodd_validate(variable, 0, variable->default_octets, variable->default_length),
            IOL_ISDU_OK);
    }
    for (int round = 0; round < ROUNDS; round++) {
        uint8_t image[IOL_MAX_ISDU_DATA];
        for (size_t i = 0; i < sizeof image; i++) {
            image[i] = random_octet();
        }
        if (!variable->packed && variable->kind <= IOL_IODD_INTEGER) {
            iol_iodd_set_number(variable, 0, (int8_t)image[0] * (double)image[1], NULL, image,
                                NULL);
        }
        iol_iodd_values *values = iol_iodd_decode(variable, 0, image, variable->length, NULL, NULL);
        require(values);
        for (size_t i = 0; i < values->count; i++) {
            assert_round_trip(variable, &values->values[i], image);
        }
        iol_iodd_free_values(values);
    }
}

static void check_device(void *user, const iol_iodd *iodd) {
    (void)user;
    iol_layout layout;
    assert_true(iol_operate_layout(&iodd->identity, &layout));
    for (size_t i = 0; i < iodd->variable_count; i++) {
        assert_ptr_equal(must_find(iodd, iodd->variables[i].id).variable, &iodd->variables[i]);
        check_variable(&iodd->variables[i]);
    }
    const iol_iodd_variable *directions[] = {iodd->pd_in, iodd->pd_out};
    for (size_t i = 0; i < IOL_COUNT(directions); i++) {
        for (size_t j = 0; directions[i] && j < directions[i]->layout_count; j++) {
            check_variable(&directions[i]->layouts[j]);
        }
    }
}

TEST(scaled_values_return_to_the_same_bits) {
    for_each_vendor_iodd(check_device, NULL);
}

TEST(unit_symbols_are_the_official_ones) {
    const char *radian_sign = "\u33AD"; /* which few fonts have, and which we spell out */
    iol_xml xml;
    require(
        iol_xml_read(&xml, data_path("standards/iodd/IODD-StandardUnitDefinitions1.1.xml"), NULL));
    const xmlNode *collection = iol_xml_child(xml.root, "UnitCollection");
    assert_true(iol_xml_count(collection, "Unit") > 600);
    IOL_XML_EACH (unit, collection, "Unit") {
        uint64_t code = 0;
        require(iol_parse_unsigned(iol_xml_attribute(unit, "code"), UINT16_MAX, &code, NULL));
        const char *official = iol_xml_attribute(unit, "abbr");
        bool radians = strncmp(official, radian_sign, strlen(radian_sign)) == 0;
        char expected[IOL_IODD_NUMBER_SIZE];
        snprintf(expected, sizeof expected, "%s%s", radians ? "rad" : "",
                 official + (radians ? strlen(radian_sign) : 0));
        assert_string_equal(iol_iodd_unit_symbol((uint16_t)code), expected);
    }
    iol_xml_free(&xml);
}

int main(void) {
    need_data();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scaled_values_return_to_the_same_bits),
        cmocka_unit_test(unit_symbols_are_the_official_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

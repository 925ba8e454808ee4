#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "host/base/file.h"
#include "tests/host/iodd/fixtures.h"

static iol_iodd *types;
static iol_iodd *tank;
static iol_error error;

static void assert_default(const char *name, const char *hex, bool from_file) {
    const iol_iodd_variable *variable = must_find(types, name).variable;
    assert_octets(variable->default_octets, variable->default_length, hex);
    assert_int_equal(variable->has_default, from_file);
}

static const char *address_of(const iol_iodd *iodd, const char *name) {
    static char text[sizeof "65535.255"];
    iol_iodd_parameter found;
    if (!iol_iodd_find(iodd, name, &found, &error)) {
        return error.message;
    }
    snprintf(text, sizeof text, "%u.%u", found.index, found.subindex);
    return text;
}

TEST(defaults_are_ready_for_the_wire) {
    assert_int_equal(types->finding_count, 0);
    assert_default("0", "0000 0a 09 11 82 00 ffff 000002 00000000", false);
    assert_default("1", "07000000 00000000 0000 1234 00000000", true);
    assert_default("Vendor Name", "696f6c61", false);
    assert_default("Text", "616220", true);
    assert_default("Array", "7fff", true);
    assert_default("Mixed", "000000 0002", false);
    assert_default("Gaps", "fd", false);
    assert_false(must_find(types, "V_Page").variable->subindex_access);
}

TEST(parameters_are_found_as_users_type_them) {
    static const char *const cases[][2] = {
        {"24", "24.0"},
        {"0x50.0x2", "80.2"},
        {"999.9", "999.9"},
        {"V_TankHeight", "65.0"},
        {" tank HEIGHT ", "65.0"},
        {"application-specific_tag", "24.0"},
        {"switch points.low", "80.2"},
        {"SwitchPoints.1", "80.1"},
        {"80.High", "80.1"},
        {"Volume Table[3]", "82.3"},
        {"Driver", "81.2"},
        {"System Command", "2.0"},
        {"65536", "\"65536\" is past index 65535 or subindex 255"},
        {"", "Tank Sensor has no parameter \"\""},
    };
    for (size_t i = 0; i < IOL_COUNT(cases); i++) {
        assert_string_equal(address_of(tank, cases[i][0]), cases[i][1]);
    }
    assert_string_equal(address_of(types, "üBERGRÖße"), "75.1");
    assert_string_equal(address_of(types, "Mixed.same"), "75.2");
    assert_contains(address_of(types, "same"), "ambiguous; it could be 76 (V_Gaps), 77 (V_Mode)");

    iol_iodd_parameter found;
    assert_true(iol_iodd_find_item(tank->pd_in, "temperature", NULL, &found, &error));
    assert_int_equal(found.subindex, 2);
    assert_false(iol_iodd_find_item(tank->pd_in, "5", NULL, &found, &error));
    assert_false(iol_iodd_find_item(tank->pd_in, "Pump", NULL, &found, &error));
    assert_contains(error.message, "it has 1 \"Level\", 2 \"Temperature\"");
}

TEST(menus_have_roles_conditions_and_buttons) {
    const iol_iodd_menu *observer = tank->role_menus[IOL_IODD_OBSERVER][IOL_IODD_PARAMETERS];
    const iol_iodd_menu *specialist = tank->role_menus[IOL_IODD_SPECIALIST][IOL_IODD_PARAMETERS];
    assert_int_equal(observer->entries[0].access, IOL_IODD_READ);
    assert_int_equal(specialist->entries[0].access, IOL_IODD_READ_WRITE);
    assert_true(iol_iodd_holds(&specialist->entries[1].condition, NULL));
    assert_false(iol_iodd_holds(&specialist->entries[2].condition, NULL));
    const iol_iodd_entry *teach = &specialist->entries[5].menu->entries[2];
    assert_true(teach->button);
    assert_int_equal(teach->button_value.u, 160);
    assert_int_equal(tank->condition_variable_count, 1);
    assert_string_equal(tank->condition_variables[0]->id, "V_LevelUnit");
}

TEST(codes_have_the_vendors_names_or_the_standards) {
    iol_event from_port = {0x1800, IOL_EVENT_FROM_MASTER};
    assert_string_equal(iol_iodd_event_name(tank, (iol_event){.code = 0x1800}), "Echo lost");
    assert_string_equal(iol_iodd_event_name(tank, from_port), iol_event_name(from_port));
    assert_string_equal(iol_iodd_error_name(tank, 0x8101), "No echo to teach");
    assert_string_equal(iol_iodd_error_name(types, 0x8011), iol_isdu_error_name(0x8011));
    assert_null(iol_iodd_error_name(tank, 0x8102));
}

TEST(pictures_come_only_from_beside_the_file) {
    size_t size = 0;
    char *logo = iol_iodd_picture(tank, tank->vendor_logo, &size, &error);
    require(logo);
    assert_memory_equal(logo, "\x89PNG", 4);
    free(logo);

    char *content = iol_file_read(TANK_IODD, IOL_MEGABYTE, &size, &error);
    require(content);
    iol_iodd *uploaded = iol_iodd_load_memory(TANK_IODD, content, size, "de", &error);
    require(uploaded);
    assert_string_equal(uploaded->device_name, "Tanksensor");
    const char *copy = scratch_file("tank.xml", content, size);
    assert_null(iol_iodd_picture(uploaded, uploaded->vendor_logo, &size, &error));
    iol_iodd_free(uploaded);
    free(content);

    scratch_file("IOLAB-LOGO.PNG", "logo", 4);
    const char *other = scratch_file("other.png", "other", 5);
    require(symlink(other, scratch_path("iolab-TankSensor-pic.png")) == 0);
    iol_iodd *copied = must_load(copy, NULL);
    logo = iol_iodd_picture(copied, "iolab-logo.png", &size, &error);
    assert_string_equal(logo, "logo");
    free(logo);
    const char *denied[] = {"other.png", "iolab-TankSensor-pic.png", "tank.xml", "", other};
    for (size_t i = 0; i < IOL_COUNT(denied); i++) {
        assert_null(iol_iodd_picture(copied, denied[i], &size, &error));
    }
    iol_iodd_free(copied);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_ready_for_the_wire),
        cmocka_unit_test(parameters_are_found_as_users_type_them),
        cmocka_unit_test(menus_have_roles_conditions_and_buttons),
        cmocka_unit_test(codes_have_the_vendors_names_or_the_standards),
        cmocka_unit_test(pictures_come_only_from_beside_the_file),
    };
    types = must_load(TYPES_IODD, NULL);
    tank = must_load(TANK_IODD, NULL);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    iol_iodd_free(types);
    iol_iodd_free(tank);
    return failures;
}

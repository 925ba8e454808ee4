#include "host/script/vocabulary.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "host/base/arena.h"

#define EXPECT "Expect"
#define LONGEST_NAME 200
#define LONGEST_PATH 1000

/* ---- The runner's own elements ---- */

static const iol_tester_choice port_states[] = {{"NO_DEVICE", IOL_PORT_NO_DEVICE},
                                                {"DEACTIVATED", IOL_PORT_DEACTIVATED},
                                                {"PORT_DIAG", IOL_PORT_DIAG},
                                                {"PREOPERATE", IOL_PORT_PREOPERATE},
                                                {"OPERATE", IOL_PORT_OPERATE},
                                                {"DI", IOL_PORT_DI},
                                                {"DO", IOL_PORT_DO},
                                                {"POWER_OFF", IOL_PORT_POWER_OFF},
                                                {"NOT_AVAILABLE", IOL_PORT_NOT_AVAILABLE},
                                                {NULL, 0}};

static const iol_tester_choice port_modes[] = {{"Autostart", IOL_MODE_AUTOSTART},
                                               {"Manual", IOL_MODE_MANUAL},
                                               {"DI", IOL_MODE_DI},
                                               {"DO", IOL_MODE_DO},
                                               {"Deactivated", IOL_MODE_DEACTIVATED},
                                               {NULL, 0}};

static const iol_tester_choice validations[] = {{"NoCheck", IOL_NO_CHECK},
                                                {"Compatible1.0", IOL_COMPATIBLE_1_0},
                                                {"Compatible1.1", IOL_COMPATIBLE_1_1},
                                                {"BackupAndRestore", IOL_BACKUP_AND_RESTORE},
                                                {"Restore", IOL_RESTORE},
                                                {NULL, 0}};

static const iol_tester_choice forever[] = {{"Forever", -1}, {NULL, 0}};

/* clang-format off */
#define ROW(symbol, how, text) {.key = IOL_VAL_##symbol, .role = IOL_ROLE_##how, .help = (text)}
#define OWN(symbol, how, title, text, ...) \
    {.key = IOL_KEY_##symbol, .role = IOL_ROLE_##how, .help = (text), .name = (title), __VA_ARGS__}
#define A_TIME .like = IOL_VAL_TIME
#define A_TEXT(longest) .format = IOL_FORMAT_TEXT, .max = (longest)
#define ONE_OF(list) .format = IOL_FORMAT_CHOICE, .choices = (list)

#define DEVICE OWN(DEVICE, OPTIONAL, "Device", "The ID of the test device that is meant.", .min = 1, .max = IOL_CONTROL_MAX_ID)
#define NAME OWN(NAME, OPTIONAL, "Name", "What the report calls it.", A_TEXT(LONGEST_NAME))
#define WITHIN OWN(WITHIN, OPTIONAL, "Within", "It may take so long to come true.", A_TIME)
#define FOR OWN(FOR, OPTIONAL, "For", "It must stay true for so long.", A_TIME)
#define ADDRESS ROW(INDEX, NEEDED, NULL), ROW(SUBINDEX, OPTIONAL, NULL)
#define REFUSAL ROW(ERROR, EXPECTED, "The error with which it must end.")
#define AN_EVENT \
    ROW(EVENT_CODE, EXPECTED, NULL), ROW(EVENT_MODE, EXPECTED, "Any if left out."), \
    ROW(EVENT_TYPE, EXPECTED, "Any if left out."), ROW(INSTANCE, EXPECTED, "Any if left out."), \
    ROW(EVENT_SOURCE, EXPECTED, "Master for a port event. Any if left out.")
#define ATTRIBUTES(...) (const iol_attribute[]){__VA_ARGS__, {0}}

static const struct own_element {
    const char *name;
    iol_action action;
    const char *help;
    const char *example;
    const iol_attribute *attributes;
} own_elements[] = {
    {"Wait", IOL_DO_WAIT, "Lets time pass.", "<Wait Time=\"500ms\"/>", ATTRIBUTES(ROW(TIME, NEEDED, NULL))},
    {"Repeat", IOL_DO_JUMP,
     "With commands inside, runs them Times times, or For so long. Without, jumps to CommandIndex, back or ahead, Counter times; then it goes on, and counts anew when it is next reached.",
     "<Repeat Times=\"10\">\n  <Wait Time=\"1s\"/>\n</Repeat>",
     ATTRIBUTES(OWN(TIMES, OPTIONAL, "Times", "How often the commands inside run in all.", .min = 1, .max = INT32_MAX, .choices = forever),
                OWN(FOR, OPTIONAL, "For", "No new pass begins after so long.", A_TIME),
                ROW(COMMAND_INDEX, OPTIONAL, NULL), ROW(COUNTER, OPTIONAL, NULL), DEVICE)},
    {"Test", IOL_DO_TEST, "Makes one case in the report of the commands inside. It begins as ClearHistory does, at all ports.",
     "<Test Name=\"starts up\">\n  <ExpectPort State=\"OPERATE\" Within=\"1s\"/>\n</Test>", ATTRIBUTES(NAME, DEVICE)},
    {"Log", IOL_DO_LOG, "Writes a line to the log.", "<Log Text=\"now the overload\"/>", ATTRIBUTES(ROW(TEXT, NEEDED, "The line."))},

    {"ConfigurePort", IOL_DO_CONFIGURE_PORT, "Configures the master's port, which restarts and drops its backup.",
     "<ConfigurePort Mode=\"Manual\" CycleTime=\"2.3ms\"/>",
     ATTRIBUTES(OWN(PORT_MODE, OPTIONAL, "Mode", "Manual if left out.", ONE_OF(port_modes)),
                OWN(VALIDATION, OPTIONAL, "Validation", "What Manual checks, and whether it uses Data Storage. NoCheck if left out.", ONE_OF(validations)),
                OWN(CYCLE_TIME, OPTIONAL, "CycleTime", "Up to 132.8ms. The device's shortest if left out.", A_TIME),
                ROW(VENDOR_ID, OPTIONAL, "For the validation."), ROW(DEVICE_ID, OPTIONAL, "For the validation."),
                OWN(SERIAL_NUMBER, OPTIONAL, "SerialNumber", "For the validation: only this very device will do.", A_TEXT(IOL_MAX_SERIAL_NUMBER)), DEVICE)},
    {"MasterRead", IOL_DO_READ, "The master reads a parameter, for the log.", "<MasterRead Index=\"21\"/>", ATTRIBUTES(ADDRESS, REFUSAL, NAME, DEVICE)},
    {"MasterWrite", IOL_DO_WRITE, "The master writes a parameter: Data, Text, Real, or Value with Length.", "<MasterWrite Index=\"64\" Value=\"500\" Length=\"2\"/>",
     ATTRIBUTES(ADDRESS, ROW(DATA, OPTIONAL, NULL), ROW(TEXT, OPTIONAL, NULL), ROW(REAL, OPTIONAL, NULL), ROW(VALUE, OPTIONAL, "A whole number."),
                ROW(LENGTH, OPTIONAL, "Of Value: 1 to 8."), REFUSAL, NAME, DEVICE)},
    {"MasterOutputs", IOL_DO_SET_OUTPUTS, "Sets the master's output data. In mode DO, bit 0 is the level.", "<MasterOutputs Data=\"01 02\"/>",
     ATTRIBUTES(ROW(PROCESS_DATA, OPTIONAL, NULL), ROW(VALID, OPTIONAL, "Whether they are declared valid; true if left out."), DEVICE)},
    {"MasterPower", IOL_DO_SWITCH_POWER, "Switches the port's supply: on or off with Enabled, or off for a Time.", "<MasterPower Time=\"500ms\"/>",
     ATTRIBUTES(ROW(ENABLED, OPTIONAL, NULL), ROW(TIME, OPTIONAL, "1ms to 65s. The script goes on meanwhile."), DEVICE)},
    {"ClearHistory", IOL_DO_CLEAR_HISTORY, "Forgets the port's events so far, and counts Retries and Losses from 0.", "<ClearHistory/>", ATTRIBUTES(DEVICE)},

    {"ExpectPort", IOL_DO_EXPECT_PORT, "Expects something of the master's port.", "<ExpectPort State=\"OPERATE\" Within=\"1s\"/>",
     ATTRIBUTES(OWN(PORT_STATE, EXPECTED, "State", "The port's state.", ONE_OF(port_states)),
                ROW(BAUDRATE, EXPECTED, NULL), ROW(IOLINK_VERSION, EXPECTED, NULL), ROW(VENDOR_ID, EXPECTED, NULL), ROW(DEVICE_ID, EXPECTED, NULL),
                ROW(FRAME_TYPE, EXPECTED, "The M-sequence type in use."), OWN(CYCLE_TIME, EXPECTED, "CycleTime", "The cycle time in use.", A_TIME),
                OWN(RETRIES, EXPECTED, "Retries", "Repeated messages, since the history was cleared.", .max = UINT32_MAX),
                OWN(LOSSES, EXPECTED, "Losses", "Losses of communication, since the history was cleared.", .max = UINT32_MAX), WITHIN, FOR, NAME, DEVICE)},
    {"ExpectValue", IOL_DO_EXPECT_VALUE, "The master reads a parameter and expects its value.", "<ExpectValue Index=\"64\" Value=\"500\"/>",
     ATTRIBUTES(ADDRESS, ROW(DATA, EXPECTED, NULL), ROW(TEXT, EXPECTED, NULL), ROW(REAL, EXPECTED, NULL),
                ROW(VALUE, EXPECTED, "A whole number. It is read as signed if a negative one is named."), REFUSAL, WITHIN, FOR, NAME, DEVICE)},
    {"ExpectProcessData", IOL_DO_EXPECT_INPUTS, "Expects input data at the master. In mode DI, bit 0 is the level.", "<ExpectProcessData Data=\"12 34\" Valid=\"true\" Within=\"10ms\"/>",
     ATTRIBUTES(ROW(PROCESS_DATA, EXPECTED, "All of the input data."), OWN(MASK, OPTIONAL, "Mask", "The bits of Data that count.", .like = IOL_VAL_PROCESS_DATA),
                ROW(VALUE, EXPECTED, "All of it as one number."), ROW(VALID, EXPECTED, NULL), WITHIN, FOR, NAME, DEVICE)},
    {"ExpectEvent", IOL_DO_EXPECT_EVENT, "Expects that the master has reported an event, and takes it out of the history.", "<ExpectEvent Code=\"0x4210\" Mode=\"Appears\" Within=\"100ms\"/>",
     ATTRIBUTES(AN_EVENT, WITHIN, NAME, DEVICE)},
    {"ExpectNoEvent", IOL_DO_EXPECT_NO_EVENT, "Expects that the history has no such event.", "<ExpectNoEvent For=\"1s\"/>",
     ATTRIBUTES(AN_EVENT, FOR, NAME, DEVICE)},

    {"LoadIODD", IOL_DO_LOAD_IODD, "Makes the test device the device that an IODD describes.", "<LoadIODD File=\"sensor.zip\"/>",
     ATTRIBUTES(OWN(FILE, NEEDED, "File", "The XML file, the zip or the folder, from the script's folder.", A_TEXT(LONGEST_PATH)), DEVICE)},
};

static const iol_attribute *const of_every_call = ATTRIBUTES(DEVICE);
static const iol_attribute *const of_every_expectation = ATTRIBUTES(WITHIN, FOR, NAME, DEVICE);
/* clang-format on */

static void add_attribute(iol_element *element, iol_attribute attribute) {
    if (element->attribute_count < IOL_MAX_ATTRIBUTES) {
        element->attributes[element->attribute_count++] = iol_attribute_complete(attribute);
    }
}

static void add_attributes(iol_element *element, const iol_attribute *attributes) {
    for (; attributes->key; attributes++) {
        add_attribute(element, *attributes);
    }
}

static void make_own(const struct own_element *own, iol_element *element) {
    const char *group = iol_action_needs_master(own->action) ? "Master" : "Course";
    *element = (iol_element){
        .action = own->action,
        .group = own->action == IOL_DO_LOAD_IODD ? iol_tester_group_name(IOL_GROUP_GENERAL) : group,
        .help = own->help,
        .example = own->example};
    snprintf(element->name, sizeof element->name, "%s", own->name);
    add_attributes(element, own->attributes);
}

static const struct own_element *find_own(const char *name) {
    for (size_t i = 0; i < IOL_COUNT(own_elements); i++) {
        if (strcasecmp(own_elements[i].name, name) == 0) {
            return &own_elements[i];
        }
    }
    return NULL;
}

/* ---- Elements from the table: each function may be written, read and expected ---- */

typedef enum manner {
    WRITING,
    READING,
    EXPECTING,
    MANNERS
} manner;

static const char *usual_prefix(const iol_tester_function *function, manner how) {
    if (how != WRITING) {
        return how == READING ? "Get" : EXPECT;
    }
    if (function->code == IOL_FCT_INDEX || function->code == IOL_FCT_SUBINDEX) {
        return "Create";
    }
    bool is_verb = function->access == IOL_ACCESS_W || function->code == IOL_FCT_ADD_COMPATIBLE ||
                   function->group == IOL_GROUP_FAULTS || function->group == IOL_GROUP_EVENTS;
    return is_verb ? "" : "Set";
}

static iol_role role_of(unsigned access, manner how) {
    if (how == WRITING || access & IOL_ACCESS_KEY) {
        return access & IOL_ACCESS_NEEDED ? IOL_ROLE_NEEDED : IOL_ROLE_OPTIONAL;
    }
    return how == READING ? IOL_ROLE_ASKED : IOL_ROLE_EXPECTED;
}

/* False where the function does not allow it, or where one of the runner's own has the name. */
static bool derive(const iol_tester_function *function, manner how, iol_element *element) {
    unsigned direction = how == WRITING ? IOL_ACCESS_W : IOL_ACCESS_R;
    *element = (iol_element){.action = how == EXPECTING ? IOL_DO_EXPECT_ANSWER : IOL_DO_CALL,
                             .group = iol_tester_group_name(function->group),
                             .help = iol_tester_function_help(function),
                             .function = function,
                             .form = how == WRITING ? IOL_FORM_WRITE : IOL_FORM_READ};
    snprintf(element->name, sizeof element->name, "%s%s", usual_prefix(function, how),
             iol_tester_function_name(function));
    for (const iol_tester_use *use = function->uses; use->value; use++) {
        if (use->access & direction) {
            add_attribute(element,
                          (iol_attribute){.key = use->value, .role = role_of(use->access, how)});
        }
    }
    add_attributes(element, how == EXPECTING ? of_every_expectation : of_every_call);
    return function->access & direction && !find_own(element->name);
}

bool iol_element_next(size_t *cursor, iol_element *element) {
    if (*cursor < IOL_COUNT(own_elements)) {
        make_own(&own_elements[(*cursor)++], element);
        return true;
    }
    size_t count = 0;
    const iol_tester_function *functions = iol_tester_functions(&count);
    for (size_t at; (at = (*cursor)++ - IOL_COUNT(own_elements)) < count * MANNERS;) {
        if (derive(&functions[at / MANNERS], (manner)(at % MANNERS), element)) {
            return true;
        }
    }
    return false;
}

bool iol_element_find(const char *name, iol_element *element) {
    iol_tester_form form = IOL_FORM_WRITE;
    bool expects = strncasecmp(name, EXPECT, strlen(EXPECT)) == 0;
    const char *rest = expects ? name + strlen(EXPECT) : name;
    const iol_tester_function *function = iol_tester_function_named(rest, &form);
    bool steers = function && IOL_FCT_PID(function->code) == IOL_PID_SCRIPT && !expects &&
                  form == IOL_FORM_WRITE;
    const struct own_element *own = find_own(steers ? iol_tester_function_name(function) : name);
    if (own) {
        make_own(own, element);
        return true;
    }
    manner how = form == IOL_FORM_READ ? READING : WRITING;
    return function && derive(function, expects ? EXPECTING : how, element);
}

const iol_attribute *iol_element_attribute(const iol_element *element, const char *name) {
    for (size_t i = 0; i < element->attribute_count; i++) {
        if (strcasecmp(element->attributes[i].name, name) == 0) {
            return &element->attributes[i];
        }
    }
    return NULL;
}

size_t iol_element_spellings(const iol_element *element,
                             char spellings[IOL_MAX_SPELLINGS][IOL_NAME_SIZE]) {
    static const char *const prefixes[][IOL_MAX_SPELLINGS + 1] = {
        [IOL_FORM_READ] = {"Get", "Read"}, [IOL_FORM_WRITE] = {"", "Set", "Write", "Create"}};
    size_t count = 0;
    memcpy(spellings[count++], element->name, IOL_NAME_SIZE);
    if (element->action != IOL_DO_CALL) {
        return count;
    }
    for (const char *const *prefix = prefixes[element->form]; *prefix; prefix++) {
        char name[IOL_NAME_SIZE];
        snprintf(name, sizeof name, "%s%s", *prefix, iol_tester_function_name(element->function));
        if (strcmp(name, element->name) != 0) {
            memcpy(spellings[count++], name, sizeof name);
        }
    }
    return count;
}

bool iol_element_is_container(const iol_element *element) {
    return element->action == IOL_DO_JUMP || element->action == IOL_DO_TEST;
}

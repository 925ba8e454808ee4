/* Clause 9.14. */
#include "core/link/data_storage.h"

#include <string.h>

#include "core/link/octets.h"
#include "host/conform/master/cases.h"

#define SET_1 (&iol_parameter_set_1)
#define SET_2 (&iol_parameter_set_2)
#define BACKS_UP iol_type_check(IOL_BACKUP_AND_RESTORE)
#define RESTORES iol_type_check(IOL_RESTORE)
#define CHECKS_ONLY iol_type_check(IOL_COMPATIBLE_1_1)

#define REACTION_NS (2 * IOL_SECOND)
#define CHECKSUM_LENGTH 4

/* ---- What the device has seen since the log was cleared ---- */

typedef enum activity {
    NOTHING = 0,
    UPLOAD = 1,
    DOWNLOAD = 2,
    BREAK = 4,
    COMMANDS = 8,
} activity;

static unsigned activities(iol_mtu *mtu) {
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    unsigned seen = NOTHING;
    bool has_asked = false;
    uint8_t begun = 0;
    bool has_moved = false;
    for (size_t i = 0; i < log->request_count; i++) {
        const iol_seen_request *request = &log->requests[i];
        if (request->index != IOL_INDEX_DATA_STORAGE) {
            has_moved |= request->write == (begun == IOL_DS_DOWNLOAD_START);
        } else if (!request->write) {
            has_asked = true;
        } else if (request->subindex == IOL_DS_COMMAND) {
            uint8_t command = request->written;
            bool whole = has_asked && has_moved;
            seen |= COMMANDS | (command == IOL_DS_BREAK ? BREAK : 0);
            seen |=
                whole && begun == IOL_DS_UPLOAD_START && command == IOL_DS_UPLOAD_END ? UPLOAD : 0;
            seen |= whole && begun == IOL_DS_DOWNLOAD_START && command == IOL_DS_DOWNLOAD_END
                        ? DOWNLOAD
                        : 0;
            begun = command;
            has_moved = false;
        }
    }
    return seen;
}

static const char *name_of(unsigned seen) {
    return seen & UPLOAD     ? "an upload"
           : seen & DOWNLOAD ? "a download"
           : seen & BREAK    ? "DS_Break"
           : seen & COMMANDS ? "a Data Storage command"
                             : "no Data Storage command";
}

static void expect_seen(iol_mtu *mtu, activity wanted) {
    unsigned seen = activities(mtu);
    iol_expect(mtu->trial, seen & wanted, name_of(wanted), "%s", name_of(seen));
}

static void expect_no(iol_mtu *mtu, activity unwanted) {
    unsigned seen = activities(mtu);
    iol_expect(mtu->trial, !(seen & unwanted),
               iol_trial_text(mtu->trial, "not %s", name_of(unwanted)), "%s", name_of(seen));
}

static void expect_active(iol_mtu *mtu, const iol_parameter_set *set) {
    for (const iol_stored_object *at = set->objects; at < set->objects + set->count; at++) {
        iol_mtu_expect_parameter(mtu, at->index, at->subindex, at->value);
    }
}

/* ---- What the master keeps ---- */

static void append(iol_backup *backup, size_t length, uint32_t value) {
    iol_put_be(backup->octets + backup->length, length, value);
    backup->length = (uint16_t)(backup->length + length);
}

/* The checksum is that of the device's present values. */
static iol_backup backup_of(iol_mtu *mtu, const iol_parameter_set *set) {
    iol_backup backup = {0};
    append(&backup, CHECKSUM_LENGTH,
           (uint32_t)iol_mtu_ask(mtu, "GetDataStorage", IOL_VAL_DS_CHECKSUM));
    append(&backup, sizeof(uint16_t), IOL_MTU_VENDOR_ID);
    append(&backup, sizeof(uint32_t), IOL_MTU_DEVICE_ID);
    append(&backup, sizeof(uint16_t), 0);
    for (const iol_stored_object *at = set->objects; at < set->objects + set->count; at++) {
        append(&backup, sizeof at->index, at->index);
        append(&backup, sizeof at->subindex, at->subindex);
        append(&backup, 1, (uint32_t)at->value.length);
        for (size_t i = 0; i < at->value.length; i++) {
            append(&backup, 1, at->value.at[i]);
        }
    }
    return backup;
}

static iol_backup stored(iol_mtu *mtu) {
    iol_backup backup = {0};
    mtu->target->read_backup(mtu, &backup);
    return backup;
}

/* The sets of the specification have no checksum of their own, so it is left out. */
static bool holds(iol_mtu *mtu, const iol_backup *backup, const iol_parameter_set *set) {
    iol_backup wanted = backup_of(mtu, set);
    return backup->length == wanted.length &&
           memcmp(backup->octets + CHECKSUM_LENGTH, wanted.octets + CHECKSUM_LENGTH,
                  wanted.length - CHECKSUM_LENGTH) == 0;
}

static void expect_stored(iol_mtu *mtu, const iol_parameter_set *set) {
    const size_t most_shown = 64;
    iol_backup backup = stored(mtu);
    iol_expect(mtu->trial, holds(mtu, &backup, set),
               iol_trial_text(mtu->trial, "SMI_DSToParServ: %s, of %u octets", set->name,
                              backup_of(mtu, set).length),
               "%u octets, from %s", backup.length,
               iol_trial_hex(mtu->trial, backup.octets,
                             backup.length < most_shown ? backup.length : most_shown));
}

static void expect_none_stored(iol_mtu *mtu) {
    static const uint8_t empty[IOL_BACKUP_HEADER];
    iol_backup backup = stored(mtu);
    iol_expect_octets(mtu->trial, "SMI_DSToParServ", backup.octets, backup.length, empty,
                      sizeof empty);
}

static uint16_t store(iol_mtu *mtu, const iol_backup *backup) {
    iol_mtu_log_clear(mtu);
    iol_trial_step(mtu->trial, "port: SMI_ParServToDS");
    return mtu->target->write_backup(mtu, backup);
}

/* ---- Shared steps ---- */

static void prepare(iol_mtu *mtu, const iol_parameter_set *set, bool flagged) {
    iol_mtu_activate_set(mtu, set);
    iol_mtu_tell(mtu, "DataStorage UploadFlag=%d", flagged);
}

static void start_with_set_1(iol_mtu *mtu, iol_port_config config) {
    prepare(mtu, SET_1, false);
    iol_eut_start(mtu, config, IOL_PORT_OPERATE);
}

static void upload_set_1(iol_mtu *mtu) {
    start_with_set_1(mtu, BACKS_UP);
    expect_stored(mtu, SET_1);
}

static void change_at_device(iol_mtu *mtu) {
    iol_mtu_log_clear(mtu);
    iol_mtu_activate_set(mtu, SET_2);
    iol_mtu_tell(mtu, "RequestUpload");
    iol_mtu_wait(mtu, REACTION_NS);
}

/* `defect` is a line for the test device, or NULL. */
static void replace_device(iol_mtu *mtu, const iol_parameter_set *set, bool flagged,
                           const char *defect) {
    iol_eut_forget_events(mtu);
    iol_mtu_set_active(mtu, false);
    iol_eut_await(mtu, IOL_PORT_NO_DEVICE);
    prepare(mtu, set, flagged);
    if (defect) {
        iol_mtu_tell(mtu, "%s", defect);
    }
    iol_mtu_log_clear(mtu);
    iol_mtu_set_active(mtu, true);
    iol_eut_await(mtu, defect ? IOL_PORT_DIAG : IOL_PORT_OPERATE);
}

/* ---- Cases ---- */

static void cleared_by_configuration(iol_mtu *mtu) {
    iol_port_config other_device = RESTORES;
    other_device.device_id = 0x002BD4;
    const iol_port_config configs[] = {iol_plain_mode(IOL_MODE_DI),
                                       iol_plain_mode(IOL_MODE_DO),
                                       iol_no_type_check(),
                                       other_device,
                                       iol_plain_mode(IOL_MODE_DEACTIVATED),
                                       RESTORES};
    for (size_t i = 0; i < IOL_COUNT(configs); i++) {
        iol_eut_switch_to_di(mtu);
        upload_set_1(mtu);
        iol_eut_configure(mtu, configs[i]);
        expect_none_stored(mtu);
    }
}

/* `lists` has the number of entries of each. All objects have the same length but the last. */
static void upload_large_set(iol_mtu *mtu, const char *name, iol_octets lists, size_t length,
                             size_t last_length) {
    const size_t first_index = 1000;
    size_t count = 0;
    for (size_t i = 0; i < lists.length; i++) {
        count += lists.at[i];
    }
    iol_stored_object *objects = iol_trial_alloc(mtu->trial, count, sizeof *objects);
    iol_eut_switch_to_di(mtu);
    for (size_t i = 0; i < count; i++) {
        objects[i].index = (uint16_t)(first_index + i);
        objects[i].value =
            iol_mtu_pattern(mtu, i + 1 < count ? length : last_length, (uint8_t)i, 1);
        iol_mtu_add_parameter(mtu, objects[i].index, 0, objects[i].value);
    }
    for (size_t i = 0, first = 0; i < lists.length; first += lists.at[i++]) {
        iol_mtu_list_objects(mtu, i, objects + first, lists.at[i]);
    }
    iol_eut_start(mtu, BACKS_UP, IOL_PORT_OPERATE);
    expect_seen(mtu, UPLOAD);
    expect_stored(mtu, &(iol_parameter_set){name, objects, count});
}

static void largest_sets(iol_mtu *mtu) {
    static const uint8_t chained[] = {35, 35, 70, 70, 70, 70, 58};
    static const uint8_t single[] = {9};
    const size_t remainder = 156; /* of 2048 octets */
    iol_mtu_tell(mtu, "DataStorage ListIndex=2000");
    upload_large_set(mtu, "MAXINDEXLIST", (iol_octets){chained, sizeof chained}, 1, 1);
    upload_large_set(mtu, "MAXDATA", (iol_octets){single, sizeof single}, IOL_MAX_ISDU_DATA,
                     remainder);
}

static void same_set_from_server(iol_mtu *mtu) {
    iol_eut_need(mtu, IOL_FACET_CHECKSUM);
    upload_set_1(mtu);
    iol_backup same = backup_of(mtu, SET_1);
    iol_eut_expect_done(mtu, "SMI_ParServToDS", store(mtu, &same));
    iol_mtu_wait(mtu, REACTION_NS);
    expect_no(mtu, DOWNLOAD);
}

static iol_backup backup_of_set_2(iol_mtu *mtu) {
    iol_mtu_activate_set(mtu, SET_2);
    iol_backup backup = backup_of(mtu, SET_2);
    iol_mtu_activate_set(mtu, SET_1);
    return backup;
}

static void other_set_from_server(iol_mtu *mtu) {
    iol_backup other = backup_of_set_2(mtu);
    upload_set_1(mtu);
    iol_eut_expect_done(mtu, "SMI_ParServToDS", store(mtu, &other));
    iol_await(mtu, iol_mtu_log_count_commands(mtu, IOL_MCMD_DEVICE_PREOPERATE) > 0,
              "a new startup, through PREOPERATE", "none");
    iol_eut_await(mtu, IOL_PORT_OPERATE);
    expect_seen(mtu, DOWNLOAD);
    expect_active(mtu, SET_2);
}

static void set_for_wrong_mode(iol_mtu *mtu) {
    iol_backup other = backup_of_set_2(mtu);
    iol_eut_operate(mtu);
    iol_eut_expect_refusal(mtu, store(mtu, &other), IOL_SMI_INCONSISTENT_BACKUP, 0);
    iol_mtu_wait(mtu, REACTION_NS);
    expect_no(mtu, DOWNLOAD);
}

static void request_backs_up(iol_mtu *mtu) {
    upload_set_1(mtu);
    change_at_device(mtu);
    expect_seen(mtu, UPLOAD);
    expect_stored(mtu, SET_2);
}

static void request_restores(iol_mtu *mtu) {
    upload_set_1(mtu);
    iol_eut_start(mtu, RESTORES, IOL_PORT_OPERATE);
    change_at_device(mtu);
    expect_seen(mtu, DOWNLOAD);
    expect_active(mtu, SET_1);
    expect_stored(mtu, SET_1);
}

static void request_is_ignored(iol_mtu *mtu) {
    const iol_port_config configs[] = {iol_no_type_check(), iol_type_check(IOL_NO_CHECK),
                                       CHECKS_ONLY};
    upload_set_1(mtu);
    for (size_t i = 0; i < IOL_COUNT(configs); i++) {
        iol_eut_start(mtu, configs[i], IOL_PORT_OPERATE);
        change_at_device(mtu);
        expect_no(mtu, UPLOAD);
        expect_no(mtu, DOWNLOAD);
        expect_none_stored(mtu);
    }
}

static void first_start_without(iol_mtu *mtu) {
    const iol_port_config configs[] = {iol_no_type_check(), CHECKS_ONLY};
    for (size_t i = 0; i < IOL_COUNT(configs); i++) {
        prepare(mtu, SET_2, true);
        iol_eut_start(mtu, configs[i], IOL_PORT_OPERATE);
        expect_no(mtu, COMMANDS);
        expect_none_stored(mtu);
    }
}

static void first_start_uploads(iol_mtu *mtu) {
    for (iol_validation level = IOL_BACKUP_AND_RESTORE; level <= IOL_RESTORE; level++) {
        for (int flagged = false; flagged <= true; flagged++) {
            prepare(mtu, SET_2, flagged);
            iol_eut_start(mtu, iol_type_check(level), IOL_PORT_OPERATE);
            expect_seen(mtu, UPLOAD);
            expect_stored(mtu, SET_2);
        }
    }
}

static void replacement_is_restored(iol_mtu *mtu) {
    const struct {
        iol_port_config config;
        bool flagged;
    } rows[] = {{BACKS_UP, false}, {RESTORES, false}, {RESTORES, true}};
    for (size_t i = 0; i < IOL_COUNT(rows); i++) {
        start_with_set_1(mtu, rows[i].config);
        replace_device(mtu, SET_2, rows[i].flagged, NULL);
        expect_seen(mtu, DOWNLOAD);
        expect_active(mtu, SET_1);
    }
}

static void twin_is_left_alone(iol_mtu *mtu) {
    const iol_port_config configs[] = {BACKS_UP, RESTORES, iol_no_type_check(), CHECKS_ONLY};
    for (size_t i = 0; i < IOL_COUNT(configs); i++) {
        start_with_set_1(mtu, configs[i]);
        replace_device(mtu, SET_1, false, NULL);
        expect_no(mtu, COMMANDS);
        expect_active(mtu, SET_1);
    }
}

static void flag_backs_up(iol_mtu *mtu) {
    start_with_set_1(mtu, BACKS_UP);
    replace_device(mtu, SET_2, true, NULL);
    expect_seen(mtu, UPLOAD);
    expect_stored(mtu, SET_2);
}

static void flag_is_ignored(iol_mtu *mtu) {
    const iol_port_config configs[] = {RESTORES, CHECKS_ONLY, iol_no_type_check()};
    for (size_t i = 0; i < IOL_COUNT(configs); i++) {
        start_with_set_1(mtu, configs[i]);
        replace_device(mtu, SET_2, true, NULL);
        expect_no(mtu, UPLOAD);
        iol_backup backup = stored(mtu);
        iol_expect(mtu->trial, !holds(mtu, &backup, SET_2), "SMI_DSToParServ: not PARSET2",
                   "PARSET2");
    }
}

typedef struct fault_row {
    const char *defect;
    bool flagged;
    uint16_t code;
    activity wanted;
    activity unwanted;
} fault_row;

static void fault_at_startup(iol_mtu *mtu) {
    const fault_row *row = mtu->row;
    upload_set_1(mtu);
    replace_device(mtu, SET_2, row->flagged, row->defect);
    iol_eut_await_report(mtu, (iol_event){row->code, IOL_FAULT_APPEARS});
    iol_eut_settle(mtu);
    if (row->wanted) {
        expect_seen(mtu, row->wanted);
    }
    expect_no(mtu, row->unwanted);
    expect_stored(mtu, SET_1);
    iol_mtu_expect_state(mtu, IOL_DEVICE_PREOPERATE);
    iol_eut_expect_diagnosis(mtu, row->code, 0);

    iol_eut_forget_events(mtu);
    iol_eut_switch_to_di(mtu);
    iol_eut_await_report(mtu, (iol_event){row->code, IOL_FAULT_DISAPPEARS});
    iol_eut_expect_diagnoses(mtu, NULL, 0);
}

static void survives_power_loss(iol_mtu *mtu) {
    upload_set_1(mtu);
    iol_mtu_log_clear(mtu);
    iol_trial_step(mtu->trial, "the master is switched off and on");
    mtu->target->cycle_power(mtu);
    iol_eut_await(mtu, IOL_PORT_OPERATE);
    expect_stored(mtu, SET_1);
    expect_no(mtu, UPLOAD); /* which would hide that the set was lost */
}

static void locked_device(iol_mtu *mtu) {
    iol_mtu_tell(mtu, "DataStorage Lock=1");
    iol_eut_start(mtu, BACKS_UP, IOL_PORT_DIAG);
    expect_no(mtu, COMMANDS);
    iol_eut_await_report(mtu, (iol_event){IOL_PORT_EVENT_BACKUP_OTHER, IOL_FAULT_APPEARS});
    expect_none_stored(mtu);
}

#define REFUSE "ISDUError Error=0x8023 Count=Forever "
#define FAULT(defect, flagged, code, wanted, unwanted)                                             \
    .master = fault_at_startup, &(const fault_row) {                                               \
        defect, flagged, IOL_PORT_EVENT_##code, wanted, unwanted                                   \
    }

static const iol_case cases[] = {
    {354, "9.14.2", "A new configuration clears the set", .master = cleared_by_configuration},
    {355, "9.14.3", "The longest lists, and the largest set", .master = largest_sets},
    {356, "9.14.4", "The same set from the server is not downloaded",
     .master = same_set_from_server},
    {357, "9.14.5", "Another set from the server is downloaded", .master = other_set_from_server},
    {358, "9.14.6", "A port in autostart refuses a set", .master = set_for_wrong_mode},
    {359, "9.14.7", "An upload request, with backup: upload", .master = request_backs_up},
    {360, "9.14.8", "An upload request, with restore only: download", .master = request_restores},
    {361, "9.14.9", "An upload request, with neither: nothing", .master = request_is_ignored},
    {362, "9.14.10", "A first start without Data Storage", .master = first_start_without},
    {363, "9.14.11", "A first start with Data Storage uploads", .master = first_start_uploads},
    {364, "9.14.12", "A replacement with other values is restored",
     .master = replacement_is_restored},
    {365, "9.14.13", "A replacement with the same values is left alone",
     .master = twin_is_left_alone},
    {366, "9.14.14", "A replacement with the upload flag is backed up", .master = flag_backs_up},
    {367, "9.14.15", "Without backup, the upload flag is ignored", .master = flag_is_ignored},
    {368, "9.14.16", "An index list that cannot be read",
     FAULT(REFUSE "Index=3 SubIndex=5", true, BACKUP_UPLOAD, NOTHING, UPLOAD)},
    {369, "9.14.17", "A download that fails",
     FAULT(REFUSE "Index=256 Direction=Write", false, BACKUP_DOWNLOAD, BREAK, DOWNLOAD)},
    {370, "9.14.18", "An upload that fails",
     FAULT(REFUSE "Index=256 Direction=Read", true, BACKUP_UPLOAD, BREAK, UPLOAD)},
    {371, "9.14.19", "A replacement of another type",
     FAULT("Page1 DeviceID=0x102BD2", true, WRONG_DEVICE_ID, NOTHING, COMMANDS)},
    {372, "9.14.20", "Set and configuration survive a loss of power",
     .master = survives_power_loss},
    {280, "9.14.21", "A device whose Data Storage is locked", .master = locked_device},
};

const iol_section iol_master_cases_data_storage = IOL_SECTION("Data Storage", cases);

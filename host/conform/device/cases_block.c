/* Clause 7.11: block parameterization. */
#include "host/conform/device/cases.h"

/* The device has `old`. The test parameter is the first of each set. */
typedef struct sets {
    iol_dtu_set old;
    iol_dtu_set changed;
} sets;

static void need_blocks(iol_dtu *dtu) {
    iol_dtu_need_isdu(dtu);
    iol_skip_unless(dtu->trial, dtu->iodd->block_parameters,
                    "the device has no block parameterization");
}

static sets begin(iol_dtu *dtu) {
    sets test;
    need_blocks(dtu);
    iol_dtu_to_operate(dtu);
    iol_dtu_make_sets(dtu, &test.old, &test.changed);
    iol_dtu_write_objects(dtu, test.old.objects, 1);
    return test;
}

static void expect_write(iol_dtu *dtu, const sets *test, uint16_t error) {
    iol_dtu_expect_write(dtu, test->changed.objects->index, 0, &test->changed.objects->data, error);
}

static void expect_no_write_now(iol_dtu *dtu, const sets *test) {
    expect_write(dtu, test, IOL_ISDU_NOT_NOW_DEVICE_CONTROL);
}

static void expect_no_read_now(iol_dtu *dtu, const sets *test) {
    iol_dtu_expect_read(dtu, test->changed.objects->index, 0, IOL_ISDU_NOT_NOW_DEVICE_CONTROL);
}

static void start_changing(iol_dtu *dtu, const sets *test) {
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_START);
    expect_write(dtu, test, IOL_ISDU_OK);
}

static void expect_unchanged(iol_dtu *dtu, const sets *test) {
    iol_dtu_expect_objects(dtu, test->old.objects, 1);
}

static void expect_block_gone(iol_dtu *dtu, const sets *test) {
    expect_unchanged(dtu, test);
    iol_dtu_expect_system_command(dtu, IOL_COMMAND_DOWNLOAD_END, IOL_ISDU_FUNCTION_NOT_NOW);
    expect_unchanged(dtu, test);
}

/* By the gentlest means that the device has. */
static void restart(iol_dtu *dtu) {
    if (dtu->iodd->identity.pd_in & IOL_PD_SIO) {
        iol_dtu_command(dtu, IOL_MCMD_FALLBACK);
        iol_dtu_pause(dtu, IOL_T_FBD_MAX_US * IOL_MICROSECOND);
        iol_dtu_to_operate(dtu);
    } else if (iol_dtu_has_command(dtu, IOL_COMMAND_DEVICE_RESET)) {
        iol_dtu_reset(dtu, IOL_COMMAND_DEVICE_RESET);
    } else {
        iol_dtu_power_cycle(dtu, IOL_SECOND);
        iol_dtu_to_operate(dtu);
    }
}

static void download(iol_dtu *dtu) {
    sets test = begin(dtu);
    iol_dtu_write_set(dtu, test.changed);
    iol_dtu_expect_objects(dtu, test.changed.objects, 1);
}

static void broken_by_command(iol_dtu *dtu) {
    sets test = begin(dtu);
    start_changing(dtu, &test);
    iol_dtu_system_command(dtu, IOL_COMMAND_BREAK);
    expect_block_gone(dtu, &test);
}

static void broken_by_reset(iol_dtu *dtu) {
    sets test = begin(dtu);
    start_changing(dtu, &test);
    restart(dtu);
    expect_block_gone(dtu, &test);
}

static void broken_by_wrong_length(iol_dtu *dtu) {
    sets test = begin(dtu);
    const iol_dtu_object *other = &test.changed.objects[test.changed.count > 1];
    size_t length = iol_dtu_need_index(dtu, other->index)->length;
    iol_iodd_data wrong = iol_value_filled('x', length < IOL_MAX_ISDU_DATA ? length + 1 : 0);
    start_changing(dtu, &test);
    uint16_t error = iol_dtu_try_write(dtu, other->index, 0, &wrong);
    iol_expect(dtu->trial, error == IOL_ISDU_TOO_LONG || error == IOL_ISDU_TOO_SHORT,
               "a write of the wrong length: 0x8033 or 0x8034", "%s",
               iol_trial_isdu_error(dtu->trial, error));
    iol_dtu_expect_system_command(dtu, IOL_COMMAND_DOWNLOAD_END, IOL_ISDU_INCONSISTENT_SET);
    expect_unchanged(dtu, &test);
}

/* As printed, the last step expects a changed value, against the case's purpose and table 98. */
static void broken_by_second_start(iol_dtu *dtu) {
    sets test = begin(dtu);
    start_changing(dtu, &test);
    iol_dtu_write_set(dtu, (iol_dtu_set){test.changed.objects + 1, test.changed.count - 1});
    expect_unchanged(dtu, &test);
}

static void local_change_locked_out(iol_dtu *dtu) {
    need_blocks(dtu);
    iol_dtu_need_hook(dtu, change_locally);
    sets test = begin(dtu);
    start_changing(dtu, &test);
    iol_expect(dtu->trial, !dtu->adapter->change_locally(dtu->device),
               "no local change during a download", "it is accepted");
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_END);
    iol_dtu_expect_objects(dtu, test.changed.objects, test.changed.count);
}

static void ends_without_start(iol_dtu *dtu) {
    uint16_t error = dtu->iodd->block_parameters ? IOL_ISDU_FUNCTION_NOT_NOW : IOL_ISDU_NO_FUNCTION;
    iol_dtu_need_isdu(dtu);
    iol_dtu_need_1_1(dtu);
    iol_dtu_to_operate(dtu);
    iol_dtu_expect_system_command(dtu, IOL_COMMAND_UPLOAD_END, error);
    iol_dtu_expect_system_command(dtu, IOL_COMMAND_BREAK, error);
    iol_dtu_expect_system_command(dtu, IOL_COMMAND_DOWNLOAD_END, error);
}

static void write_in_upload(iol_dtu *dtu) {
    sets test = begin(dtu);
    iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_START);
    expect_no_write_now(dtu, &test);
    iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_END);
    expect_write(dtu, &test, IOL_ISDU_OK);
}

static void read_in_download(iol_dtu *dtu) {
    sets test = begin(dtu);
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_START);
    expect_no_read_now(dtu, &test);
    iol_dtu_read(dtu, IOL_INDEX_DATA_STORAGE, 0);
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_END);
    expect_unchanged(dtu, &test);
}

static void commands_in_upload(iol_dtu *dtu) {
    sets test = begin(dtu);
    for (int i = 0; i < 2; i++) {
        iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_START);
        expect_no_write_now(dtu, &test);
    }
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_END);
    expect_write(dtu, &test, IOL_ISDU_OK);
    if (dtu->iodd->data_storage) {
        iol_dtu_ds_command(dtu, IOL_DS_UPLOAD_END);
        iol_dtu_settle(dtu);
        iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_START);
        iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_STORE);
        iol_dtu_await_event(dtu, IOL_EVENT_UPLOAD_REQUEST, IOL_SECOND);
        iol_dtu_expect_upload_flag(dtu, true);
        iol_dtu_ds_command(dtu, IOL_DS_UPLOAD_END);
    }
}

static void back_and_forth(iol_dtu *dtu) {
    sets test = begin(dtu);
    iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_START);
    expect_no_write_now(dtu, &test);
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_START);
    expect_no_read_now(dtu, &test);
    iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_START);
    expect_no_write_now(dtu, &test);
    iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_END);
}

static void upload_ended_by_reset(iol_dtu *dtu) {
    sets test = begin(dtu);
    iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_START);
    expect_no_write_now(dtu, &test);
    restart(dtu);
    expect_write(dtu, &test, IOL_ISDU_OK);
}

static void download_ended_by_upload(iol_dtu *dtu) {
    sets test = begin(dtu);
    start_changing(dtu, &test);
    iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_START);
    expect_unchanged(dtu, &test);
    start_changing(dtu, &test);
    iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_END);
    expect_unchanged(dtu, &test);
}

static const iol_case cases[] = {
    {143, "7.11.2", "A block is downloaded", .device = download},
    {144, "7.11.3", "ParamBreak discards the block", .device = broken_by_command},
    {145, "7.11.4", "A restart discards the block", .device = broken_by_reset},
    {146, "7.11.5", "A write of the wrong length spoils the block",
     .device = broken_by_wrong_length},
    {147, "7.11.6", "A second start discards the block", .device = broken_by_second_start},
    {148, "7.11.7", "No local changes during a download", .device = local_change_locked_out},
    {324, "7.11.8", "An end without a start is refused", .device = ends_without_start},
    {325, "7.11.9", "No writes during an upload", .device = write_in_upload},
    {326, "7.11.10", "No reads during a download", .device = read_in_download},
    {327, "7.11.11", "Other commands end an upload", .device = commands_in_upload},
    {328, "7.11.12", "Upload and download replace each other", .device = back_and_forth},
    {329, "7.11.13", "A restart ends an upload", .device = upload_ended_by_reset},
    {330, "7.11.14", "Upload commands discard a download", .device = download_ended_by_upload},
};
const iol_section iol_device_cases_block = IOL_SECTION("Block parameters", cases);

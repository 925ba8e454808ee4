/* Clause 7.7: Data Storage. */
#include "host/conform/device/cases.h"

#define POWER_OFF_NS (5 * IOL_SECOND)

/* What a master keeps. */
typedef struct backup {
    iol_dtu_set set;
    uint32_t checksum;
} backup;

typedef struct start {
    iol_dtu_set set_1;
    iol_dtu_set set_2;
    backup backup; /* of set 1, which the device has */
} start;

static uint32_t checksum(iol_dtu *dtu) {
    return iol_dtu_read_number(dtu, IOL_INDEX_DATA_STORAGE, IOL_DS_CHECKSUM, sizeof(uint32_t));
}

static uint32_t new_checksum(iol_dtu *dtu, const backup *old) {
    uint32_t now = checksum(dtu);
    iol_expect(dtu->trial, now != old->checksum, "a new Parameter_Checksum", "still 0x%08X", now);
    return now;
}

static void expect_state(iol_dtu *dtu, unsigned state, uint32_t sum) {
    iol_expect_code(dtu->trial, "State_Property",
                    iol_dtu_read_number(dtu, IOL_INDEX_DATA_STORAGE, IOL_DS_STATE, 1), state);
    iol_expect_code(dtu->trial, "Parameter_Checksum", checksum(dtu), sum);
}

/* `flag` is DS_UPLOAD_FLAG as it is to be until the end. */
static backup upload(iol_dtu *dtu, unsigned flag) {
    backup taken = {.checksum = checksum(dtu)};
    size_t size = 0;
    taken.set = iol_dtu_read_index_lists(dtu);
    iol_dtu_ds_command(dtu, IOL_DS_UPLOAD_START);
    expect_state(dtu, IOL_DS_UPLOAD | flag, taken.checksum);
    for (iol_dtu_object *at = taken.set.objects; at < taken.set.objects + taken.set.count; at++) {
        at->data = iol_dtu_read(dtu, at->index, at->subindex);
        size += IOL_DS_OBJECT_HEADER + at->data.length;
    }
    expect_state(dtu, IOL_DS_UPLOAD | flag, taken.checksum);
    iol_dtu_ds_command(dtu, IOL_DS_UPLOAD_END);
    expect_state(dtu, IOL_DS_INACTIVE, taken.checksum);
    iol_expect_within(
        dtu->trial, "Data_Storage_Size",
        iol_dtu_read_number(dtu, IOL_INDEX_DATA_STORAGE, IOL_DS_SIZE, sizeof(uint32_t)),
        (double)size, IOL_MAX_DATA_STORAGE, "octets");
    return taken;
}

static void download(iol_dtu *dtu, const backup *kept) {
    iol_dtu_ds_command(dtu, IOL_DS_DOWNLOAD_START);
    iol_dtu_write_objects(dtu, kept->set.objects, kept->set.count);
    iol_dtu_ds_command(dtu, IOL_DS_DOWNLOAD_END);
    expect_state(dtu, IOL_DS_INACTIVE, kept->checksum);
}

static void await_upload_request(iol_dtu *dtu) {
    iol_dtu_await_event(dtu, IOL_EVENT_UPLOAD_REQUEST, IOL_DTU_PATIENCE_NS);
}

static void upload_set_2_on_request(iol_dtu *dtu, const start *from) {
    await_upload_request(dtu);
    new_checksum(dtu, &from->backup);
    upload(dtu, IOL_DS_UPLOAD_FLAG);
    iol_dtu_expect_objects(dtu, from->set_2.objects, 1);
}

static void need_data_storage(iol_dtu *dtu) {
    iol_dtu_need_isdu(dtu);
    iol_skip_unless(dtu->trial, dtu->iodd->data_storage, "the device has no Data Storage");
}

static void need_blocks_too(iol_dtu *dtu) {
    need_data_storage(dtu);
    iol_skip_unless(dtu->trial, dtu->iodd->block_parameters,
                    "the device has no block parameterization");
}

/* A factory-fresh device may well ask for an upload. */
static void clear_flag(iol_dtu *dtu) {
    iol_dtu_ds_command(dtu, IOL_DS_UPLOAD_START);
    iol_dtu_ds_command(dtu, IOL_DS_UPLOAD_END);
    iol_dtu_settle(dtu);
}

static start begin(iol_dtu *dtu) {
    start from;
    need_data_storage(dtu);
    iol_dtu_to_operate(dtu);
    iol_dtu_make_sets(dtu, &from.set_1, &from.set_2);
    iol_dtu_write_set(dtu, from.set_1);
    clear_flag(dtu);
    from.backup = upload(dtu, 0);
    return from;
}

static void upload_unasked(iol_dtu *dtu) {
    begin(dtu);
}

static void upload_after_store(iol_dtu *dtu) {
    start from = begin(dtu);
    iol_dtu_store_set(dtu, from.set_2);
    upload_set_2_on_request(dtu, &from);
}

static void upload_after_empty_store(iol_dtu *dtu) {
    start from = begin(dtu);
    iol_dtu_write_objects(dtu, from.set_2.objects, from.set_2.count);
    iol_dtu_expect_no_upload_request(dtu);
    uint32_t sum = new_checksum(dtu, &from.backup);
    iol_dtu_store_set(dtu, (iol_dtu_set){0});
    upload_set_2_on_request(dtu, &from);
    expect_state(dtu, IOL_DS_INACTIVE, sum);
}

static void upload_after_local_change(iol_dtu *dtu) {
    need_data_storage(dtu);
    iol_dtu_need_hook(dtu, change_locally);
    start from = begin(dtu);
    iol_expect(dtu->trial, dtu->adapter->change_locally(dtu->device), "a local change",
               "it is refused");
    await_upload_request(dtu);
    new_checksum(dtu, &from.backup);
    upload(dtu, IOL_DS_UPLOAD_FLAG);
}

static void upload_broken_off(iol_dtu *dtu) {
    need_blocks_too(dtu);
    start from = begin(dtu);
    const size_t counts[] = {0, 1, from.set_2.count};
    iol_dtu_store_set(dtu, from.set_2);
    await_upload_request(dtu);
    uint32_t sum = new_checksum(dtu, &from.backup);
    for (size_t i = 0; i < IOL_COUNT(counts); i++) {
        iol_dtu_system_command(dtu, IOL_COMMAND_UPLOAD_START);
        expect_state(dtu, IOL_DS_INACTIVE | IOL_DS_UPLOAD_FLAG, sum);
        iol_dtu_expect_objects(dtu, from.set_2.objects, counts[i]);
        iol_dtu_system_command(dtu, IOL_COMMAND_BREAK);
        expect_state(dtu, IOL_DS_INACTIVE | IOL_DS_UPLOAD_FLAG, sum);
    }
    upload(dtu, IOL_DS_UPLOAD_FLAG);
}

static void index_lists(iol_dtu *dtu) {
    iol_dtu_need_isdu(dtu);
    iol_dtu_to_preoperate(dtu);
    iol_dtu_read_index_lists(dtu);
}

static void download_after_change(iol_dtu *dtu) {
    need_blocks_too(dtu);
    start from = begin(dtu);
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_START);
    expect_state(dtu, IOL_DS_INACTIVE, from.backup.checksum);
    iol_dtu_write_objects(dtu, from.set_2.objects, from.set_2.count);
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_END);
    expect_state(dtu, IOL_DS_INACTIVE, new_checksum(dtu, &from.backup));
    download(dtu, &from.backup);
    iol_dtu_expect_objects(dtu, from.set_1.objects, 1);
    iol_dtu_expect_no_upload_request(dtu);
}

static void download_after_factory_reset(iol_dtu *dtu) {
    need_data_storage(dtu);
    iol_dtu_need_command(dtu, IOL_COMMAND_FACTORY_SETTINGS);
    start from = begin(dtu);
    iol_dtu_reset(dtu, IOL_COMMAND_FACTORY_SETTINGS);
    iol_dtu_expect_no_upload_request(dtu);
    expect_state(dtu, IOL_DS_INACTIVE, new_checksum(dtu, &from.backup));
    download(dtu, &from.backup);
    iol_dtu_expect_objects(dtu, from.set_1.objects, 1);
}

static void download_broken_off(iol_dtu *dtu) {
    need_blocks_too(dtu);
    start from = begin(dtu);
    const size_t counts[] = {0, 1, from.set_2.count};
    for (size_t i = 0; i < IOL_COUNT(counts); i++) {
        iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_START);
        iol_dtu_write_objects(dtu, from.set_2.objects, counts[i]);
        iol_dtu_system_command(dtu, IOL_COMMAND_BREAK);
        expect_state(dtu, IOL_DS_INACTIVE, from.backup.checksum);
    }
    iol_dtu_write_set(dtu, from.set_2);
    backup second = upload(dtu, 0);
    download(dtu, &from.backup);
    download(dtu, &second);
}

static void single_write_then_store(iol_dtu *dtu) {
    start from = begin(dtu);
    iol_dtu_write_objects(dtu, from.set_2.objects, 1);
    iol_dtu_expect_no_upload_request(dtu);
    iol_dtu_expect_upload_flag(dtu, false);
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_STORE);
    iol_dtu_await_event(dtu, IOL_EVENT_UPLOAD_REQUEST, IOL_SECOND);
    iol_dtu_expect_upload_flag(dtu, true);
    iol_dtu_ds_command(dtu, IOL_DS_UPLOAD_END);
}

static void end_clears_flag(iol_dtu *dtu) {
    static const enum iol_ds_command ends[] = {IOL_DS_UPLOAD_END, IOL_DS_DOWNLOAD_END};
    need_data_storage(dtu);
    iol_dtu_to_operate(dtu);
    for (size_t i = 0; i < IOL_COUNT(ends); i++) {
        iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_STORE);
        iol_dtu_expect_upload_flag(dtu, true);
        iol_dtu_ds_command(dtu, ends[i]);
        iol_dtu_expect_upload_flag(dtu, false);
    }
}

static void flag_outlasts_power_cut(iol_dtu *dtu) {
    need_data_storage(dtu);
    iol_dtu_need_power_switch(dtu);
    iol_dtu_to_preoperate(dtu);
    clear_flag(dtu);
    iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_STORE);
    await_upload_request(dtu);
    iol_dtu_expect_upload_flag(dtu, true);
    iol_dtu_power_cycle(dtu, POWER_OFF_NS);
    iol_dtu_to_preoperate(dtu);
    iol_dtu_expect_upload_flag(dtu, true);
    clear_flag(dtu);
    iol_dtu_expect_upload_flag(dtu, false);
}

static const iol_case cases[] = {
    {77, "7.7.2", "An upload that the device has not asked for", .device = upload_unasked},
    {78, "7.7.3", "ParamDownloadStore asks for an upload", .device = upload_after_store},
    {79, "7.7.4", "An empty block, too, asks for an upload", .device = upload_after_empty_store},
    {80, "7.7.5", "A local change asks for an upload", .device = upload_after_local_change},
    {81, "7.7.6", "ParamBreak leaves the upload request standing", .device = upload_broken_off},
    {378, "7.7.7", "The index lists are well formed", .device = index_lists},
    {82, "7.7.8", "A download undoes a change", .device = download_after_change},
    {83, "7.7.9", "A download undoes a factory reset", .device = download_after_factory_reset},
    {84, "7.7.10", "ParamBreak leaves the checksum alone", .device = download_broken_off},
    {321, "7.7.11", "A single write asks for no upload", .device = single_write_then_store},
    {322, "7.7.12", "DS_UploadEnd and DS_DownloadEnd clear the flag", .device = end_clears_flag},
    {374, "7.7.13", "The upload flag outlasts a power cut", .device = flag_outlasts_power_cut},
};
const iol_section iol_device_cases_data_storage = IOL_SECTION("Data Storage", cases);

/* iolab Serial Bridge, V1.0 of 2026-12-20
 * Written by `iolab iodd gen-c`: change the IODD, not this file. */
/* clang-format off */
#include "core/bridge/description.h"

const iol_converter_image iol_converter_defaults = {
    .header = {0},
    .v_system_command = {0x80},
    .v_vendor_name = "iolab",
    .v_vendor_text = "An open IO-Link workbench",
    .v_product_name = "Serial Bridge",
    .v_product_id = "SB-1",
    .v_product_text = "RS-232 and RS-485 on IO-Link",
    .v_serial_number = "0",
    .v_hardware_revision = "A",
    .v_firmware_revision = "1.0.0",
    .v_application_specific_tag = "***",
    .v_line = {0x04, 0x01, 0x02, 0x00},
    .v_send_timeout = {0x03, 0xE8},
    .v_temperature = {0x00, 0x00, 0x00, 0x80, 0x7F},
};

static const iol_range ranges_2[] = {{128, 128}, {129, 129}, {130, 130}, {131, 131}};

static const iol_range ranges_36[] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {4, 4}};

static const iol_parameter_item items_37[] = {
    {.subindex = 1, .kind = IOL_KIND_OCTETS, .bit_offset = 96, .bit_length = 24,
     .repeats = 4},
};

static const iol_range ranges_64_1[] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {4, 4}};

static const iol_range ranges_64_2[] = {{1, 1}, {2, 2}};

static const iol_range ranges_64_3[] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {4, 4}, {5, 5}};

static const iol_range ranges_64_4[] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}};

static const iol_parameter_item items_64[] = {
    {.subindex = 1, .kind = IOL_KIND_UNSIGNED, .bit_offset = 24, .bit_length = 8,
     .range_count = 5, .ranges = ranges_64_1},
    {.subindex = 2, .kind = IOL_KIND_UNSIGNED, .bit_offset = 16, .bit_length = 8,
     .range_count = 2, .ranges = ranges_64_2},
    {.subindex = 3, .kind = IOL_KIND_UNSIGNED, .bit_offset = 8, .bit_length = 8,
     .range_count = 6, .ranges = ranges_64_3},
    {.subindex = 4, .kind = IOL_KIND_UNSIGNED, .bit_offset = 0, .bit_length = 8,
     .range_count = 4, .ranges = ranges_64_4},
};

static const iol_range ranges_65[] = {{0, 0}, {20, 60000}};

static const iol_range ranges_66[] = {{10, 60000}};

static const iol_range ranges_69[] = {{0, 0}, {1, 1}};

static const iol_parameter_item items_82[] = {
    {.subindex = 1, .kind = IOL_KIND_SIGNED, .bit_offset = 32, .bit_length = 8},
    {.subindex = 2, .kind = IOL_KIND_SIGNED, .bit_offset = 24, .bit_length = 8},
    {.subindex = 3, .kind = IOL_KIND_SIGNED, .bit_offset = 16, .bit_length = 8},
    {.subindex = 4, .kind = IOL_KIND_SIGNED, .bit_offset = 8, .bit_length = 8},
    {.subindex = 5, .kind = IOL_KIND_SIGNED, .bit_offset = 0, .bit_length = 8},
};

const iol_parameter iol_converter_table[19] = {
    {.index = 2, .offset = offsetof(iol_converter_image, v_system_command),
     .length = 1, .kind = IOL_KIND_UNSIGNED, .flags = IOL_WRITABLE | IOL_VOLATILE,
     .count = 4, .ranges = ranges_2},
    {.index = 16, .offset = offsetof(iol_converter_image, v_vendor_name),
     .length = 8, .kind = IOL_KIND_STRING, .flags = IOL_READABLE},
    {.index = 17, .offset = offsetof(iol_converter_image, v_vendor_text),
     .length = 26, .kind = IOL_KIND_STRING, .flags = IOL_READABLE},
    {.index = 18, .offset = offsetof(iol_converter_image, v_product_name),
     .length = 16, .kind = IOL_KIND_STRING, .flags = IOL_READABLE},
    {.index = 19, .offset = offsetof(iol_converter_image, v_product_id),
     .length = 8, .kind = IOL_KIND_STRING, .flags = IOL_READABLE},
    {.index = 20, .offset = offsetof(iol_converter_image, v_product_text),
     .length = 30, .kind = IOL_KIND_STRING, .flags = IOL_READABLE},
    {.index = 21, .offset = offsetof(iol_converter_image, v_serial_number),
     .length = 16, .kind = IOL_KIND_STRING, .flags = IOL_READABLE},
    {.index = 22, .offset = offsetof(iol_converter_image, v_hardware_revision),
     .length = 8, .kind = IOL_KIND_STRING, .flags = IOL_READABLE},
    {.index = 23, .offset = offsetof(iol_converter_image, v_firmware_revision),
     .length = 8, .kind = IOL_KIND_STRING, .flags = IOL_READABLE},
    {.index = 24, .offset = offsetof(iol_converter_image, v_application_specific_tag),
     .length = 32, .kind = IOL_KIND_STRING, .flags = IOL_READ_WRITE | IOL_BACKED_UP},
    {.index = 36, .offset = offsetof(iol_converter_image, v_device_status),
     .length = 1, .kind = IOL_KIND_UNSIGNED, .flags = IOL_READABLE,
     .count = 5, .ranges = ranges_36},
    {.index = 37, .offset = offsetof(iol_converter_image, v_detailed_device_status),
     .length = 15, .kind = IOL_KIND_ITEMS, .flags = IOL_READABLE | IOL_WHOLE_ONLY,
     .count = 1, .items = items_37},
    {.index = 64, .offset = offsetof(iol_converter_image, v_line),
     .length = 4, .kind = IOL_KIND_ITEMS, .flags = IOL_READ_WRITE | IOL_BACKED_UP,
     .count = 4, .items = items_64},
    {.index = 65, .offset = offsetof(iol_converter_image, v_silence),
     .length = 2, .kind = IOL_KIND_UNSIGNED, .flags = IOL_READ_WRITE | IOL_BACKED_UP,
     .count = 2, .ranges = ranges_65},
    {.index = 66, .offset = offsetof(iol_converter_image, v_send_timeout),
     .length = 2, .kind = IOL_KIND_UNSIGNED, .flags = IOL_READ_WRITE | IOL_BACKED_UP,
     .count = 1, .ranges = ranges_66},
    {.index = 69, .offset = offsetof(iol_converter_image, v_output),
     .length = 1, .kind = IOL_KIND_UNSIGNED, .flags = IOL_READ_WRITE | IOL_BACKED_UP,
     .count = 2, .ranges = ranges_69},
    {.index = 70, .offset = offsetof(iol_converter_image, v_operating_time),
     .length = 4, .kind = IOL_KIND_UNSIGNED, .flags = IOL_READABLE | IOL_RETAINED},
    {.index = 71, .offset = offsetof(iol_converter_image, v_starts),
     .length = 4, .kind = IOL_KIND_UNSIGNED, .flags = IOL_READABLE | IOL_RETAINED},
    {.index = 82, .offset = offsetof(iol_converter_image, v_temperature),
     .length = 5, .kind = IOL_KIND_ITEMS, .flags = IOL_READABLE | IOL_RETAINED,
     .count = 5, .items = items_82},
};

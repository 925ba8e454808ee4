/* iolab Serial Bridge, V1.0 of 2026-12-20
 * Written by `iolab iodd gen-c`: change the IODD, not this file. */
/* clang-format off */
#ifndef IOL_CONVERTER_H
#define IOL_CONVERTER_H

#include <iolab/bits.h>
#include <iolab/parameters.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_CONVERTER_VENDOR_ID 65535
#define IOL_CONVERTER_DEVICE_ID 4609
#define IOL_CONVERTER_IN_LENGTH 32
#define IOL_CONVERTER_OUT_LENGTH 32

#define IOL_CONVERTER_EVENT_TEMPERATURE_TOO_HIGH 0x4210 /* a warning */
#define IOL_CONVERTER_EVENT_TEMPERATURE_TOO_LOW 0x4220 /* a warning */
#define IOL_CONVERTER_EVENT_HARDWARE_FAULT 0x5000 /* an error */
#define IOL_CONVERTER_EVENT_SUPPLY_VOLTAGE_TOO_LOW 0x5111 /* a warning */
#define IOL_CONVERTER_EVENT_SHORT_CIRCUIT 0x7710 /* an error */

#define IOL_CONVERTER_ERROR_NO_SUCH_INDEX 0x8011
#define IOL_CONVERTER_ERROR_NO_SUCH_SUBINDEX 0x8012
#define IOL_CONVERTER_ERROR_NOT_AVAILABLE_IN_THE_DEVICE_S_PRESENT_ST 0x8022
#define IOL_CONVERTER_ERROR_ACCESS_DENIED 0x8023
#define IOL_CONVERTER_ERROR_VALUE_OUT_OF_RANGE 0x8030
#define IOL_CONVERTER_ERROR_VALUE_ABOVE_THE_LIMIT 0x8031
#define IOL_CONVERTER_ERROR_VALUE_BELOW_THE_LIMIT 0x8032
#define IOL_CONVERTER_ERROR_VALUE_TOO_LONG 0x8033
#define IOL_CONVERTER_ERROR_VALUE_TOO_SHORT 0x8034
#define IOL_CONVERTER_ERROR_NO_SUCH_FUNCTION 0x8035
#define IOL_CONVERTER_ERROR_FUNCTION_NOT_AVAILABLE_NOW 0x8036
#define IOL_CONVERTER_ERROR_INCONSISTENT_PARAMETER_SET 0x8041

/* All values, as they travel on the wire. */
typedef struct iol_converter_image {
    iol_image_header header;
    uint8_t v_system_command[1];
    uint8_t v_vendor_name[8];
    uint8_t v_vendor_text[26];
    uint8_t v_product_name[16];
    uint8_t v_product_id[8];
    uint8_t v_product_text[30];
    uint8_t v_serial_number[16];
    uint8_t v_hardware_revision[8];
    uint8_t v_firmware_revision[8];
    uint8_t v_application_specific_tag[32];
    uint8_t v_device_status[1];
    uint8_t v_detailed_device_status[15];
    uint8_t v_line[4];
    uint8_t v_silence[2];
    uint8_t v_send_timeout[2];
    uint8_t v_output[1];
    uint8_t v_operating_time[4];
    uint8_t v_starts[4];
    uint8_t v_temperature[5];
} iol_converter_image;

extern const iol_converter_image iol_converter_defaults;
extern const iol_parameter iol_converter_table[19];

/* Members for the initializers of an iol_device_config and an iol_parameters_config.
 * The arguments point to images. Put your hooks after them. */
#define IOL_CONVERTER_DEVICE_CONFIG(in_force) \
    .identity = {.min_cycle_time = 0x82, .capability = 0x2B, .revision = 0x11, \
                 .pd_in = 0x9F, .pd_out = 0x9F, .vendor_id = 65535, .device_id = 4609}, \
    .rate = IOL_COM2

#define IOL_CONVERTER_PARAMETERS_CONFIG(in_force, spare) \
    .table = iol_converter_table, \
    .count = 19, \
    .image_size = sizeof(iol_converter_image), \
    .defaults = &iol_converter_defaults, \
    .values = (in_force), \
    .staged = (spare), \
    .block_parameterization = true, \
    .data_storage = true, \
    .further_list_index = 256

/* ---- The inputs: To the Controller ---- */

/* Subindex 1: Ready */
static inline bool iol_converter_get_in_ready(const uint8_t *inputs) {
    return iol_bits_get(inputs, 32, 255, 1) != 0;
}
static inline void iol_converter_set_in_ready(uint8_t *inputs, bool value) {
    iol_bits_set(inputs, 32, 255, 1, value);
}

/* Subindex 2: DIN2 */
static inline bool iol_converter_get_in_din2(const uint8_t *inputs) {
    return iol_bits_get(inputs, 32, 254, 1) != 0;
}
static inline void iol_converter_set_in_din2(uint8_t *inputs, bool value) {
    iol_bits_set(inputs, 32, 254, 1, value);
}

/* Subindex 3: Toggle */
static inline bool iol_converter_get_in_toggle(const uint8_t *inputs) {
    return iol_bits_get(inputs, 32, 253, 1) != 0;
}
static inline void iol_converter_set_in_toggle(uint8_t *inputs, bool value) {
    iol_bits_set(inputs, 32, 253, 1, value);
}

/* Subindex 4: DIN1 */
static inline bool iol_converter_get_in_din1(const uint8_t *inputs) {
    return iol_bits_get(inputs, 32, 252, 1) != 0;
}
static inline void iol_converter_set_in_din1(uint8_t *inputs, bool value) {
    iol_bits_set(inputs, 32, 252, 1, value);
}

/* Subindex 5: Error */
static inline bool iol_converter_get_in_error(const uint8_t *inputs) {
    return iol_bits_get(inputs, 32, 251, 1) != 0;
}
static inline void iol_converter_set_in_error(uint8_t *inputs, bool value) {
    iol_bits_set(inputs, 32, 251, 1, value);
}

/* Subindex 6: Job End */
static inline bool iol_converter_get_in_job_end(const uint8_t *inputs) {
    return iol_bits_get(inputs, 32, 250, 1) != 0;
}
static inline void iol_converter_set_in_job_end(uint8_t *inputs, bool value) {
    iol_bits_set(inputs, 32, 250, 1, value);
}

/* Subindex 7: Job Accepted */
static inline bool iol_converter_get_in_job_accepted(const uint8_t *inputs) {
    return iol_bits_get(inputs, 32, 249, 1) != 0;
}
static inline void iol_converter_set_in_job_accepted(uint8_t *inputs, bool value) {
    iol_bits_set(inputs, 32, 249, 1, value);
}

/* Subindex 8: Data Available */
static inline bool iol_converter_get_in_data_available(const uint8_t *inputs) {
    return iol_bits_get(inputs, 32, 248, 1) != 0;
}
static inline void iol_converter_set_in_data_available(uint8_t *inputs, bool value) {
    iol_bits_set(inputs, 32, 248, 1, value);
}

/* Subindex 9: Block */
static inline void iol_converter_get_in_block(const uint8_t *inputs, uint8_t value[30]) {
    iol_bits_get_octets(inputs, 32, 8, 240, value);
}
static inline void iol_converter_set_in_block(uint8_t *inputs, const uint8_t value[30]) {
    iol_bits_set_octets(inputs, 32, 8, 240, value);
}

/* Subindex 10: Header Copy */
static inline uint8_t iol_converter_get_in_header_copy(const uint8_t *inputs) {
    return (uint8_t)iol_bits_get(inputs, 32, 0, 8);
}
static inline void iol_converter_set_in_header_copy(uint8_t *inputs, uint8_t value) {
    iol_bits_set(inputs, 32, 0, 8, value);
}

/* ---- The outputs: From the Controller ---- */

/* Subindex 1: Toggle */
static inline bool iol_converter_get_out_toggle(const uint8_t *outputs) {
    return iol_bits_get(outputs, 32, 254, 1) != 0;
}
static inline void iol_converter_set_out_toggle(uint8_t *outputs, bool value) {
    iol_bits_set(outputs, 32, 254, 1, value);
}

/* Subindex 2: Reset */
static inline bool iol_converter_get_out_reset(const uint8_t *outputs) {
    return iol_bits_get(outputs, 32, 250, 1) != 0;
}
static inline void iol_converter_set_out_reset(uint8_t *outputs, bool value) {
    iol_bits_set(outputs, 32, 250, 1, value);
}

/* Subindex 3: Job */
static inline bool iol_converter_get_out_job(const uint8_t *outputs) {
    return iol_bits_get(outputs, 32, 248, 1) != 0;
}
static inline void iol_converter_set_out_job(uint8_t *outputs, bool value) {
    iol_bits_set(outputs, 32, 248, 1, value);
}

/* Subindex 4: Block */
static inline void iol_converter_get_out_block(const uint8_t *outputs, uint8_t value[30]) {
    iol_bits_get_octets(outputs, 32, 8, 240, value);
}
static inline void iol_converter_set_out_block(uint8_t *outputs, const uint8_t value[30]) {
    iol_bits_set_octets(outputs, 32, 8, 240, value);
}

/* Subindex 5: Header Copy */
static inline uint8_t iol_converter_get_out_header_copy(const uint8_t *outputs) {
    return (uint8_t)iol_bits_get(outputs, 32, 0, 8);
}
static inline void iol_converter_set_out_header_copy(uint8_t *outputs, uint8_t value) {
    iol_bits_set(outputs, 32, 0, 8, value);
}

/* ---- System Command ---- */

#define IOL_CONVERTER_INDEX_SYSTEM_COMMAND 2
#define IOL_CONVERTER_SYSTEM_COMMAND_DEVICE_RESET 128
#define IOL_CONVERTER_SYSTEM_COMMAND_APPLICATION_RESET 129
#define IOL_CONVERTER_SYSTEM_COMMAND_RESTORE_FACTORY_SETTINGS 130
#define IOL_CONVERTER_SYSTEM_COMMAND_BACK_TO_BOX 131
static inline uint8_t iol_converter_get_system_command(const iol_converter_image *image) {
    return (uint8_t)iol_bits_get(image->v_system_command, 1, 0, 8);
}
static inline void iol_converter_set_system_command(iol_converter_image *image, uint8_t value) {
    iol_bits_set(image->v_system_command, 1, 0, 8, value);
}

/* ---- Vendor Name ---- */

#define IOL_CONVERTER_INDEX_VENDOR_NAME 16
static inline void iol_converter_get_vendor_name(const iol_converter_image *image, char value[9]) {
    iol_bits_get_text(image->v_vendor_name, 8, 0, 64, value);
}
static inline bool iol_converter_set_vendor_name(iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_vendor_name, 8, 0, 64, value);
}

/* ---- Vendor Text ---- */

#define IOL_CONVERTER_INDEX_VENDOR_TEXT 17
static inline void iol_converter_get_vendor_text(const iol_converter_image *image, char value[27]) {
    iol_bits_get_text(image->v_vendor_text, 26, 0, 208, value);
}
static inline bool iol_converter_set_vendor_text(iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_vendor_text, 26, 0, 208, value);
}

/* ---- Product Name ---- */

#define IOL_CONVERTER_INDEX_PRODUCT_NAME 18
static inline void iol_converter_get_product_name(
    const iol_converter_image *image, char value[17]) {
    iol_bits_get_text(image->v_product_name, 16, 0, 128, value);
}
static inline bool iol_converter_set_product_name(iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_product_name, 16, 0, 128, value);
}

/* ---- Product ID ---- */

#define IOL_CONVERTER_INDEX_PRODUCT_ID 19
static inline void iol_converter_get_product_id(const iol_converter_image *image, char value[9]) {
    iol_bits_get_text(image->v_product_id, 8, 0, 64, value);
}
static inline bool iol_converter_set_product_id(iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_product_id, 8, 0, 64, value);
}

/* ---- Product Text ---- */

#define IOL_CONVERTER_INDEX_PRODUCT_TEXT 20
static inline void iol_converter_get_product_text(
    const iol_converter_image *image, char value[31]) {
    iol_bits_get_text(image->v_product_text, 30, 0, 240, value);
}
static inline bool iol_converter_set_product_text(iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_product_text, 30, 0, 240, value);
}

/* ---- Serial Number ---- */

#define IOL_CONVERTER_INDEX_SERIAL_NUMBER 21
static inline void iol_converter_get_serial_number(
    const iol_converter_image *image, char value[17]) {
    iol_bits_get_text(image->v_serial_number, 16, 0, 128, value);
}
static inline bool iol_converter_set_serial_number(iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_serial_number, 16, 0, 128, value);
}

/* ---- Hardware Revision ---- */

#define IOL_CONVERTER_INDEX_HARDWARE_REVISION 22
static inline void iol_converter_get_hardware_revision(
    const iol_converter_image *image, char value[9]) {
    iol_bits_get_text(image->v_hardware_revision, 8, 0, 64, value);
}
static inline bool iol_converter_set_hardware_revision(
    iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_hardware_revision, 8, 0, 64, value);
}

/* ---- Firmware Revision ---- */

#define IOL_CONVERTER_INDEX_FIRMWARE_REVISION 23
static inline void iol_converter_get_firmware_revision(
    const iol_converter_image *image, char value[9]) {
    iol_bits_get_text(image->v_firmware_revision, 8, 0, 64, value);
}
static inline bool iol_converter_set_firmware_revision(
    iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_firmware_revision, 8, 0, 64, value);
}

/* ---- Application Specific Tag ---- */

#define IOL_CONVERTER_INDEX_APPLICATION_SPECIFIC_TAG 24
static inline void iol_converter_get_application_specific_tag(
    const iol_converter_image *image, char value[33]) {
    iol_bits_get_text(image->v_application_specific_tag, 32, 0, 256, value);
}
static inline bool iol_converter_set_application_specific_tag(
    iol_converter_image *image, const char *value) {
    return iol_bits_set_text(image->v_application_specific_tag, 32, 0, 256, value);
}

/* ---- Device Status ---- */

#define IOL_CONVERTER_INDEX_DEVICE_STATUS 36

/* ---- Detailed Device Status ---- */

#define IOL_CONVERTER_INDEX_DETAILED_DEVICE_STATUS 37

/* ---- Serial Line ---- */

#define IOL_CONVERTER_INDEX_LINE 64

/* Subindex 1: Rate */
#define IOL_CONVERTER_LINE_RATE_9600_BAUD 0
#define IOL_CONVERTER_LINE_RATE_19200_BAUD 1
#define IOL_CONVERTER_LINE_RATE_38400_BAUD 2
#define IOL_CONVERTER_LINE_RATE_57600_BAUD 3
#define IOL_CONVERTER_LINE_RATE_115200_BAUD 4
static inline uint8_t iol_converter_get_line_rate(const iol_converter_image *image) {
    return (uint8_t)iol_bits_get(image->v_line, 4, 24, 8);
}
static inline void iol_converter_set_line_rate(iol_converter_image *image, uint8_t value) {
    iol_bits_set(image->v_line, 4, 24, 8, value);
}

/* Subindex 2: Stop Bits */
#define IOL_CONVERTER_LINE_STOP_BITS_1 1
#define IOL_CONVERTER_LINE_STOP_BITS_2 2
static inline uint8_t iol_converter_get_line_stop_bits(const iol_converter_image *image) {
    return (uint8_t)iol_bits_get(image->v_line, 4, 16, 8);
}
static inline void iol_converter_set_line_stop_bits(iol_converter_image *image, uint8_t value) {
    iol_bits_set(image->v_line, 4, 16, 8, value);
}

/* Subindex 3: Frame */
#define IOL_CONVERTER_LINE_FRAME_7E 0
#define IOL_CONVERTER_LINE_FRAME_7O 1
#define IOL_CONVERTER_LINE_FRAME_8N 2
#define IOL_CONVERTER_LINE_FRAME_8E 3
#define IOL_CONVERTER_LINE_FRAME_8O 4
#define IOL_CONVERTER_LINE_FRAME_9N 5
static inline uint8_t iol_converter_get_line_frame(const iol_converter_image *image) {
    return (uint8_t)iol_bits_get(image->v_line, 4, 8, 8);
}
static inline void iol_converter_set_line_frame(iol_converter_image *image, uint8_t value) {
    iol_bits_set(image->v_line, 4, 8, 8, value);
}

/* Subindex 4: Flow Control */
#define IOL_CONVERTER_LINE_FLOW_CONTROL_RTS_AND_CTS 0
#define IOL_CONVERTER_LINE_FLOW_CONTROL_RTS 1
#define IOL_CONVERTER_LINE_FLOW_CONTROL_CTS 2
#define IOL_CONVERTER_LINE_FLOW_CONTROL_NONE 3
static inline uint8_t iol_converter_get_line_flow_control(const iol_converter_image *image) {
    return (uint8_t)iol_bits_get(image->v_line, 4, 0, 8);
}
static inline void iol_converter_set_line_flow_control(iol_converter_image *image, uint8_t value) {
    iol_bits_set(image->v_line, 4, 0, 8, value);
}

/* ---- Silence ---- */

#define IOL_CONVERTER_INDEX_SILENCE 65
#define IOL_CONVERTER_SILENCE_AUTOMATIC 0
static inline uint16_t iol_converter_get_silence(const iol_converter_image *image) {
    return (uint16_t)iol_bits_get(image->v_silence, 2, 0, 16);
}
static inline void iol_converter_set_silence(iol_converter_image *image, uint16_t value) {
    iol_bits_set(image->v_silence, 2, 0, 16, value);
}

/* ---- Send Timeout ---- */

#define IOL_CONVERTER_INDEX_SEND_TIMEOUT 66
static inline uint16_t iol_converter_get_send_timeout(const iol_converter_image *image) {
    return (uint16_t)iol_bits_get(image->v_send_timeout, 2, 0, 16);
}
static inline void iol_converter_set_send_timeout(iol_converter_image *image, uint16_t value) {
    iol_bits_set(image->v_send_timeout, 2, 0, 16, value);
}

/* ---- 24 V Output ---- */

#define IOL_CONVERTER_INDEX_OUTPUT 69
#define IOL_CONVERTER_OUTPUT_OFF 0
#define IOL_CONVERTER_OUTPUT_ON 1
static inline uint8_t iol_converter_get_output(const iol_converter_image *image) {
    return (uint8_t)iol_bits_get(image->v_output, 1, 0, 8);
}
static inline void iol_converter_set_output(iol_converter_image *image, uint8_t value) {
    iol_bits_set(image->v_output, 1, 0, 8, value);
}

/* ---- Operating Time ---- */

#define IOL_CONVERTER_INDEX_OPERATING_TIME 70
static inline uint32_t iol_converter_get_operating_time(const iol_converter_image *image) {
    return iol_bits_get(image->v_operating_time, 4, 0, 32);
}
static inline void iol_converter_set_operating_time(iol_converter_image *image, uint32_t value) {
    iol_bits_set(image->v_operating_time, 4, 0, 32, value);
}

/* ---- Starts ---- */

#define IOL_CONVERTER_INDEX_STARTS 71
static inline uint32_t iol_converter_get_starts(const iol_converter_image *image) {
    return iol_bits_get(image->v_starts, 4, 0, 32);
}
static inline void iol_converter_set_starts(iol_converter_image *image, uint32_t value) {
    iol_bits_set(image->v_starts, 4, 0, 32, value);
}

/* ---- Temperature ---- */

#define IOL_CONVERTER_INDEX_TEMPERATURE 82

/* Subindex 1: Now */
static inline int8_t iol_converter_get_temperature_now(const iol_converter_image *image) {
    return (int8_t)iol_bits_get_signed(image->v_temperature, 5, 32, 8);
}
static inline void iol_converter_set_temperature_now(iol_converter_image *image, int8_t value) {
    iol_bits_set(image->v_temperature, 5, 32, 8, (uint32_t)value);
}

/* Subindex 2: Highest Since Start */
static inline int8_t iol_converter_get_temperature_highest_since_start(
    const iol_converter_image *image) {
    return (int8_t)iol_bits_get_signed(image->v_temperature, 5, 24, 8);
}
static inline void iol_converter_set_temperature_highest_since_start(
    iol_converter_image *image, int8_t value) {
    iol_bits_set(image->v_temperature, 5, 24, 8, (uint32_t)value);
}

/* Subindex 3: Lowest Since Start */
static inline int8_t iol_converter_get_temperature_lowest_since_start(
    const iol_converter_image *image) {
    return (int8_t)iol_bits_get_signed(image->v_temperature, 5, 16, 8);
}
static inline void iol_converter_set_temperature_lowest_since_start(
    iol_converter_image *image, int8_t value) {
    iol_bits_set(image->v_temperature, 5, 16, 8, (uint32_t)value);
}

/* Subindex 4: Highest Ever */
static inline int8_t iol_converter_get_temperature_highest_ever(const iol_converter_image *image) {
    return (int8_t)iol_bits_get_signed(image->v_temperature, 5, 8, 8);
}
static inline void iol_converter_set_temperature_highest_ever(
    iol_converter_image *image, int8_t value) {
    iol_bits_set(image->v_temperature, 5, 8, 8, (uint32_t)value);
}

/* Subindex 5: Lowest Ever */
static inline int8_t iol_converter_get_temperature_lowest_ever(const iol_converter_image *image) {
    return (int8_t)iol_bits_get_signed(image->v_temperature, 5, 0, 8);
}
static inline void iol_converter_set_temperature_lowest_ever(
    iol_converter_image *image, int8_t value) {
    iol_bits_set(image->v_temperature, 5, 0, 8, (uint32_t)value);
}

#ifdef __cplusplus
}
#endif
#endif

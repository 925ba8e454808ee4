#include "cli/ecat_diag.h"
#include "cli/output.h"
#include "host/ecat/values.h"

#define LABEL "%-12s"

void cli_ecat_print_history(const iol_ecat_dump *dump) {
    static const char *const orders[] = {
        [IOL_ECAT_AS_GIVEN] = ", in the order given",
        [IOL_ECAT_BY_TIME] = ", oldest first by their times",
        [IOL_ECAT_BY_RING] = ", oldest first",
    };
    static const struct {
        uint16_t flag;
        const char *meaning;
    } flags[] = {
        {IOL_ECAT_MESSAGES_LOST, "Messages were overwritten or dropped"},
        {IOL_ECAT_SUPPRESS_INFO, "Info messages are suppressed"},
        {IOL_ECAT_SUPPRESS_WARNINGS, "Warnings are suppressed"},
        {IOL_ECAT_SUPPRESS_ERRORS, "Errors are suppressed"},
        {IOL_ECAT_ACKNOWLEDGE_MODE, "Only acknowledged messages are overwritten"},
        {IOL_ECAT_SEND_EMERGENCY, "Messages are also sent as emergencies"},
    };
    cli_printf("%zu message%s%s\n", dump->count, dump->count == 1 ? "" : "s",
               dump->count > 1 ? orders[dump->order] : "");
    for (size_t i = 0; i < IOL_COUNT(flags); i++) {
        if (dump->history.flags & flags[i].flag) {
            cli_printf("%s\n", flags[i].meaning);
        }
    }
}

static void print_time(const iol_ecat_reading *reading) {
    if (reading->message.time_ns == IOL_ECAT_NO_TIME) {
        cli_printf(LABEL "none\n", "Time");
    } else {
        cli_printf(LABEL "%s (%s)\n", "Time", reading->time,
                   reading->message.local_time ? "local" : "global");
    }
}

static void print_parameters(const iol_ecat_reading *reading) {
    if (reading->message.parameter_count == 0) {
        return;
    }
    cli_printf(LABEL, "Parameters");
    for (size_t i = 0; i < reading->parameter_count; i++) {
        const iol_ecat_parameter *parameter = &reading->parameters[i].parameter;
        bool is_string = parameter->kind == IOL_ECAT_ASCII || parameter->kind == IOL_ECAT_UNICODE;
        const char *quote = is_string ? "\"" : "";
        cli_printf("%s%s %s%s%s", i > 0 ? ", " : "", iol_ecat_parameter_type_name(parameter), quote,
                   reading->parameters[i].words, quote);
    }
    if (reading->rest != IOL_ECAT_NOT_ANNOUNCED) {
        cli_printf("%s%zu of %u: %s", reading->parameter_count > 0 ? "; " : "",
                   reading->parameter_count, reading->message.parameter_count,
                   reading->rest == IOL_ECAT_CUT_OFF ? "the rest is cut off"
                                                     : "the next is of an unknown type");
    }
    cli_printf("\n");
}

static void print_event(const iol_ecat_reading *reading) {
    iol_event event = reading->event;
    cli_printf(LABEL "port %u, 0x%04X%s%s (%s, %s, from the %s)\n", "Event", reading->port,
               event.code, reading->event_name ? " " : "",
               reading->event_name ? reading->event_name : "", iol_ecat_event_type(event),
               iol_ecat_event_mode(event), iol_ecat_event_source(event));
}

static void print_texts(const iol_ecat_reading *reading) {
    for (size_t i = 0; i < reading->wording_count; i++) {
        const iol_ecat_wording *wording = &reading->wordings[i];
        cli_printf(LABEL "%s", i == 0 ? "Text" : "  or", wording->text);
        if (reading->wording_count > 1 && *wording->device != '\0') {
            cli_printf("  [%s, revision 0x%08X]", wording->device, wording->revision);
        }
        cli_printf("\n");
    }
}

void cli_ecat_print_message(const iol_ecat_dump *dump, const iol_ecat_reading *reading) {
    const iol_ecat_message *message = &reading->message;
    if (dump->is_history) {
        cli_printf("\n");
    }
    if (reading->slot.subindex != 0) {
        cli_printf(LABEL "10F3:%02X%s\n", "Subindex", reading->slot.subindex,
                   iol_ecat_dump_is_acknowledged(dump, &reading->slot) ? ", acknowledged" : "");
    }
    cli_printf(LABEL "%s\n", "Type", iol_ecat_type_name(message->type));
    print_time(reading);
    cli_printf(LABEL "%u (0x%04X), %s (0x%04X)\n", "Code", message->code, message->code,
               iol_ecat_code_type_name(iol_ecat_code_type_of(message)), message->code_class);
    cli_printf(LABEL "%u (0x%04X)\n", "Text ID", message->text_id, message->text_id);
    print_parameters(reading);
    print_texts(reading);
    if (reading->has_event) {
        print_event(reading);
    }
}

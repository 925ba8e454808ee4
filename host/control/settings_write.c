/* Settings as XML. */
#include <inttypes.h>
#include <libxml/entities.h>
#include <stdlib.h>

#include "core/link/octets.h"
#include "host/base/error.h"
#include "host/base/file.h"
#include "host/control/settings.h"

static void print_field(FILE *stream, const iol_settings_field *field,
                        const iol_tester_argument *argument) {
    char text[IOL_TESTER_VALUE_TEXT_SIZE];
    iol_tester_format_value(argument, text);
    if (!field->is_coded) {
        fprintf(stream, "  <%s>%s</%s>\n", field->element, text, field->element);
        return;
    }
    fprintf(stream,
            "  <%s>\n"
            "    <Coding>%" PRId64 "</Coding>\n"
            "    <StringRepresentation>%s</StringRepresentation>\n"
            "    <IsSelected>true</IsSelected>\n"
            "  </%s>\n",
            field->element, argument->number, text, field->element);
}

static bool print_fields(FILE *stream, const iol_settings *settings) {
    const iol_settings_layout *layout = iol_settings_layout_of(settings->kind);
    xmlChar *notice = xmlEncodeSpecialChars(NULL, (const xmlChar *)iol_settings_notice(settings));
    if (!notice) {
        return false;
    }
    fprintf(stream, "  <%s>%s</%s>\n", layout->notice, (const char *)notice, layout->notice);
    xmlFree(notice);
    for (const iol_settings_field *field = layout->fields; field->element; field++) {
        const iol_tester_argument *argument = iol_tester_find(&settings->values, field->value);
        if (argument) {
            print_field(stream, field, argument);
        }
    }
    return true;
}

static void print_lists(FILE *stream, const iol_settings *settings) {
    size_t row = 0;
    for (size_t i = 0; i < settings->list_count; i++) {
        const iol_settings_list *list = &settings->lists[i];
        for (size_t at = 0; at + IOL_SETTINGS_ENTRY_SIZE <= list->length;
             at += IOL_SETTINGS_ENTRY_SIZE) {
            fprintf(stream,
                    "  <DataStorage_ListEntry>\n"
                    "    <Entry>%zu</Entry>\n"
                    "    <Index>%u</Index>\n"
                    "    <Subindex>%u</Subindex>\n",
                    ++row, iol_get_be16(list->entries + at),
                    list->entries[at + IOL_SETTINGS_INDEX_SIZE]);
            if (i > 0) {
                fprintf(stream, "    <List>%zu</List>\n", i);
            }
            fputs("  </DataStorage_ListEntry>\n", stream);
        }
    }
}

static bool print_settings(FILE *stream, const iol_settings *settings) {
    const char *root = iol_settings_layout_of(settings->kind)->root;
    fprintf(stream, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<%s Version=\"%d\">\n", root,
            IOL_SETTINGS_VERSION);
    if (settings->kind == IOL_SETTINGS_LIST) {
        print_lists(stream, settings);
    } else if (!print_fields(stream, settings)) {
        return false;
    }
    fprintf(stream, "</%s>\n", root);
    return !ferror(stream);
}

char *iol_settings_format(const iol_settings *settings, iol_error *error) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    bool is_whole = stream && print_settings(stream, settings);
    if ((stream && fclose(stream) != 0) || !is_whole || !text) {
        free(text);
        iol_fail_memory(error);
        return NULL;
    }
    return text;
}

bool iol_settings_write(const iol_settings *settings, const char *path, iol_error *error) {
    char *text = iol_settings_format(settings, error);
    iol_output output;
    bool is_done = text && iol_output_open(&output, path, error);
    if (is_done) {
        fputs(text, output.stream);
        is_done = iol_output_commit(&output, error);
    }
    free(text);
    return is_done;
}

/* EtherCAT diagnosis messages: after "octets" one or a whole history, after "dump" the same as
 * text, after "typed" parameters and times as users type them. Otherwise an ESI file, and after an
 * empty line messages for it. */
#include <stdlib.h>

#include "host/ecat/reading.h"
#include "host/ecat/values.h"
#include "tests/fuzz/fuzz.h"

static const iol_ecat_event_layout in_order = {.port = 0, .qualifier = 1, .code = 2};

static void read_all(iol_ecat_dump *dump, const iol_ecat_sources *sources) {
    iol_error error = {0};
    if (!fuzz_explained(iol_ecat_dump_order(dump, &error), &error)) {
        return;
    }
    for (size_t i = 0; i < dump->count; i++) {
        iol_ecat_reading reading;
        iol_ecat_dump_is_acknowledged(dump, &dump->slots[i]);
        if (fuzz_explained(iol_ecat_read(&dump->slots[i], sources, &reading, &error), &error)) {
            for (size_t k = 0; k < reading.parameter_count; k++) {
                fuzz_json(json_string(reading.parameters[k].words));
            }
            for (size_t k = 0; k < reading.wording_count; k++) {
                fuzz_json(json_string(reading.wordings[k].text));
            }
        }
        iol_ecat_reading_free(&reading);
    }
}

static void parse_typed(fuzz_input *input) {
    while (input->size > 0) {
        char *line = fuzz_text(input, "\n");
        iol_error error = {0};
        iol_arena arena = {0};
        iol_ecat_parameter parameter;
        iol_ecat_event_layout layout;
        uint64_t time_ns = 0;
        if (fuzz_explained(iol_ecat_parse_parameter(line, &arena, &parameter, &error), &error)) {
            fuzz_json(json_string(iol_ecat_format_parameter(&parameter, &arena)));
        }
        fuzz_explained(iol_ecat_parse_time(line, &time_ns, &error), &error);
        fuzz_explained(iol_ecat_parse_layout(line, &layout, &error), &error);
        iol_arena_free(&arena);
        free(line);
    }
}

void fuzz(fuzz_input *input) {
    if (fuzz_begins(input, "typed\n")) {
        parse_typed(input);
        return;
    }
    iol_error error = {0};
    iol_ecat_dump dump = {0};
    iol_ecat_sources sources = {.iodd = fuzz_sensor()};
    iol_esi *esi = NULL;
    bool added = false;
    if (fuzz_begins(input, "dump\n")) {
        added = iol_ecat_dump_add_file(&dump, fuzz_file("dump.txt", *input), &error);
        sources.layout = &in_order;
    } else {
        if (!fuzz_begins(input, "octets")) {
            const char *path = fuzz_file("esi.xml", fuzz_until(input, "\n\n"));
            sources.esi = esi = iol_esi_load(path, &(iol_esi_choice){.language = "de"}, &error);
            fuzz_explained(esi, &error);
        }
        added = iol_ecat_dump_add_octets(&dump, input->data, input->size, &error);
    }
    if (fuzz_explained(added, &error)) {
        read_all(&dump, &sources);
    }
    iol_ecat_dump_free(&dump);
    iol_esi_free(esi);
}

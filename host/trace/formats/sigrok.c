/* sigrok's session files: a zip of "metadata" and the raw samples, in one member or in numbered
 * ones. */
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "host/trace/formats/edges.h"
#include "host/trace/formats/member.h"
#include "host/trace/formats/times.h"

#define METADATA_SIZE ((size_t)64 * 1024)
#define WORD_SIZE sizeof(uint64_t)
#define WORDS_AT_ONCE 4
#define LARGEST_UNIT IOL_MEMBER_MARGIN
#define NAME_SIZE 128

typedef struct session {
    iol_capture *capture;
    zip_t *zip;
    iol_member member;
    unsigned next_member;
    char base_name[NAME_SIZE];
    uint64_t sample_rate;
    size_t unit; /* octets in a sample */
    const char *probes[IOL_MAX_CHANNELS];
    int channels[IOL_MAX_CHANNELS];
    uint64_t watched; /* a bit for each probe */
    uint64_t sample, levels;
    size_t held; /* octets of a sample that the last piece ended in */
    char partial[LARGEST_UNIT];
    char metadata[METADATA_SIZE + 1];
} session;

static uint64_t word_at(const char *at) {
    uint64_t word = 0;
    memcpy(&word, at, sizeof word);
    return le64toh(word);
}

static void take_sample(session *self, uint64_t sample, uint64_t levels) {
    uint64_t changed = (sample == 0 ? UINT64_MAX : levels ^ self->levels) & self->watched;
    int64_t time_ns = iol_sample_time_ns(sample, self->sample_rate);
    self->levels = levels;
    for (; changed != 0; changed &= changed - 1) {
        int probe = __builtin_ctzll(changed);
        iol_edges_set(self->capture->edges, self->channels[probe], time_ns, levels >> probe & 1);
    }
}

/* Passes the samples that change no watched probe, which nearly all are, several words at a time.
 * `spread` repeats a sample across a word, and `stride` is the octets of those repeats. */
static size_t skip_repeats(const session *self, const char *samples, size_t at, size_t size,
                           uint64_t spread, size_t stride) {
    uint64_t mask = self->watched * spread;
    uint64_t levels = (self->levels & self->watched) * spread;
    for (; at + WORDS_AT_ONCE * stride <= size; at += WORDS_AT_ONCE * stride) {
        const char *words = samples + at;
        uint64_t changed = (word_at(words) ^ levels) | (word_at(words + stride) ^ levels) |
                           (word_at(words + 2 * stride) ^ levels) |
                           (word_at(words + 3 * stride) ^ levels);
        if (changed & mask) {
            break;
        }
    }
    while (at + stride <= size && !((word_at(samples + at) ^ levels) & mask)) {
        at += stride;
    }
    while (at < size && !((word_at(samples + at) ^ self->levels) & self->watched)) {
        at += self->unit;
    }
    return at;
}

static void take_samples(session *self, const char *samples, size_t size) {
    size_t unit = self->unit;
    size_t stride = unit;
    uint64_t spread = 1;
    for (; stride + unit <= WORD_SIZE; stride += unit) {
        spread |= UINT64_C(1) << 8 * stride;
    }
    size_t at = self->sample == 0 ? 0 : skip_repeats(self, samples, 0, size, spread, stride);
    for (; at < size; at = skip_repeats(self, samples, at + unit, size, spread, stride)) {
        take_sample(self, self->sample + at / unit, word_at(samples + at));
    }
    self->sample += size / unit;
    int chosen = iol_edges_chosen(self->capture->edges);
    for (int probe = 0; chosen != IOL_NO_CHANNEL && probe < IOL_MAX_CHANNELS; probe++) {
        self->watched &= ~((uint64_t)(self->channels[probe] != chosen) << probe);
    }
}

/* Numbered from 1; the oldest files have one member without a number. */
static zip_int64_t find_member(const session *self, unsigned number) {
    char name[NAME_SIZE + sizeof "-4294967295"];
    snprintf(name, sizeof name, "%s-%u", self->base_name, number);
    zip_int64_t index = zip_name_locate(self->zip, name, 0);
    return index < 0 && number == 1 ? zip_name_locate(self->zip, self->base_name, 0) : index;
}

static bool step(void *state, iol_error *error) {
    session *self = state;
    size_t count = 0;
    char *piece = NULL;
    if (!iol_member_read(&self->member, &piece, &count, error)) {
        return false;
    }
    if (count == 0) {
        zip_int64_t index = find_member(self, ++self->next_member);
        self->capture->ended = index < 0;
        return index < 0 || iol_member_open(&self->member, self->zip, (zip_uint64_t)index, error);
    }
    self->capture->info.position += count;
    size_t size = self->held + count;
    char *samples = memcpy(piece - self->held, self->partial, self->held);
    self->held = size % self->unit;
    take_samples(self, samples, size - self->held);
    memcpy(self->partial, samples + size - self->held, self->held);
    return true;
}

static void close_session(void *state) {
    session *self = state;
    iol_member_free(&self->member);
    if (self->zip) {
        zip_discard(self->zip);
    }
}

static void read_setting(session *self, char *line) {
    char *value = strchr(line, '=');
    if (!value) {
        return;
    }
    line[strcspn(line, " =")] = '\0';
    value += 1 + strspn(value + 1, " ");
    if (strcmp(line, "capturefile") == 0) {
        snprintf(self->base_name, sizeof self->base_name, "%s", value);
    } else if (strcmp(line, "samplerate") == 0) {
        self->sample_rate = iol_sample_rate_read(value);
    } else if (strcmp(line, "unitsize") == 0) {
        self->unit = strtoul(value, NULL, 10);
    } else if (strncmp(line, "probe", strlen("probe")) == 0) {
        unsigned long number = strtoul(line + strlen("probe"), NULL, 10);
        if (number >= 1 && number <= IOL_MAX_CHANNELS) {
            self->probes[number - 1] = value;
        }
    }
}

static bool fail_other_zip(zip_t *zip, iol_error *error) {
    if (zip_name_locate(zip, "meta.json", 0) >= 0) {
        return iol_fail_input(error, "this is a session of Saleae Logic: export it as CSV");
    }
    if (zip_name_locate(zip, "xl/workbook.xml", 0) >= 0) {
        return iol_fail_input(error, "this is an Excel workbook: save it as CSV");
    }
    return iol_fail_input(error, "this is a zip archive, but not a sigrok session");
}

static bool read_metadata(session *self, iol_error *error) {
    zip_file_t *file = zip_fopen(self->zip, "metadata", 0);
    if (!file) {
        return fail_other_zip(self->zip, error);
    }
    zip_int64_t size = zip_fread(file, self->metadata, METADATA_SIZE);
    zip_fclose(file);
    if (size < 0) {
        return iol_fail_input(error, "damaged: its metadata cannot be read");
    }
    char *rest = self->metadata;
    for (char *line; (line = strsep(&rest, "\r\n"));) {
        read_setting(self, line);
    }
    if (self->unit == 0 || self->unit > LARGEST_UNIT || find_member(self, 1) < 0) {
        return iol_fail_input(error, "this sigrok session has no digital samples");
    }
    return self->sample_rate > 0 || iol_fail_input(error, "this sigrok session has no sample rate");
}

static bool open_zip(session *self, iol_error *error) {
    const iol_input *input = &self->capture->input;
    if (input->size == 0 || input->stream == stdin) {
        return iol_fail_input(error,
                              "a zip archive, such as a sigrok session, must be named as a file");
    }
    zip_error_t failure;
    zip_error_init(&failure);
    zip_source_t *source = input->memory
                               ? zip_source_buffer_create(input->memory, input->size, 0, &failure)
                               : zip_source_file_create(input->name, 0, -1, &failure);
    if (source && !(self->zip = zip_open_from_source(source, ZIP_RDONLY, &failure))) {
        zip_source_free(source);
    }
    if (!self->zip) {
        iol_fail_input(error, "this zip archive is damaged or cut short: %s",
                       zip_error_strerror(&failure));
    }
    zip_error_fini(&failure);
    return self->zip != NULL;
}

bool iol_sigrok_open(iol_capture *capture, iol_error *error) {
    session *self = iol_capture_alloc(capture, sizeof *self, error);
    if (!self) {
        return false;
    }
    self->capture = capture;
    capture->info.format = IOL_CAPTURE_SIGROK;
    capture->reader = (iol_reader){.step = step, .close = close_session, .self = self};
    if (!open_zip(self, error) || !read_metadata(self, error) ||
        !iol_edges_create(capture, self->sample_rate, error)) {
        return false;
    }
    for (size_t probe = 0; probe < IOL_MAX_CHANNELS && probe < 8 * self->unit; probe++) {
        int *channel = &self->channels[probe];
        *channel = IOL_NO_CHANNEL;
        if (self->probes[probe] &&
            !iol_edges_declare(capture->edges, self->probes[probe], channel, error)) {
            return false;
        }
        self->watched |= (uint64_t)(*channel != IOL_NO_CHANNEL) << probe;
    }
    zip_stat_t member;
    zip_int64_t index = 0;
    for (unsigned number = 1; (index = find_member(self, number)) >= 0 &&
                              zip_stat_index(self->zip, (zip_uint64_t)index, 0, &member) == 0;
         number++) {
        capture->info.size += member.size;
    }
    return true;
}

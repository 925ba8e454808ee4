/* What a virtual device measures: input process data that is set, or follows signals or a file. */
#ifndef IOLAB_HOST_SIM_STIMULUS_H
#define IOLAB_HOST_SIM_STIMULUS_H

#include <iolab/iodd.h>

#define IOL_MAX_WAVEFORMS 32

typedef struct iol_waveform {
    const iol_iodd_variable *layout; /* it pauses while the process data has another */
    uint8_t subindex;
    bool sine;
    double from;
    double to;
    uint64_t period_ns;
} iol_waveform;

typedef struct iol_playback_row {
    uint64_t time_ns;
    uint8_t image[IOL_MAX_PD];
} iol_playback_row;

typedef struct iol_playback {
    iol_playback_row *rows;
    size_t count;
    size_t next;
    uint8_t mask[IOL_MAX_PD]; /* the bits that the file has columns for */
} iol_playback;

typedef struct iol_stimulus {
    const iol_iodd *iodd;
    const iol_iodd_state *state;
    uint8_t image[IOL_MAX_PD];
    iol_waveform waveforms[IOL_MAX_WAVEFORMS];
    size_t waveform_count;
    iol_playback playback;
} iol_stimulus;

void iol_stimulus_init(iol_stimulus *stimulus, const iol_iodd *iodd, const iol_iodd_state *state);
void iol_stimulus_free(iol_stimulus *stimulus);

/* False, with the error, for a device that has no inputs. */
bool iol_stimulus_has_inputs(const iol_stimulus *stimulus, iol_error *error);

/* Sets the bits of `mask` that the item has in the layout; all of them for subindex 0. */
void iol_stimulus_mark(const iol_iodd_variable *layout, uint8_t subindex, uint8_t *mask);

/* Whatever moved that item so far lets go of it. */
void iol_stimulus_release(iol_stimulus *stimulus, const iol_iodd_variable *layout,
                          uint8_t subindex);

/* As iol_virtual_device_set_input() and iol_virtual_device_play_csv(). */
bool iol_stimulus_set(iol_stimulus *stimulus, const char *item, const char *value,
                      iol_error *error);
bool iol_stimulus_play_csv(iol_stimulus *stimulus, const char *path, uint64_t start_ns,
                           iol_error *error);

/* Brings `image` up to date. False if nothing moves it. */
bool iol_stimulus_advance(iol_stimulus *stimulus, uint64_t now_ns);

#endif

/* libbasin: basin's engine, for other programs. Build with `pkg-config --cflags --libs libbasin`.
 *
 * A patch is a description, and a player computes it. A player gives the samples that `basin
 * render` gives for the same rate and seed, whatever the size of its blocks. Plugins and patches
 * are found by name as the command finds them.
 *
 * Threads: one thread at a time may use a player, or change a patch. Apart from that, any thread
 * may call anything. What is marked [audio] never allocates, locks or prints.
 *
 * What can fail gives NULL, -1 or false, and the reason in `error`, which may be NULL.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef BASIN_HOST_H
#define BASIN_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_API __attribute__((visibility("default")))

typedef struct BasinHostError {
    char message[2048]; /* for the user, as the command would print it */
} BasinHostError;

/* Of the library, such as "0.1.0". */
BASIN_API const char* basin_version(void);

/* ---- Patches ---- */

typedef struct BasinPatch BasinPatch;

/* `target` is the name or the path of a patch or a plugin. A plugin's `in` becomes an input. */
BASIN_API BasinPatch* basin_patch_load(const char* target, BasinHostError* error);

/* Likewise, where the caller knows whether it has sound for a plugin. Any plugin then gets the
   input `in`, for its expressions to read; or none does. */
BASIN_API BasinPatch* basin_patch_load_for(const char* target, bool has_sound,
                                           BasinHostError* error);

/* `text` is what a patch file holds. Paths in it start from the working directory. */
BASIN_API BasinPatch* basin_patch_parse(const char* text, BasinHostError* error);

/* As --set NAME=VALUE does: a control, node.name, or a plugin's input or setting. It counts for the
   players that are made afterwards, and a node's value is only checked then. */
BASIN_API bool basin_patch_set(BasinPatch* patch, const char* name, const char* value,
                               BasinHostError* error);

/* As --preset does. */
BASIN_API bool basin_patch_preset(BasinPatch* patch, const char* name, BasinHostError* error);

/* Those that it declares, before there are copies. */
BASIN_API uint32_t basin_patch_input_count(const BasinPatch* patch);

/* Accepts NULL. Its players play on. */
BASIN_API void basin_patch_free(BasinPatch* patch);

/* ---- Players ---- */

typedef struct BasinPlayer BasinPlayer;

/* Fields are only ever added at the end. Start from BASIN_PLAYER_DEFAULTS. */
typedef struct BasinPlayerOptions {
    uint32_t struct_size;
    uint32_t channels; /* copies of a patch that has one input */
    double rate_hz;
    uint64_t seed;
    const char* outputs; /* as --out, such as "x,wander.z"; NULL for the usual ones */
    double bpm;          /* until basin_player_locate() */
    /* Those inputs of a bare plugin that are plain numbers become controls, and LV2 nodes do their
       slow work on a thread. */
    bool live;
    bool stereo; /* as --stereo */
    /* NULL, or a flag that another thread may set to make a slow build fail soon. */
    const volatile int* abandoned;
} BasinPlayerOptions;

#define BASIN_PLAYER_DEFAULTS                                                                      \
    {                                                                                              \
        sizeof(BasinPlayerOptions), 1, 48000, 1, NULL, 120, false, false, NULL                     \
    }

/* Builds the networks, which can take seconds; threads that do so at once take turns. `options` may
   be NULL. */
BASIN_API BasinPlayer* basin_player_new(const BasinPatch* patch, const BasinPlayerOptions* options,
                                        BasinHostError* error);

/* Accepts NULL. */
BASIN_API void basin_player_free(BasinPlayer* player);

/* A warning from building or playing that has not been fetched yet, or NULL. It is valid until the
   next call. One thread may call this while another runs the player. */
BASIN_API const char* basin_player_next_warning(BasinPlayer* player);

/* What a player has. Each kind is numbered from 0. */
typedef enum BasinPart {
    BASIN_PART_INPUT,
    BASIN_PART_OUTPUT,
    BASIN_PART_CONTROL,
    BASIN_PART_NODE
} BasinPart;

/* [audio] A name lasts as long as the player, and is NULL beyond the count. */
BASIN_API uint32_t basin_player_count(const BasinPlayer* player, BasinPart part);
BASIN_API const char* basin_player_name(const BasinPlayer* player, BasinPart part, uint32_t index);

/* The index of what has this name. */
BASIN_API int basin_player_find(const BasinPlayer* player, BasinPart part, const char* name,
                                BasinHostError* error);

/* [audio] By how many frames the outputs lag. */
BASIN_API uint32_t basin_player_latency(const BasinPlayer* player);

/* ---- Playing. What comes between two blocks takes effect at the next frame. ---- */

/* [audio] A buffer of `frames` for each input and each output. An input that is NULL is silent, and
   an output that is NULL is dropped; either list may be NULL too. An output may be the same buffer
   as an input. */
BASIN_API void basin_player_run(BasinPlayer* player, const float* const* inputs,
                                float* const* outputs, size_t frames);

/* [audio] Likewise, with the channels of each frame side by side. `input` may be NULL. */
BASIN_API void basin_player_run_interleaved(BasinPlayer* player, const float* input, float* output,
                                            size_t frames);

/* [audio] The control glides to `value`, kept within its range; before the first frame it jumps.
   False if there is no such control, or the value is not finite. */
BASIN_API bool basin_player_set(BasinPlayer* player, int control, double value);

/* [audio] Where the control is heading. NaN if there is no such control. */
BASIN_API double basin_player_get(const BasinPlayer* player, int control);

/* [audio] One whole MIDI message. False if it is malformed. */
BASIN_API bool basin_player_midi(BasinPlayer* player, const uint8_t* bytes, size_t size);

/* Called from basin_player_run() for each message that the patch sends, in order of time, and from
   basin_player_reset() to end each note that is sounding. It must not call the player. */
typedef void (*BasinMidiHandler)(void* data, uint64_t frame, const uint8_t* bytes, size_t size);

/* [audio] From now on; NULL ends that. */
BASIN_API void basin_player_listen(BasinPlayer* player, BasinMidiHandler handler, void* data);

/* [audio] Where the song is. While it rolls, `beat` runs on by itself. False unless the numbers are
   finite and the tempo is above 0. */
BASIN_API bool basin_player_locate(BasinPlayer* player, double beat, double bpm, bool rolling);

/* [audio] Back to frame 0, with no key held. Controls keep their values. An LV2 node is
   activated anew, which may allocate. */
BASIN_API void basin_player_reset(BasinPlayer* player);

/* ---- Spikes ---- */

/* Called from basin_player_run() with some of the neurons that have fired at a frame, once for each
   spike. A node's calls come in order of time. It must not call the player. */
typedef void (*BasinSpikeHandler)(void* data, uint64_t frame, const uint32_t* neurons,
                                  uint32_t count);

/* Gives the number of the node's neurons, and from now on tells `handler` of their spikes; NULL
   ends that. With several channels they are the first one's. It fails for a node that does not
   spike. To watch a filter, or a patch with voices, the player computes a frame at a time. */
BASIN_API int basin_player_watch(BasinPlayer* player, const char* node, BasinSpikeHandler handler,
                                 void* data, BasinHostError* error);

/* Keeps spikes in memory, for a program without a deadline. */
typedef struct BasinSpikeLog BasinSpikeLog;

BASIN_API BasinSpikeLog* basin_spike_log_new(void);
BASIN_API void basin_spike_log_free(BasinSpikeLog* log); /* accepts NULL */

/* The handler, whose data is a log. It allocates. */
BASIN_API void basin_spike_log_add(void* log, uint64_t frame, const uint32_t* neurons,
                                   uint32_t count);

BASIN_API size_t basin_spike_log_count(const BasinSpikeLog* log);

/* Moves them all into two arrays of that length. False if some were lost for lack of memory. */
BASIN_API bool basin_spike_log_take(BasinSpikeLog* log, double rate_hz, double* seconds,
                                    int32_t* neurons);

#ifdef __cplusplus
}
#endif
#endif

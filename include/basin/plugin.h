/* The basin plugin ABI.
 *
 * SPDX-License-Identifier: ISC
 * Copyright (c) 2026 The basin authors
 *
 * Permission to use, copy, modify, and/or distribute this software for any purpose with or without
 * fee is hereby granted, provided that the above copyright notice and this permission notice appear
 * in all copies.
 *
 * THE SOFTWARE IS PROVIDED "AS IS" AND THE AUTHOR DISCLAIMS ALL WARRANTIES WITH REGARD TO THIS
 * SOFTWARE INCLUDING ALL IMPLIED WARRANTIES OF MERCHANTABILITY AND FITNESS. IN NO EVENT SHALL THE
 * AUTHOR BE LIABLE FOR ANY SPECIAL, DIRECT, INDIRECT, OR CONSEQUENTIAL DAMAGES OR ANY DAMAGES
 * WHATSOEVER RESULTING FROM LOSS OF USE, DATA OR PROFITS, WHETHER IN AN ACTION OF CONTRACT,
 * NEGLIGENCE OR OTHER TORTIOUS ACTION, ARISING OUT OF OR IN CONNECTION WITH THE USE OR PERFORMANCE
 * OF THIS SOFTWARE.
 *
 * A plugin is a shared object, NAME.so, that exports the one symbol `basin_plugin` and links
 * nothing of the host. Each callback is marked with where it runs:
 *
 *   [build]  on any thread but the audio thread. It may allocate, take time and fail.
 *   [audio]  possibly on the audio thread. It must not allocate, lock, block, print or fail.
 *
 * Calls on one instance never overlap; calls on different instances may, and on different threads.
 *
 * Structs with a `struct_size` may grow at their end. All others are fixed for an ABI version.
 * Whatever is optional and new arrives as a named extension.
 */
#ifndef BASIN_PLUGIN_H
#define BASIN_PLUGIN_H

/* Extensions are how the host looks inside an instance. Unless they are marked [audio], their
   functions are [build], and leave the running state as it is. Neurons have the same numbers in all
   of them, from 0. `inputs` holds a value for each input port. */
#include "ext/activity.h"
#include "ext/ahead.h"
#include "ext/echo.h"
#include "ext/events.h"
#include "ext/flow.h"
#include "ext/impose.h"
#include "ext/kernel.h"
#include "ext/together.h"
#include "ext/tuning.h"
#include "ext/views.h"
#include "ext/warnings.h"
#include "ext/weights.h"
#include "ext/wiring.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_ABI_VERSION 1u
#define BASIN_COUNT(array) ((uint32_t)(sizeof(array) / sizeof((array)[0])))

/* ---- Ports: streams at the sample rate ---- */

typedef enum BasinPortKind {
    BASIN_SIGNAL,  /* may be averaged and interpolated */
    BASIN_TRIGGER, /* or gate: high above 0.5; high at the start is an edge; no edge is missed */
    BASIN_STEPPED, /* held, never blended */
    BASIN_CYCLIC,  /* wraps at 1 */
    BASIN_FIXED,   /* an input that the instance was built for one value of: make it no control */
    BASIN_MIDI,    /* a last output, of messages: see ext/events.h */
} BasinPortKind;

typedef struct BasinPort {
    const char* name; /* letters, digits and _, not starting with a digit */
    const char* unit; /* or NULL */
    const char* help; /* one line */
    BasinPortKind kind;
    /* An input with min < max is a parameter, which the plugin clamps; any other is not clamped.
       For an output this is its usual span. */
    double min, max;
    double fallback; /* an input's value when the patch gives none */
    /* For an output with `units=audio`: audio = (model - offset) * scale. Scale 0 stands for 1. */
    double scale, offset;
} BasinPort;

typedef struct BasinPorts {
    const BasinPort* inputs;
    uint32_t input_count;
    const BasinPort* outputs;
    uint32_t output_count; /* at least 1 for an instance */
} BasinPorts;

/* The initialiser of a BasinPorts, from two arrays. */
#define BASIN_PORTS(in, out)                                                                       \
    {                                                                                              \
        .inputs = (in), .input_count = BASIN_COUNT(in), .outputs = (out),                          \
        .output_count = BASIN_COUNT(out)                                                           \
    }

enum {
    BASIN_INPUT_CONSTANT = 1 << 0, /* all samples of this block are equal */
    BASIN_OUTPUT_UNUSED = 1 << 0,  /* nothing reads it while the instance lives */
};

/* Every buffer holds all the frames of the block, whatever the flags, and overlaps no other.
   Input samples are finite. */
typedef struct BasinInput {
    const float* samples;
    uint32_t flags;
} BasinInput;

typedef struct BasinOutput {
    float* samples;
    uint32_t flags;
} BasinOutput;

/* The value of an input as its port allows it. */
static inline double basin_clamp(const BasinPort* port, double value)
{
    if (port->min >= port->max)
        return value;
    return value < port->min ? port->min : value > port->max ? port->max : value;
}

/* ---- Settings: fixed when an instance is built ---- */

typedef enum BasinSettingType {
    BASIN_NUMBER,
    BASIN_INTEGER,
    BASIN_WORD,
    BASIN_LIST, /* of numbers */
    BASIN_TEXT, /* a list in a patch arrives as one item a line, and a row of it with commas */
} BasinSettingType;

typedef struct BasinSetting {
    const char* name;
    const char* unit; /* or NULL */
    const char* help; /* one line */
    BasinSettingType type;
    double min, max;      /* where min < max, the host refuses numbers outside them */
    const char* fallback; /* the default as a user would type it, or NULL for none */
    const char* words;    /* BASIN_WORD: the choices, as "first|second|third" */
} BasinSetting;

/* A setting as the host has read and checked it. */
typedef struct BasinValue {
    double number;      /* BASIN_NUMBER, BASIN_INTEGER; for BASIN_WORD the choice, from 0 */
    const char* text;   /* as typed, in UTF-8; of a list's default, `fallback` itself */
    const double* list; /* BASIN_LIST */
    uint32_t count;     /* of `list` */
    bool present;       /* given by the user or by `fallback`; if not, the rest is zero or "" */
} BasinValue;

/* ---- Building an instance ---- */

typedef struct BasinPlugin BasinPlugin;

typedef struct BasinError {
    char message[512];   /* the cause; the host adds the place and the node's name */
    const char* setting; /* the `name` of the setting at fault, or NULL */
} BasinError;

/* The input or setting `name` has an effect only if the setting `other` is one of `values`, such as
   "a|b", or "" for left out; or if the input `other` is driven. */
typedef struct BasinNeed {
    const char *name, *other, *values;
} BasinNeed;

#define BASIN_NEEDS(table) .needs = (table), .need_count = BASIN_COUNT(table)

typedef enum BasinDriveKind {
    BASIN_DRIVE_UNKNOWN,
    BASIN_DRIVE_NONE,    /* nothing: the input keeps its fallback */
    BASIN_DRIVE_BOUNDED, /* it stays from `low` to `high`, which are equal for a number */
    BASIN_DRIVE_LIKELY,  /* likewise, if the signals that it reads stay within -1..1 */
} BasinDriveKind;

/* What the patch connects to an input. */
typedef struct BasinDrive {
    BasinDriveKind kind;
    bool playable; /* it stands still, but becomes a control unless its port is BASIN_FIXED */
    double low, high;
    double first; /* at the start, if all signals are 0 then */
} BasinDrive;

enum { BASIN_MOST_PARTS = 64 };

/* Threads that the host lends. Use them through basin_share(). */
typedef struct BasinTeam {
    uint32_t threads; /* with the caller's; at most BASIN_MOST_PARTS */
    void* host;
    void (*share)(void* host, uint32_t parts, void (*work)(void* data, uint32_t part), void* data);
} BasinTeam;

/* Calls `work` for each of up to BASIN_MOST_PARTS parts, in any order and on any threads, and waits
   for all. The team may be NULL. Results must not depend on the number of threads. */
static inline void basin_share(const BasinTeam* team, uint32_t parts,
                               void (*work)(void* data, uint32_t part), void* data)
{
    if (team)
        team->share(team->host, parts, work, data);
    for (uint32_t part = 0; !team && part < parts; part++)
        work(data, part);
}

/* Valid during `create` only. */
typedef struct BasinConfig {
    uint32_t struct_size;
    uint32_t max_frames; /* no block is longer */
    double sample_rate_hz;
    uint64_t seed; /* from the run's seed and the node's name */
    const BasinPlugin* plugin;
    const BasinValue* settings; /* in the order of `plugin->settings` */
    /* [build] A table that the host lends by name, such as that of expr.h, or NULL. The table
       outlives the instance. */
    const void* (*service)(const char* name);

    /* An instance that was built from an equal config, or NULL. `create` may save time by copying
       what never changes in it. It may be running, so nothing else may be touched. The result must
       be the same as without it. Read this through basin_twin(). */
    const void* twin;

    /* Read these through basin_is_abandoned(). */
    bool (*abandoned)(void* data);
    void* abandoned_data;

    /* Call these through basin_drive() and basin_progress(). */
    void* host;
    BasinDrive (*drive)(void* host, const char* input);
    void (*progress)(void* host, const char* activity);

    bool inspected; /* read this through basin_is_inspected() */
    bool real_time; /* and this through basin_is_real_time() */

    const BasinTeam* team;               /* and this through basin_team() */
    void (*lock)(void* host, bool held); /* and this through basin_lock() */
} BasinConfig;

/* [build] Whether the host no longer wants the instance. A slow `create` may then fail early. */
static inline bool basin_is_abandoned(const BasinConfig* config)
{
    return config->struct_size > offsetof(BasinConfig, abandoned_data) && config->abandoned &&
           config->abandoned(config->abandoned_data);
}

static inline const void* basin_twin(const BasinConfig* config)
{
    return config->struct_size > offsetof(BasinConfig, twin) ? config->twin : NULL;
}

/* [build] What will drive the input of this name. A twin may have had another answer, so a plugin
   that asks must compare for itself, and needs the callback `alike`. */
static inline BasinDrive basin_drive(const BasinConfig* config, const char* input)
{
    const BasinDrive unknown = {BASIN_DRIVE_UNKNOWN, false, 0, 0, 0};
    return config->struct_size > offsetof(BasinConfig, drive) && config->drive
               ? config->drive(config->host, input)
               : unknown;
}

/* [build] Says in a few words what a slow `create` is doing now. A terminal may show it. */
static inline void basin_progress(const BasinConfig* config, const char* activity)
{
    if (config->struct_size > offsetof(BasinConfig, progress) && config->progress)
        config->progress(config->host, activity);
}

/* [build] Whether the instance is wanted for its `flow` alone. What could not be played, such as
   equations that diverge, need then not be refused. */
static inline bool basin_is_inspected(const BasinConfig* config)
{
    return config->struct_size > offsetof(BasinConfig, inspected) && config->inspected;
}

/* [build] Whether `run` will have a deadline. If not, it may do slow work on the spot, so that its
   samples can be repeated. */
static inline bool basin_is_real_time(const BasinConfig* config)
{
    return config->struct_size <= offsetof(BasinConfig, real_time) || config->real_time;
}

/* [build] Threads for `create`, or NULL. Unless basin_is_real_time(), `run` may use them too. */
static inline const BasinTeam* basin_team(const BasinConfig* config)
{
    return config && config->struct_size > offsetof(BasinConfig, team) ? config->team : NULL;
}

/* [build] For a plugin that is `concurrent`: takes or releases the lock that its calls to BLAS and
   LAPACK need. It may be taken again while it is held. */
static inline void basin_lock(const BasinConfig* config, bool held)
{
    if (config && config->struct_size > offsetof(BasinConfig, lock) && config->lock)
        config->lock(config->host, held);
}

/* How large an instance will be. A count that is not known is 0. */
typedef struct BasinSize {
    double neurons; /* to be solved for and simulated */
    double bytes;   /* that each instance needs at least, even with a twin */
} BasinSize;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the ABI fixes the order */
struct BasinPlugin {
    uint32_t abi_version; /* BASIN_ABI_VERSION */
    uint32_t struct_size; /* sizeof(BasinPlugin) */
    const char* name;
    const char* about; /* one line */
    const BasinSetting* settings;
    uint32_t setting_count;
    BasinPorts ports; /* of every instance, unless `get_ports` says otherwise */

    /* [build] A new instance, ready to run; or NULL, with the cause in `error`. */
    void* (*create)(const BasinConfig* config, BasinError* error);

    /* [build] */
    void (*destroy)(void* instance);

    /* [audio] Computes 1 to `max_frames` frames. The samples must not depend on how the stream is
       cut into blocks, nor on the flags. Denormal numbers are flushed to zero. */
    void (*run)(void* instance, const BasinInput* inputs, const BasinOutput* outputs,
                uint32_t frames);

    /* All callbacks from here on may be NULL. */

    /* [audio] Returns to the state just after `create`. NULL says that there is no state. */
    void (*reset)(void* instance);

    /* [build] The ports of this instance. They stay valid and unchanged until `destroy`. */
    const BasinPorts* (*get_ports)(const void* instance);

    /* [build] By how many frames the outputs lag the signal inputs. */
    uint32_t (*latency)(const void* instance);

    /* [audio] Makes `to` carry on exactly as `from` would. Both were built from equal configs. */
    void (*copy_state)(void* to, const void* from);

    /* [build] A table of functions, by its name, or NULL. It stays valid until `destroy`. */
    const void* (*extension)(void* instance, const char* name);

    /* [build] From the settings alone, so that the host can refuse a patch that is too large before
       the time and the memory are spent. */
    BasinSize (*size)(const BasinPlugin* plugin, const BasinValue* settings);

    /* [build] For a plugin whose text settings name its inputs: whether they name one that is spelt
       just so. The host asks before it builds, to tell an input `Tau` from the setting `tau` typed
       in another case. Only the BASIN_TEXT settings are filled in, and they may be wrong. */
    bool (*names_input)(const BasinValue* settings, const char* name);

    /* Lets such an input hide a setting of the same spelling, unless that is a text. With "neural_"
       here, the setting `tau` is then given as `neural_tau`. With NULL, none is hidden. */
    const char* hidden_prefix;

    /* [build] For a plugin that calls basin_drive(): whether two instances of equal settings were
       built alike. If not, one cannot carry on from the other. Either may be running. */
    bool (*alike)(const void* a, const void* b);

    /* How many of the last inputs in `ports` were added after the plugin's first release. Where
       they become LV2 ports, they come after all others, so that no port moves. */
    uint32_t late_inputs;

    /* So that the host can warn of a value that would have no effect. */
    uint32_t need_count;
    const BasinNeed* needs;

    /* Its `create` may run beside others: see basin_lock(), which the kit calls for itself. */
    bool concurrent;
};

#define BASIN_PLUGIN_HEADER .abi_version = BASIN_ABI_VERSION, .struct_size = sizeof(BasinPlugin)

/* The one symbol that a plugin defines and exports. */
__attribute__((visibility("default"))) extern const BasinPlugin basin_plugin;

#ifdef __cplusplus
}
#endif
#endif

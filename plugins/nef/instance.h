/* The inside of a Nef, for the kit's own files. */
#ifndef BASIN_NEF_INSTANCE_H
#define BASIN_NEF_INSTANCE_H

#include "kernel/kernel.h"

#include <basin/nef.h>

typedef struct NefBlock NefBlock;
typedef struct NefClock NefClock;
typedef struct NefResets NefResets;

enum { NEF_MAX_VIEWS = 8, NEF_MAX_WARNINGS = 96 };

typedef enum NefWarningStage { NEF_UNRAISED, NEF_RAISED, NEF_TAKEN } NefWarningStage;

typedef struct NefOffer {
    const char* name;
    const void* table;
    struct NefOffer* next;
} NefOffer;

struct Nef {
    const NefNetwork* network;
    void* self;
    BasinPorts ports;
    const NefKernel* kernel;
    NefBlock* blocks;
    NefClock* clock;      /* NULL for a network that steps once a sample */
    NefResets* resets;    /* for such a one, if the kit restarts it */
    int reset, variation; /* indices of inputs, or -1 */
    uint64_t seed;
    double sample_rate_hz;
    NefModel model;
    bool audio_units;
    double noise, tau_s;
    const bool* angles; /* or NULL: for each output, whether it wraps from pi to -pi */

    /* For the extensions. */
    NefPopulation* populations;
    bool probing;   /* no population fires: its terms stay as they were set */
    bool steady;    /* populations give their steady rates at once, without noise */
    bool noiseless; /* the setting `noise` adds nothing for now */
    NefOffer* offers;
    NefFlow own_flow;
    BasinFlow flow;
    double* clamped; /* scratch, for nef_clamped() */
    uint32_t* no_edges;
    BasinWatcher watcher;
    void* watcher_data;
    BasinSpikeWatcher spike_watcher;
    void* spike_data;
    uint64_t frames_run, step_frame; /* since that watch began */
    NefTogether run_together;
    BasinKernel kernel_name;
    BasinActivity activity;
    BasinTuning tuning;
    BasinWeights weights;
    BasinViews views;
    BasinView view_list[NEF_MAX_VIEWS];
    BasinWarnings warnings;
    const char* warning_texts[NEF_MAX_WARNINGS];
    NefWarningStage warning_stages[NEF_MAX_WARNINGS];
    uint32_t warnings_due;
    int lag_warning; /* the clock's, for a speed that it cannot keep up with; or -1 */

    /* While building only. */
    const BasinConfig* config;
    BasinError* error;
    NefRandom random;
};

enum { NEF_LISTED_AT_ONCE = 2048 };

/* [audio] For the spike watcher, which there must be: the neurons whose voltage has its sign set.
   `count` is padded to whole rows of a table. */
void nef_report_voltages(const Nef* nef, uint32_t first, const float* voltages,
                         const uint32_t* names, size_t count);

#endif

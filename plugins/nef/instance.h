/* The inside of a Nef, for the kit's own files. */
#ifndef BASIN_NEF_INSTANCE_H
#define BASIN_NEF_INSTANCE_H

#include "kernel.h"

#include <basin/nef.h>

typedef enum NefLife {
    NEF_FIXED,   /* unchanged while running, or scratch */
    NEF_STATE,   /* restored by the input `reset` and by the host */
    NEF_LASTING, /* restored by the host alone: the noise after a `reset` is new noise */
} NefLife;

typedef struct NefBlock {
    void* data;
    void* start; /* a copy from just after building, unless NEF_FIXED */
    size_t size;
    NefLife life;
    struct NefBlock* next;
} NefBlock;

typedef struct NefClock NefClock;

enum { NEF_MAX_VIEWS = 8 };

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
    NefClock* clock; /* NULL for a network that steps once a sample */
    double sample_rate_hz;
    NefModel model;
    bool audio_units;
    double noise, tau_s;

    /* For the extensions. */
    NefPopulation* populations;
    bool probing; /* no population fires: its terms stay as they were set */
    bool steady;  /* populations give their steady rates at once, without noise */
    NefOffer* offers;
    NefFlow own_flow;
    BasinFlow flow;
    double* clamped; /* scratch, for nef_clamped() */
    uint32_t* no_edges;
    BasinWatcher watcher;
    void* watcher_data;
    BasinKernel kernel_name;
    BasinActivity activity;
    BasinTuning tuning;
    BasinWeights weights;
    BasinViews views;
    BasinView view_list[NEF_MAX_VIEWS];

    /* While building only. */
    const BasinConfig* config;
    BasinError* error;
    NefRandom random;
};

void* nef_allocate(Nef* nef, size_t count, size_t size, NefLife life);

/* Returns the NEF_STATE memory to its start. */
void nef_restart(Nef* nef);

/* A copy of the running state, for free(); or NULL. */
void* nef_save(const Nef* nef);
void nef_load(const Nef* nef, const void* saved);

/* Outside the clock: one step with steady inputs. Gives its length in model time. */
double nef_step_once(const Nef* nef, const double* in);

/* The extension `weights`. */
bool nef_fill_weights(void* instance, const double* inputs, double* weights, double* bias);

NefClock* nef_clock_new(Nef* nef);
void nef_clock_run(Nef* nef, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames);

#endif

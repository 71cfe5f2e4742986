/* Looks at a node's neurons, through the extensions of its plugin. */
#ifndef BASIN_ANALYSIS_NEURONS_H
#define BASIN_ANALYSIS_NEURONS_H

#include "engine/engine.h"

enum { TUNING_POINTS = 201 };

/* A run with silent inputs and unheard outputs, a frame at a time. */
typedef struct Watch {
    Engine* engine;
    uint64_t frames;
    uint64_t frame; /* the one being computed, for the watcher to read */
    /* Told the share done. If it gives false the run stops, as a failure. May be NULL. */
    bool (*progress)(void* data, double share);
    void* progress_data;
} Watch;

bool watch_run(Watch* watch, Error* error);

typedef struct Spikes {
    double (*rows)[2]; /* seconds and neuron, in order of time; for free() */
    size_t count;
} Spikes;

/* The node has the extension `activity`. */
bool neurons_record_spikes(Watch* watch, const EngineNode* node, double from_s, Spikes* spikes,
                           Error* error);

/* `count` equal stretches of time. */
typedef struct Windows {
    double from_s, to_s;
    size_t count;
    uint32_t neurons; /* that a row has room for */
} Windows;

/* Runs to the end of the last window, and fills a row for each with every neuron's mean activity in
   a step. Where it takes no step, the row repeats the one before. The node has the extension
   `activity`. */
bool neurons_record_activity(Watch* watch, const EngineNode* node, Windows windows, float* rows,
                             Error* error);

/* For each neuron its rate at TUNING_POINTS stimuli from -1 to 1. NULL if memory runs out. */
double* neurons_tuning_curves(Arena* arena, const EngineNode* node, const BasinTuning* tuning);

/* `count` of the `neurons`, evenly picked. If the node has `tuning` and `sort` is set, they are in
   the order of the stimuli that they prefer. NULL if memory runs out. */
uint32_t* neurons_pick(Arena* arena, const EngineNode* node, uint32_t neurons, uint32_t count,
                       bool sort);

#endif

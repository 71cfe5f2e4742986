/* Looks at the neurons of some nodes, through the extensions of their plugins. */
#ifndef BASIN_ANALYSIS_NEURONS_H
#define BASIN_ANALYSIS_NEURONS_H

#include "engine/engine.h"
#include "file/inputs.h"

enum { TUNING_POINTS = 201 };

/* Nodes whose neurons are numbered one after the other. */
typedef struct Member {
    const EngineNode* node;
    uint32_t index; /* of that, in the engine */
    uint32_t first, neurons;
} Member;

typedef struct Group {
    Member* members;
    uint32_t count, neurons;
} Group;

/* A run with unheard outputs, a frame at a time. */
typedef struct Watch {
    Engine* engine;
    Inputs* inputs; /* or NULL for silence */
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

/* The nodes have the extension `activity`. */
bool neurons_record_spikes(Watch* watch, const Group* group, double from_s, Spikes* spikes,
                           Error* error);

/* `count` equal stretches of time. */
typedef struct Windows {
    double from_s, to_s;
    size_t count;
} Windows;

/* Runs to the end of the last window, and fills a row for each with every neuron's mean activity in
   a step. Where it takes no step, the row repeats the one before. The nodes have the extension
   `activity`. */
bool neurons_record_activity(Watch* watch, const Group* group, Windows windows, float* rows,
                             Error* error);

/* For each neuron its rate at TUNING_POINTS stimuli from -1 to 1. The nodes have the extension
   `tuning`. NULL if memory runs out. */
double* neurons_tuning_curves(Arena* arena, const Group* group);

/* `count` of the neurons, evenly picked. With `sort`, those of a node that has `tuning` are in the
   order of the stimuli that they prefer. NULL if memory runs out. */
uint32_t* neurons_pick(Arena* arena, const Group* group, uint32_t count, bool sort);

/* Picks up to `most` of a node's neurons, in rising order, and gives their number. `order` gets
   their places among the picks, by the stimulus that each prefers. The node has the extension
   `activity`, and is not running. */
uint32_t neurons_sample(const EngineNode* node, uint32_t most, uint32_t* picks, uint32_t* order);

#endif

/* Builds and runs an engine inside the test. */
#ifndef BASIN_TESTS_PLAY_H
#define BASIN_TESTS_PLAY_H

#include "sound.h"

#include "engine/engine.h"

typedef struct Job {
    const char* target; /* a plugin, a shipped patch, or the text of a patch */
    const char* set;    /* assignments, with | between */
    const char* out;
    const Sound* input;
    double seconds, rate; /* by default the input's, or 48000 Hz */
    unsigned seed;
    bool live;
    size_t block;
    Engine* former;
} Job;

typedef struct Built {
    Patch* patch;
    Engine* engine;
    Error error; /* if there is no engine */
} Built;

Built try_build(Job job);
Built build(Job job);
void unbuild(Built* built);

/* Goes on from where the engine is, with the job's input, length and block. */
Sound run_for(const Built* built, Job job);

/* An event between two blocks. False for malformed MIDI. */
bool apply(Engine* engine, Event event);

/* Runs an engine that is cross-fading from one with the same ports. */
void run_fading(Engine* engine, const float* const* inputs, float* const* outputs, size_t frames);

Sound play(Job job);

/* The message with which building fails. */
const char* refusal(Job job);

#define PLAY(...) play((Job){__VA_ARGS__})
#define FIRST(...) PLAY(__VA_ARGS__).channel[0]

#endif

#include "analysis/neurons.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SPIKES = 1 << 25 };

bool watch_run(Watch* watch, Error* error)
{
    for (watch->frame = 0; watch->frame < watch->frames; watch->frame++) {
        engine_run(watch->engine, NULL, NULL, 1);
        if (watch->progress && watch->frame % 1024 == 0 &&
            !watch->progress(watch->progress_data, (double)watch->frame / (double)watch->frames))
            return FAIL(error, "stopped before the end");
    }
    return true;
}

typedef struct Tape {
    Watch* watch;
    Spikes* spikes;
    size_t capacity;
    double from_s;
    bool full;
} Tape;

static bool make_room(Tape* tape)
{
    if (tape->spikes->count < tape->capacity)
        return true;
    const size_t capacity = tape->capacity ? 2 * tape->capacity : 4096;
    void* grown = capacity <= MAX_SPIKES
                      ? realloc(tape->spikes->rows, capacity * sizeof *tape->spikes->rows)
                      : NULL;
    if (!grown) {
        tape->full = true;
        tape->watch->frames = 0;
        return false;
    }
    tape->spikes->rows = grown;
    tape->capacity = capacity;
    return true;
}

static void note_spikes(void* data, uint32_t first, uint32_t count, const float* activity)
{
    Tape* tape = data;
    const double now_s = (double)tape->watch->frame / engine_info(tape->watch->engine)->rate_hz;
    for (uint32_t i = 0; now_s >= tape->from_s && i < count; i++)
        for (int left = (int)activity[i]; left > 0 && make_room(tape); left--) {
            double* row = tape->spikes->rows[tape->spikes->count++];
            row[0] = now_s;
            row[1] = first + i;
        }
}

bool neurons_record_spikes(Watch* watch, const EngineNode* node, double from_s, Spikes* spikes,
                           Error* error)
{
    const BasinActivity* activity = node_extension(node, BASIN_EXTENSION_ACTIVITY);
    Tape tape = {.watch = watch, .spikes = spikes, .from_s = from_s};
    *spikes = (Spikes){0};
    activity->watch(node->instance, note_spikes, &tape);
    const bool ok = watch_run(watch, error);
    activity->watch(node->instance, NULL, NULL);
    return ok && (!tape.full ||
                  FAIL(error, "there are more than %zu spikes; give a shorter -d", spikes->count));
}

typedef struct Means {
    const Watch* watch;
    Windows windows;
    size_t window;
    float* rows;
    uint32_t* steps; /* of each neuron, in that window */
} Means;

static void move_to(Means* means, size_t window)
{
    const size_t n = means->windows.neurons;
    for (; means->window < window; means->window++) {
        memcpy(means->rows + (means->window + 1) * n, means->rows + means->window * n,
               n * sizeof(float));
        memset(means->steps, 0, n * sizeof *means->steps);
    }
}

/* What comes before the first window counts only until there is something better. */
static void note_activity(void* data, uint32_t first, uint32_t count, const float* activity)
{
    Means* means = data;
    const Windows* windows = &means->windows;
    const double now_s = (double)means->watch->frame / engine_info(means->watch->engine)->rate_hz;
    const double place =
        (now_s - windows->from_s) / (windows->to_s - windows->from_s) * (double)windows->count;
    move_to(means, (size_t)fmax(0, fmin(place, (double)windows->count - 1)));
    float* row = means->rows + means->window * windows->neurons;
    for (uint32_t i = first; i < first + count && i < windows->neurons; i++) {
        means->steps[i] += place >= 0;
        row[i] = means->steps[i] > 1
                     ? row[i] + (activity[i - first] - row[i]) / (float)means->steps[i]
                     : activity[i - first];
    }
}

bool neurons_record_activity(Watch* watch, const EngineNode* node, Windows windows, float* rows,
                             Error* error)
{
    const BasinActivity* activity = node_extension(node, BASIN_EXTENSION_ACTIVITY);
    Means means = {watch, windows, 0, rows, calloc(windows.neurons, sizeof(uint32_t))};
    if (!means.steps)
        return FAIL_MEMORY(error);
    memset(rows, 0, windows.neurons * sizeof *rows);
    watch->frames = (uint64_t)ceil(windows.to_s * engine_info(watch->engine)->rate_hz);
    activity->watch(node->instance, note_activity, &means);
    const bool ok = watch_run(watch, error);
    activity->watch(node->instance, NULL, NULL);
    move_to(&means, windows.count - 1);
    free(means.steps);
    return ok;
}

double* neurons_tuning_curves(Arena* arena, const EngineNode* node, const BasinTuning* tuning)
{
    double* curves = arena_array(arena, tuning->neurons, TUNING_POINTS * sizeof(double));
    double* rates = ARENA_NEW(arena, double, tuning->neurons);
    if (!curves || !rates)
        return NULL;
    for (size_t point = 0; point < TUNING_POINTS; point++) {
        tuning->rates(node->instance, 2 * (double)point / (TUNING_POINTS - 1) - 1, rates);
        for (size_t i = 0; i < tuning->neurons; i++)
            curves[i * TUNING_POINTS + point] = rates[i];
    }
    return curves;
}

/* Where its curve peaks; among equals, by how far the curve leans. */
static double preference(const double* curve)
{
    double sum = 0, moment = 0;
    int peak = 0;
    for (int point = 0; point < TUNING_POINTS; point++) {
        peak = curve[point] > curve[peak] ? point : peak;
        sum += curve[point];
        moment += curve[point] * point / TUNING_POINTS;
    }
    return peak + (sum > 0 ? moment / sum : 0);
}

static int by_preference(const void* a, const void* b, void* data)
{
    const double* keys = data;
    const double first = keys[*(const uint32_t*)a], second = keys[*(const uint32_t*)b];
    return (first > second) - (first < second);
}

uint32_t* neurons_pick(Arena* arena, const EngineNode* node, uint32_t neurons, uint32_t count,
                       bool sort)
{
    uint32_t* order = ARENA_NEW(arena, uint32_t, neurons);
    if (!order)
        return NULL;
    for (uint32_t i = 0; i < neurons; i++)
        order[i] = i;
    const BasinTuning* tuning = sort ? node_extension(node, BASIN_EXTENSION_TUNING) : NULL;
    if (tuning && tuning->neurons == neurons) {
        double* keys = neurons_tuning_curves(arena, node, tuning);
        if (!keys)
            return NULL;
        for (size_t i = 0; i < neurons; i++)
            keys[i] = preference(keys + i * TUNING_POINTS);
        qsort_r(order, neurons, sizeof *order, by_preference, keys);
    }
    for (uint32_t i = 0; i < count; i++)
        order[i] = order[(uint64_t)i * neurons / count];
    return order;
}

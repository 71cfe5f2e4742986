#include "analysis/neurons.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SPIKES = 1 << 25, CHUNK_FRAMES = 1024 };

static bool run_frames(Watch* watch, float** buffers, const float** now, Error* error)
{
    const uint32_t count = watch->inputs ? watch->inputs->route_count : 0;
    for (watch->frame = 0; watch->frame < watch->frames; watch->frame++) {
        const size_t at = watch->frame % CHUNK_FRAMES;
        if (!at && watch->progress &&
            !watch->progress(watch->progress_data, (double)watch->frame / (double)watch->frames))
            return FAIL(error, "stopped before the end");
        if (!at && count && !inputs_read(watch->inputs, buffers, CHUNK_FRAMES, &(size_t){0}, error))
            return false;
        for (uint32_t i = 0; i < count; i++)
            now[i] = buffers[i] + at;
        const Block block = {.frames = 1,
                             .audio.inputs = count ? now : NULL,
                             .events_in = watch->inputs ? inputs_play_song(watch->inputs, 1)
                                                        : (EventReader){0}};
        engine_process(watch->engine, &block);
    }
    return true;
}

bool watch_run(Watch* watch, Error* error)
{
    const uint32_t count = engine_info(watch->engine)->input_count;
    Arena arena = {0};
    float** buffers = arena_rows(&arena, count, CHUNK_FRAMES);
    const float** now = ARENA_NEW(&arena, const float*, count);
    const bool ok = buffers && now ? run_frames(watch, buffers, now, error) : FAIL_MEMORY(error);
    arena_free(&arena);
    return ok;
}

/* Passes one node's activity on, under the group's numbers. */
typedef struct Relay {
    BasinWatcher watcher;
    void* data;
    Member member;
} Relay;

static void relay_activity(void* data, uint32_t first, uint32_t count, const float* activity)
{
    const Relay* relay = data;
    const uint32_t room = first < relay->member.neurons ? relay->member.neurons - first : 0;
    relay->watcher(relay->data, relay->member.first + first, count < room ? count : room, activity);
}

/* NULL ends it. */
static void set_watchers(const Group* group, Relay* relays)
{
    for (uint32_t i = 0; i < group->count; i++) {
        const EngineNode* node = group->members[i].node;
        const BasinActivity* activity = node_extension(node, BASIN_EXTENSION_ACTIVITY);
        activity->watch(node->instance, relays ? relay_activity : NULL, relays ? relays + i : NULL);
    }
}

static bool run_watched(Watch* watch, const Group* group, BasinWatcher watcher, void* data,
                        Error* error)
{
    Relay* relays = calloc(group->count, sizeof *relays);
    if (!relays)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < group->count; i++)
        relays[i] = (Relay){watcher, data, group->members[i]};
    set_watchers(group, relays);
    const bool ok = watch_run(watch, error);
    set_watchers(group, NULL);
    free(relays);
    return ok;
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

bool neurons_record_spikes(Watch* watch, const Group* group, double from_s, Spikes* spikes,
                           Error* error)
{
    Tape tape = {.watch = watch, .spikes = spikes, .from_s = from_s};
    *spikes = (Spikes){0};
    const bool ok = run_watched(watch, group, note_spikes, &tape, error);
    return ok && (!tape.full ||
                  FAIL(error, "there are more than %zu spikes; give a shorter -d", spikes->count));
}

typedef struct Means {
    const Watch* watch;
    Windows windows;
    size_t window, neurons;
    float* rows;
    uint32_t* steps; /* of each neuron, in that window */
} Means;

static void move_to(Means* means, size_t window)
{
    const size_t n = means->neurons;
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
    float* row = means->rows + means->window * means->neurons;
    for (uint32_t i = first; i < first + count; i++) {
        means->steps[i] += place >= 0;
        row[i] = means->steps[i] > 1
                     ? row[i] + (activity[i - first] - row[i]) / (float)means->steps[i]
                     : activity[i - first];
    }
}

bool neurons_record_activity(Watch* watch, const Group* group, Windows windows, float* rows,
                             Error* error)
{
    Means means = {watch,          windows, 0,
                   group->neurons, rows,    calloc(group->neurons, sizeof(uint32_t))};
    if (!means.steps)
        return FAIL_MEMORY(error);
    memset(rows, 0, group->neurons * sizeof *rows);
    watch->frames = (uint64_t)ceil(windows.to_s * engine_info(watch->engine)->rate_hz);
    const bool ok = run_watched(watch, group, note_activity, &means, error);
    move_to(&means, windows.count - 1);
    free(means.steps);
    return ok;
}

double* neurons_tuning_curves(Arena* arena, const Group* group)
{
    double* curves = arena_array(arena, group->neurons, TUNING_POINTS * sizeof(double));
    double* rates = ARENA_NEW(arena, double, group->neurons);
    if (!curves || !rates)
        return NULL;
    for (const Member* member = group->members; member < group->members + group->count; member++) {
        const EngineNode* node = member->node;
        const BasinTuning* tuning = node_extension(node, BASIN_EXTENSION_TUNING);
        for (size_t point = 0; point < TUNING_POINTS; point++) {
            tuning->rates(node->instance, 2 * (double)point / (TUNING_POINTS - 1) - 1, rates);
            for (size_t i = 0; i < member->neurons; i++)
                curves[(member->first + i) * TUNING_POINTS + point] = rates[i];
        }
    }
    return curves;
}

/* Where its curve peaks; among equals, by how far the curve leans. */
static double preference(const double* curve, int points)
{
    double sum = 0, moment = 0;
    int peak = 0;
    for (int point = 0; point < points; point++) {
        peak = curve[point] > curve[peak] ? point : peak;
        sum += curve[point];
        moment += curve[point] * point / points;
    }
    return peak + (sum > 0 ? moment / sum : 0);
}

static int by_preference(const void* a, const void* b, void* data)
{
    const double* keys = data;
    const double first = keys[*(const uint32_t*)a], second = keys[*(const uint32_t*)b];
    return (first > second) - (first < second);
}

static bool sort_member(Arena* arena, Member member, uint32_t* order)
{
    const BasinTuning* tuning = node_extension(member.node, BASIN_EXTENSION_TUNING);
    if (!tuning || tuning->neurons != member.neurons)
        return true;
    member.first = 0;
    double* keys = neurons_tuning_curves(arena, &(Group){&member, 1, member.neurons});
    if (!keys)
        return false;
    for (size_t i = 0; i < member.neurons; i++)
        keys[i] = preference(keys + i * TUNING_POINTS, TUNING_POINTS);
    qsort_r(order, member.neurons, sizeof *order, by_preference, keys);
    return true;
}

uint32_t* neurons_pick(Arena* arena, const Group* group, uint32_t count, bool sort)
{
    uint32_t* order = ARENA_NEW(arena, uint32_t, group->neurons);
    if (!order)
        return NULL;
    for (const Member* member = group->members; member < group->members + group->count; member++) {
        uint32_t* own = order + member->first;
        for (uint32_t i = 0; i < member->neurons; i++)
            own[i] = i;
        if (sort && !sort_member(arena, *member, own))
            return NULL;
        for (uint32_t i = 0; i < member->neurons; i++)
            own[i] += member->first;
    }
    /* With a jitter, since an even stride could meet only every other of neurons that alternate. */
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t place = (uint64_t)i * group->neurons / count;
        order[i] = order[place + (i % 2 && place % 2 == 0 && group->neurons >= 2 * count)];
    }
    return order;
}

/* A patch is playing meanwhile, so the curves are coarse, and those of a huge node are spared. */
uint32_t neurons_sample(const EngineNode* node, uint32_t most, uint32_t* picks, uint32_t* order)
{
    enum { POINTS = 33, MOST_SORTED = 20000 };
    const BasinActivity* activity = node_extension(node, BASIN_EXTENSION_ACTIVITY);
    const uint32_t neurons = activity->neurons, count = neurons < most ? neurons : most;
    /* The odd offsets keep in step with no pattern, such as neurons of alternating sign. */
    for (uint32_t i = 0; i < count; i++) {
        picks[i] =
            (uint32_t)((uint64_t)i * neurons / count) + (i * 2654435761U >> 16) % (neurons / count);
        order[i] = i;
    }
    const BasinTuning* tuning = node_extension(node, BASIN_EXTENSION_TUNING);
    double* rates = tuning && tuning->neurons == neurons && neurons <= MOST_SORTED
                        ? calloc(neurons + (size_t)count * POINTS + 1, sizeof *rates)
                        : NULL;
    if (!rates)
        return count;
    double* curves = rates + neurons;
    for (size_t point = 0; point < POINTS; point++) {
        tuning->rates(node->instance, 2 * (double)point / (POINTS - 1) - 1, rates);
        for (size_t i = 0; i < count; i++)
            curves[i * POINTS + point] = rates[picks[i]];
    }
    for (size_t i = 0; i < count; i++)
        rates[i] = preference(curves + i * POINTS, POINTS);
    qsort_r(order, count, sizeof *order, by_preference, rates);
    free(rates);
    return count;
}

#include "analysis/response.h"

#include "analysis/power.h"
#include "analysis/sine.h"

#include <complex.h>

#define AMPLITUDE 0.25
#define LOWEST_HZ 0.25 /* in the pass band of the lowest cutoff */
#define WINDOW_S 0.1   /* or longer, to hold a cycle */
#define HALF_POWER_DB 3.0103

enum {
    MAX_WINDOWS = 8,
    POINTS_PER_OCTAVE = 12,
};

typedef struct Bench {
    Engine* engine;
    double rate_hz;
    float* tone;
    const float** inputs;
    float** outputs; /* all but the first share one buffer */
} Bench;

static size_t window_frames(const Bench* bench, double hz)
{
    return (size_t)fmax(256, ceil(bench->rate_hz * fmax(WINDOW_S, 1 / hz)));
}

/* Plays the tone until two windows in a row agree, or for a second or so. */
static ResponsePoint measure_at(const Bench* bench, double hz)
{
    const size_t frames = window_frames(bench, hz);
    const double w = 2 * M_PI * hz / bench->rate_hz;
    const int windows = (int)fmax(2, fmin(MAX_WINDOWS, bench->rate_hz / (double)frames));
    double complex gain = 0;
    engine_reset(bench->engine);
    for (int window = 0; window < windows; window++) {
        const double start = (double)window * (double)frames;
        for (size_t i = 0; i < frames; i++)
            bench->tone[i] = (float)(AMPLITUDE * sin(w * (start + (double)i)));
        engine_run(bench->engine, bench->inputs, bench->outputs, frames);

        const Sine out = sine_fit(bench->outputs[0], frames, w);
        const double complex j = (double complex)I, was = gain;
        const double middle = start + (double)(frames - 1) / 2;
        gain = (out.sine + j * out.cosine) / (AMPLITUDE * cexp(j * w * middle));
        if (window && cabs(gain - was) <= 1e-3 * cabs(gain))
            break;
    }
    return (ResponsePoint){hz, power_db(pow(cabs(gain), 2)), carg(gain) * 180 / M_PI};
}

/* Whether the response is level between two points, and not just at a floor of noise. */
static bool passes(ResponsePoint end, ResponsePoint near, double peak_db)
{
    return fabs((end.db - near.db) / log2(end.hz / near.hz)) < 1.5 && end.db > peak_db - 40;
}

static double bisect(const Bench* bench, double above_hz, double below_hz, double level_db)
{
    for (int round = 0; round < 12; round++) {
        const double hz = sqrt(above_hz * below_hz);
        *(measure_at(bench, hz).db > level_db ? &above_hz : &below_hz) = hz;
    }
    return sqrt(above_hz * below_hz);
}

static double find_cutoff(const Bench* bench, const Response* response)
{
    const ResponsePoint* points = response->points;
    const int last = (int)response->count - 1;
    int peak = 0;
    for (int i = 0; i <= last; i++)
        peak = points[i].db > points[peak].db ? i : peak;
    const double peak_db = points[peak].db;
    const bool low_passes = passes(points[0], points[1], peak_db);
    const bool high_passes = passes(points[last], points[last - 2], peak_db);
    const bool high_pass = high_passes && (!low_passes || points[last].db > points[0].db);

    const double level_db = (high_pass    ? points[last].db
                             : low_passes ? points[0].db
                                          : peak_db) -
                            HALF_POWER_DB;
    const int way = high_pass ? -1 : 1;
    for (int i = peak + way; i >= 0 && i <= last; i += way)
        if (points[i].db <= level_db)
            return bisect(bench, points[i - way].hz, points[i].hz, level_db);
    return (double)NAN;
}

static bool set_up(Arena* arena, Bench* bench)
{
    const EngineInfo* info = engine_info(bench->engine);
    const size_t frames = window_frames(bench, LOWEST_HZ);
    bench->tone = ARENA_NEW(arena, float, 3 * frames);
    bench->inputs = ARENA_NEW(arena, const float*, info->input_count);
    bench->outputs = ARENA_NEW(arena, float*, info->output_count);
    if (!bench->tone || !bench->inputs || !bench->outputs)
        return false;
    for (uint32_t i = 0; i < info->input_count; i++)
        bench->inputs[i] = bench->tone;
    for (uint32_t i = 0; i < info->output_count; i++)
        bench->outputs[i] = bench->tone + (i ? 2 : 1) * frames;
    return true;
}

/* Low tones take long, so below 8 Hz there is one to the octave. */
static void choose_frequencies(Response* response, double rate_hz)
{
    response->count = 0;
    for (int step = 0; response->count < RESPONSE_MAX_POINTS - 1;) {
        const double hz = LOWEST_HZ * exp2((double)step / POINTS_PER_OCTAVE);
        if (hz > 0.48 * rate_hz)
            break;
        response->points[response->count++].hz = hz;
        step += hz < 8 ? POINTS_PER_OCTAVE : 1;
    }
    response->points[response->count++].hz = 0.495 * rate_hz;
}

bool response_measure(Engine* engine, Response* response,
                      bool (*progress)(void* data, double share), void* data, Error* error)
{
    if (!engine_info(engine)->input_count)
        return FAIL(error, "a response needs an input, and this target has none");
    Arena arena = {0};
    Bench bench = {.engine = engine, .rate_hz = engine_info(engine)->rate_hz};
    bool ok = set_up(&arena, &bench) || FAIL_MEMORY(error);
    choose_frequencies(response, bench.rate_hz);
    for (uint32_t i = 0; ok && i < response->count; i++) {
        response->points[i] = measure_at(&bench, response->points[i].hz);
        ok = progress(data, (i + 1.0) / response->count) || FAIL(error, "stopped before the end");
    }
    if (ok)
        response->cutoff_hz = find_cutoff(&bench, response);
    arena_free(&arena);
    return ok;
}

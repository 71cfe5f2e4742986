#include "analysis/series.h"

#include <math.h>
#include <stdlib.h>

enum {
    MIN_FRAMES = 100,
    MIN_INTERVALS = 160, /* a short recording gets a shorter interval, to have this many */
    MAX_LAG = 8,
    MAX_PAIRS = 1 << 15,
};

/* Samples one interval apart keep this share of the correlation of neighbouring ones. Closer than
   that, a straight line predicts any flow; much further, no polynomial of low degree does. */
static const double kept_correlation = 0.75;

size_t series_spread(size_t index, size_t count)
{
    const double golden = (double)index * 0.6180339887498949;
    return (size_t)((golden - floor(golden)) * (double)count);
}

static double correlation(const Recording* recording, double mean, size_t lag)
{
    const size_t starts = recording->frames - lag, pairs = starts < MAX_PAIRS ? starts : MAX_PAIRS;
    double product = 0, power = 0;
    for (size_t pair = 0; pair < pairs; pair++) {
        const size_t i = pairs == starts ? pair : series_spread(pair, starts);
        const double a = (double)recording->samples[i] - mean;
        const double b = (double)recording->samples[i + lag] - mean;
        product += a * b;
        power += (a * a + b * b) / 2;
    }
    return power > 0 ? product / power : 0;
}

static size_t interval_frames(const Recording* recording, double mean, double first_correlation)
{
    size_t interval = 1;
    for (size_t next = 2; next <= recording->frames / MIN_INTERVALS; next += 1 + next / 32) {
        if (correlation(recording, mean, next) < kept_correlation * first_correlation)
            break;
        interval = next;
    }
    return interval;
}

static void standardize(Series* series)
{
    double sum = 0, squares = 0;
    series->constant = true;
    for (size_t i = 0; i < series->count; i++) {
        sum += series->values[i];
        series->constant = series->constant && series->values[i] == series->values[0];
    }
    if (series->constant)
        return;
    for (size_t i = 0; i < series->count; i++) {
        series->values[i] -= sum / (double)series->count;
        squares += series->values[i] * series->values[i];
    }
    const double deviation = sqrt(squares / (double)series->count);
    for (size_t i = 0; i < series->count; i++)
        series->values[i] /= deviation;
}

bool series_make(Series* series, const Recording* recording, Error* error)
{
    *series = (Series){0};
    if (recording->frames < MIN_FRAMES)
        return FAIL(error, "a test for chaos needs at least %d frames, and there are %zu",
                    MIN_FRAMES, recording->frames);
    double mean = 0;
    for (size_t i = 0; i < recording->frames; i++)
        mean += (double)recording->samples[i];
    mean /= (double)recording->frames;

    const double first = correlation(recording, mean, 1);
    series->smooth = first > 0.5;
    const size_t interval = series->smooth ? interval_frames(recording, mean, first) : 1;

    /* Means of short blocks keep the dynamics, and lose noise that would otherwise fold down. */
    const size_t block = (interval + MAX_LAG - 1) / MAX_LAG;
    series->lag = (interval + block / 2) / block;
    series->step_s = (double)block / recording->rate_hz;
    series->count = recording->frames / block;
    series->values = calloc(series->count, sizeof(double));
    if (!series->values)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < series->count; i++)
        for (size_t j = 0; j < block; j++)
            series->values[i] += (double)recording->samples[i * block + j];
    standardize(series);
    return true;
}

Series series_end(const Series* series, size_t count)
{
    Series end = *series;
    end.count = count < series->count ? count : series->count;
    end.values += series->count - end.count;
    return end;
}

void series_free(Series* series)
{
    free(series->values);
    *series = (Series){0};
}

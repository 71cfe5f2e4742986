#include "engine/run/feed.h"

static void to_samples(const Link* link, const double* values, float* samples, size_t frames)
{
    int bad = 0;
    for (size_t i = 0; i < frames; i++) {
        samples[i] = (float)values[i];
        bad |= !(fabsf(samples[i]) < FLT_MAX);
    }
    for (size_t i = 0; bad && i < frames; i++)
        samples[i] = link_sample(link, values[i]);
}

static void fill(float* samples, size_t frames, float value)
{
    for (size_t i = 0; i < frames; i++)
        samples[i] = value;
}

/* The sum takes the first row of the scratch. Each voice learns how loud it was. */
static ExprRow add_voices(const Feed* feed, Span span)
{
    const Link* link = feed->link;
    double* sum = memset(span.scratch, 0, span.frames * sizeof(double));
    for (uint32_t k = 0; k < link->voices; k++) {
        if (!feed->voices[k].runs)
            continue;
        const ExprRow row =
            expr_evaluate_block(link->expr, feed->sources + (size_t)k * link_reference_count(link),
                                span.first, span.frames, sum + ENGINE_BLOCK_FRAMES);
        if (feed->voices[k].asleep && fabs(row.values[0]) <= (double)ENGINE_SILENCE)
            continue; /* its one frame would be a click, however faint */
        double peak = feed->voices[k].peak;
        for (uint32_t i = 0; i < span.frames; i++) {
            const double value = row.values[row.constant ? 0 : i];
            sum[i] += value;
            peak = fabs(value) > peak ? fabs(value) : peak;
        }
        feed->voices[k].peak = peak;
    }
    return (ExprRow){sum, false};
}

static inline ExprRow evaluate(const Feed* feed, Span span)
{
    return feed->voices ? add_voices(feed, span)
                        : expr_evaluate_block(feed->link->expr, feed->sources, span.first,
                                              span.frames, span.scratch);
}

BasinInput feed_input(Feed* feed, uint32_t at, Span span)
{
    const Link* link = feed->link;
    float* samples = feed->buffer + at;
    const ExprRow row = link->expr ? evaluate(feed, span) : (ExprRow){&link->port->fallback, true};
    if (!row.constant) {
        to_samples(link, row.values, samples, span.frames);
        feed->filled = false;
        /* A gate or a staircase stands still in most blocks. */
        const bool still = span.frames > 1 && samples[0] == samples[span.frames - 1] &&
                           same_samples(samples, samples + 1, span.frames - 1);
        return (BasinInput){samples, still ? BASIN_INPUT_CONSTANT : 0};
    }
    const float value = link->expr ? link_sample(link, row.values[0]) : (float)row.values[0];
    if (!feed->filled || !same_samples(feed->buffer, &value, 1))
        fill(feed->buffer, ENGINE_BLOCK_FRAMES, value);
    feed->filled = true;
    return (BasinInput){samples, BASIN_INPUT_CONSTANT};
}

void feed_output(const Feed* feed, Span span)
{
    const ExprRow row = evaluate(feed, span);
    if (row.constant)
        fill(feed->buffer + span.first, span.frames, link_sample(feed->link, row.values[0]));
    else
        to_samples(feed->link, row.values, feed->buffer + span.first, span.frames);
}

#include "analysis/fidelity.h"

#include <math.h>

enum { PARTS = 4, ENOUGH_SWINGS = 150, FEW_SWINGS = 8, MOST_PAIRS = 4000, LAGS = 2000 };

/* What is allowed, beyond how much the ideal differs from one of its parts to another. */
#define MEAN_DEVIATIONS 0.3
#define DEVIATION_SHARE 0.12
#define PACE_SHARE 0.08
#define PERIOD_SHARE 0.05
#define RECURRENCE 0.45
#define CYCLIC 0.98     /* the recurrence of a cycle */
#define REST_SHARE 0.05 /* of its size */
#define PATH_SHARE 0.1

typedef struct Moments {
    double mean, deviation, low, high;
} Moments;

static Course part_of(Course course, size_t first, size_t frames)
{
    return (Course){course.samples + first, frames};
}

static Course late(Course course)
{
    return part_of(course, course.frames / 3, course.frames - course.frames / 3);
}

static Moments moments_of(Course course)
{
    Moments result = {.low = HUGE_VAL, .high = -HUGE_VAL};
    double squares = 0;
    for (size_t i = 0; i < course.frames; i++) {
        const double x = (double)course.samples[i], off = x - result.mean;
        result.mean += off / (double)(i + 1);
        squares += off * (x - result.mean);
        result.low = fmin(result.low, x);
        result.high = fmax(result.high, x);
    }
    result.deviation = sqrt(squares / (double)course.frames);
    return result;
}

typedef struct Rises {
    size_t count, first, last;
} Rises;

static Rises rises_through(Course course, double level, double hysteresis)
{
    Rises rises = {0};
    bool below = false;
    for (size_t i = 0; i < course.frames; i++) {
        const double off = (double)course.samples[i] - level;
        if (below && off > hysteresis) {
            rises.first = rises.count++ ? rises.first : i;
            rises.last = i;
        }
        below = off < -hysteresis || (below && off <= hysteresis);
    }
    return rises;
}

size_t fidelity_count_swings(Course course)
{
    const Moments moments = moments_of(late(course));
    return rises_through(late(course), moments.mean, moments.deviation / 4).count;
}

static bool rests(Course course)
{
    const Moments all = moments_of(course), end = moments_of(late(course));
    return end.high - end.low <= 1e-3 * (all.high - all.low);
}

bool fidelity_is_settled(Course ideal)
{
    return rests(ideal) || fidelity_count_swings(ideal) >= ENOUGH_SWINGS;
}

/* The root mean square of the change over `lag` frames. */
static double change_over(Course course, size_t lag, size_t most_pairs)
{
    double squares = 0;
    size_t count = 0;
    for (size_t i = 0; i + lag < course.frames; i += 1 + course.frames / most_pairs, count++)
        squares += pow((double)(course.samples[i + lag] - course.samples[i]), 2);
    return sqrt(squares / (double)count);
}

/* The top autocorrelation after a fifth of its length, within some swings: near 1 for a cycle. */
static double recurrence_of(Course course, size_t swing_frames, double deviation)
{
    double least = HUGE_VAL;
    const size_t reach =
        16 * swing_frames < course.frames / 4 ? 16 * swing_frames : course.frames / 4;
    for (size_t lag = 0; lag <= reach; lag += 1 + reach / LAGS)
        least = fmin(least, change_over(course, course.frames / 5 + lag, MOST_PAIRS));
    return 1 - pow(least / deviation, 2) / 2;
}

/* The standard errors of the mean, the deviation and the pace. */
static void estimate_errors(Course course, size_t lag, double errors[3])
{
    double values[3][PARTS];
    for (size_t k = 0; k < PARTS; k++) {
        const Course part = part_of(course, k * (course.frames / PARTS), course.frames / PARTS);
        const Moments moments = moments_of(part);
        values[0][k] = moments.mean;
        values[1][k] = moments.deviation;
        values[2][k] = change_over(part, lag, part.frames + 1) / moments.deviation;
    }
    for (int i = 0; i < 3; i++) {
        double sum = 0, squares = 0;
        for (size_t k = 0; k < PARTS; k++)
            sum += values[i][k], squares += values[i][k] * values[i][k];
        errors[i] = sqrt(fmax(0, squares - sum * sum / PARTS) / (PARTS - 1) / PARTS);
    }
}

static double swing_period(Course course, double level, double hysteresis)
{
    const Rises rises = rises_through(course, level, hysteresis);
    return rises.count > 2 ? (double)(rises.last - rises.first) / (double)(rises.count - 1) : 0;
}

/* Only for a cycle. The pace of one that relaxes lies in its jumps, and says little of its period.
   A peak that just touches a level upsets the count there, so it has to differ at three. */
static bool has_another_period(Course network, Course ideal, const Fidelity* both)
{
    const double deviation = both->ideal_deviation;
    for (int side = -1; side <= 1; side++) {
        const double level = both->ideal_mean + side * deviation / 2;
        const double exact = swing_period(ideal, level, deviation / 4);
        if (exact > 0 &&
            fabs(swing_period(network, level, deviation / 4) - exact) <= PERIOD_SHARE * exact)
            return false;
    }
    return true;
}

static const char* judge_swings(Course network, Course ideal, size_t swings, const Fidelity* both)
{
    const size_t swing_frames = ideal.frames / swings, lag = 1 + swing_frames / 25;
    double errors[3];
    estimate_errors(ideal, lag, errors);
    if (fabs(both->mean - both->ideal_mean) > MEAN_DEVIATIONS * both->ideal_deviation + errors[0])
        return "its mean differs";
    if (fabs(both->deviation - both->ideal_deviation) >
        DEVIATION_SHARE * both->ideal_deviation + errors[1])
        return "its deviation differs";
    const double pace = change_over(network, lag, ideal.frames + 1) / both->deviation;
    const double ideal_pace = change_over(ideal, lag, ideal.frames + 1) / both->ideal_deviation;
    if (fabs(pace - ideal_pace) > PACE_SHARE * ideal_pace + 2 * errors[2])
        return pace > ideal_pace ? "it moves too fast, or is noisy" : "it moves too slowly";
    const double recurrence = recurrence_of(ideal, swing_frames, both->ideal_deviation);
    if (recurrence > CYCLIC && has_another_period(network, ideal, both))
        return "its period differs";
    return recurrence_of(network, swing_frames, both->deviation) > recurrence + RECURRENCE
               ? "it falls into a cycle"
               : NULL;
}

/* What is 0 throughout is held to the size of a signal in audio units. */
static const char* judge_path(Course network, Course ideal, const Fidelity* both)
{
    const Moments all = moments_of(ideal);
    const double moved = all.high - all.low, size = moved > 0       ? moved
                                                    : all.mean != 0 ? fabs(all.mean)
                                                                    : 1;
    double squares = 0;
    for (size_t i = 0; i < ideal.frames; i++)
        squares += pow((double)(network.samples[i] - ideal.samples[i]), 2);
    if (fabs(both->mean - both->ideal_mean) >
        REST_SHARE * size + MEAN_DEVIATIONS * both->ideal_deviation)
        return "its mean differs";
    if (fabs(both->deviation - both->ideal_deviation) >
        REST_SHARE * size + DEVIATION_SHARE * both->ideal_deviation)
        return "its deviation differs";
    return sqrt(squares / (double)ideal.frames) > PATH_SHARE * size &&
                   fidelity_count_swings(ideal) < 2
               ? "it takes another path"
               : NULL;
}

Fidelity fidelity_judge(Course network, Course ideal)
{
    const Moments own = moments_of(late(network)), exact = moments_of(late(ideal));
    Fidelity result = {own.mean, own.deviation, exact.mean, exact.deviation, NULL};
    const size_t swings = fidelity_count_swings(ideal);
    result.fault = swings >= FEW_SWINGS && !rests(ideal)
                       ? judge_swings(late(network), late(ideal), swings, &result)
                       : judge_path(network, ideal, &result);
    return result;
}

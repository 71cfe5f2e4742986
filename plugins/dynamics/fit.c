#include "fit.h"

#include "nef/rectified.h"

#include <string.h>

enum { TRIES = 200, CANDIDATES = 12, POOL = 256 };

#define FINE 0.004 /* the narrowest bend that is looked for, in radii */

typedef struct Fit {
    const Group* group;
    double least_scatter;
    double direction[MAX_VARIABLES]; /* of the neuron being drawn */
    double mean[MAX_VARIABLES];
    double* pool; /* of points where the system goes */
} Fit;

static uint32_t pick_below(NefRandom* random, uint32_t count)
{
    return (uint32_t)nef_uniform(random, 0, count);
}

static double along(const double* direction, const double* z, uint32_t rank)
{
    double sum = 0;
    for (uint32_t r = 0; r < rank; r++)
        sum += direction[r] * z[r];
    return sum;
}

/* ---- Evaluation points ---- */

/* With a radius, the states lie in a ball and the rest in a box. */
static void anywhere(const Group* group, NefRandom* random, double* z)
{
    const uint32_t n = group->axes->terms->equations->states;
    const bool ball = group->axes->survey->given && group->rank >= n &&
                      (group->sources & variables_below(n)) == variables_below(n);
    const double length = pow(nef_uniform(random, 0, 1), 1.0 / n);
    if (ball)
        nef_direction(random, n, z);
    for (uint32_t r = 0; r < group->rank; r++)
        z[r] = ball && r < n ? z[r] * length : nef_uniform(random, -1, 1);
}

/* Gives whether it is close to where the survey went. */
static bool draw_point(const Fit* fit, NefRandom* random, double* z)
{
    const Group* group = fit->group;
    const bool given = group->axes->survey->given;
    const double kind = nef_uniform(random, 0, 1);
    if (kind < (given ? 0.5 : group->rank <= 2 ? 0.05 : 0)) {
        anywhere(group, random, z);
        return given;
    }
    const bool wide = kind > 0.88;
    const double scatter =
        wide ? 0.15
             : fit->least_scatter * pow(0.05 / fit->least_scatter, nef_uniform(random, 0, 1));
    bool inside = true;
    group_draw(group, random, z);
    for (uint32_t r = 0; r < group->rank; r++) {
        z[r] += scatter * nef_normal(random);
        inside &= fabs(z[r]) < 1;
    }
    if (given && !inside)
        anywhere(group, random, z);
    return !wide || given;
}

/* Points at which the terms have no value, or shoot up near a pole, are drawn again. Those that lie
   well off the system's way count for less. */
static double sample_weighted(void* context, NefRandom* random, double* z, double* results)
{
    const Fit* fit = context;
    const Group* group = fit->group;
    for (int tries = 0; tries < TRIES; tries++) {
        const bool close = draw_point(fit, random, z);
        group_results(group, z, results);
        const double excess = group_excess(group, results);
        if (group->axes->survey->given ? isfinite(excess) : excess < 4)
            return group->axes->survey->given ? 1 : (close ? 1 : 0.1) / fmax(1, excess * excess);
    }
    memset(results, 0, group->result_count * sizeof(double));
    return 0;
}

/* ---- Tuning ---- */

/* Terms are mostly products, or functions of one sum. 4 x y = (x + y)^2 - (x - y)^2, so many
   neurons look along a diagonal of two axes, and many across a ridge. */
static void draw_direction(const Group* group, NefRandom* random, double* direction)
{
    const uint32_t rank = group->rank;
    const double kind = nef_uniform(random, 0, 1);
    nef_direction(random, rank, direction);
    if (kind < 0.2 && group->ridge_count) {
        const double sign = copysign(1, direction[0]);
        const Direction* ridge = &group->ridges[pick_below(random, group->ridge_count)];
        for (uint32_t r = 0; r < rank; r++)
            direction[r] = sign * ridge->of[r];
    } else if (kind < 0.5 && rank > 1) {
        const uint32_t one = pick_below(random, rank),
                       other = (one + 1 + pick_below(random, rank - 1)) % rank;
        for (uint32_t r = 0; r < rank; r++)
            direction[r] = r != one && r != other ? 0
                           : kind < 0.35          ? copysign(1, direction[r])
                                                  : direction[r];
    }
    const double length = sqrt(along(direction, direction, rank));
    for (uint32_t r = 0; r < rank; r++)
        direction[r] /= length;
}

/* How sharply the results bend at z along a direction, against their own size. */
static double curvature(const Group* group, const double* z, const double* direction)
{
    double results[3][MAX_STATES], beside[MAX_VARIABLES], sharpest = 0;
    for (int side = 0; side < 3; side++) {
        for (uint32_t r = 0; r < group->rank; r++)
            beside[r] = z[r] + (side - 1) * FINE * direction[r];
        if (!group_results(group, beside, results[side]))
            return 0;
    }
    for (uint32_t i = 0; i < group->result_count; i++)
        sharpest = fmax(sharpest,
                        fabs(results[0][i] - 2 * results[1][i] + results[2][i]) / group->reach[i]);
    return sharpest / (FINE * FINE);
}

/* A neuron puts a bend into what is decoded, where it starts to fire. So of some candidates, one is
   drawn by how much bending is needed there. It faces away from the middle, and so is mostly
   silent. */
static void tune_ramp(void* context, NefRandom* random, NefRamp* ramp)
{
    Fit* fit = context;
    const Group* group = fit->group;
    const uint32_t rank = group->rank;
    double total = 0, sharpness = 0;
    for (int k = 0; k < CANDIDATES; k++) {
        double z[MAX_VARIABLES], results[MAX_STATES];
        sample_weighted(fit, random, z, results);
        draw_direction(group, random, fit->direction);
        const double root = group->pull ? 1 : sqrt(curvature(group, z, fit->direction));
        total += root + 0.3;
        if (nef_uniform(random, 0, total) > root + 0.3)
            continue;
        const double sign =
            along(fit->direction, z, rank) < along(fit->direction, fit->mean, rank) ? -1 : 1;
        for (uint32_t r = 0; r < rank; r++)
            ramp->direction[r] = sign * fit->direction[r];
        ramp->intercept = along(ramp->direction, z, rank);
        sharpness = root;
    }
    double farthest = ramp->intercept;
    for (size_t k = 0; k < POOL; k++)
        farthest = fmax(farthest, along(ramp->direction, fit->pool + k * rank, rank));
    const double to_edge = (farthest + 0.4 - ramp->intercept) * nef_uniform(random, 1, 1.5);
    ramp->width = fmin(to_edge, fmax(FINE, nef_uniform(random, 3, 10) / (sharpness + 1e-9)));
}

NefPopulation* fit_rectified(Nef* nef, const Group* group, uint32_t neurons, double regularisation,
                             double* affine)
{
    Fit fit = {.group = group,
               .least_scatter = 0.002,
               .pool = nef_memory(nef, (size_t)POOL * group->rank, sizeof(double))};
    if (!fit.pool)
        return NULL;
    NefRandom random = {.state = 1};
    for (size_t k = 0; k < POOL; k++) {
        double* z = fit.pool + k * group->rank;
        draw_point(&fit, &random, z);
        for (uint32_t r = 0; r < group->rank; r++)
            fit.mean[r] += z[r] / POOL;
    }
    NefRectified spec = {
        .neurons = neurons,
        .dimensions = group->rank,
        .terms = group->result_count,
        .points = 2000 + 6 * (neurons < NEF_MOST_RAMPS ? neurons : NEF_MOST_RAMPS),
        .regularisation = regularisation,
        .context = &fit,
        .tune = tune_ramp,
        .sample = sample_weighted,
    };
    spec.affine = affine;
    return nef_rectified(nef, &spec);
}

/* ---- One population of LIF neurons ---- */

static void decode_whole(const void* context, const double* z, double* terms)
{
    const Group* group = ((const Fit*)context)->group;
    const uint32_t n = group->result_count;
    group_results(group, z, terms + n);
    for (uint32_t d = 0; d < n; d++) {
        terms[d] = z[d];
        terms[n + d] = isfinite(terms[n + d]) ? terms[n + d] : 0;
    }
}

static void sample_whole(void* context, NefRandom* random, double* z)
{
    sample_weighted(context, random, z, (double[MAX_STATES]){0});
}

/* Many neurons start to fire where the system really goes, so that it is resolved best there. The
   kit asks for a neuron's intercept first, and then for its encoder. */
static double intercept(void* context, NefRandom* random)
{
    Fit* fit = context;
    draw_direction(fit->group, random, fit->direction);
    if (fit->group->axes->survey->given || nef_uniform(random, 0, 1) > 0.4)
        return nef_uniform(random, -1, 0.95);
    double z[MAX_VARIABLES];
    sample_whole(fit, random, z);
    return fmin(0.95, along(fit->direction, z, fit->group->rank));
}

static void encoder(void* context, NefRandom* random, double* direction)
{
    (void)random;
    const Fit* fit = context;
    memcpy(direction, fit->direction, fit->group->rank * sizeof(double));
}

NefPopulation* fit_leaky(Nef* nef, const Group* group, uint32_t neurons, double regularisation,
                         const double* start)
{
    Fit* fit = nef_memory(nef, 1, sizeof *fit);
    if (!fit)
        return NULL;
    *fit = (Fit){.group = group, .least_scatter = 0.006};
    const NefLif lif = {
        .neurons = neurons,
        .dimensions = group->rank,
        .states = group->result_count,
        .terms = 2 * group->result_count,
        .start = start,
        .context = fit,
        .points = 4000,
        .lead_steps = 1.1, /* at which a 2 Hz oscillator neither grows nor fades */
        .regularisation = regularisation,
        .decode = decode_whole,
        .sample = sample_whole,
        .encoder = encoder,
        .intercept = intercept,
    };
    return nef_lif(nef, &lif);
}

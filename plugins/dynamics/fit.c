#include "fit.h"

#include "corrections.h"

#include <string.h>

enum { TRIES = 200 };

typedef struct RegionFit {
    const Survey* survey;
    const Equations* equations;
    const Region* region;
    const Form* form;
    uint32_t dimensions;
    Corrections corrections;
    double steepest[MAX_STATES];  /* of the slopes that the survey met */
    double longest_s;             /* of its steps with the inputs at rest */
    double direction[MAX_VALUES]; /* of the neuron being drawn */
} RegionFit;

static size_t pick_below(NefRandom* random, size_t count)
{
    return (size_t)nef_uniform(random, 0, (double)count);
}

static size_t pick(NefRandom* random, Segment segment)
{
    return segment.first + pick_below(random, segment.end - segment.first);
}

static bool differ(double a, double b, double size)
{
    return fabs(a - b) > 1e-9 * size;
}

static bool input_multiplies(const Survey* survey, const double* values, uint32_t input)
{
    const Equations* equations = survey->orbit.equations;
    const uint32_t n = equations->states;
    double at[MAX_VALUES], slopes[4][MAX_STATES];
    for (int k = 0; k < 4; k++) {
        memcpy(at, values, sizeof at);
        if (k & 1)
            at[n + input] = survey->start[n + input];
        if (k & 2)
            memcpy(at, survey->start, n * sizeof(double));
        if (!equations_slope(equations, at, slopes[k]))
            return false;
    }
    for (uint32_t d = 0; d < n; d++)
        if (differ(slopes[0][d] - slopes[1][d], slopes[2][d] - slopes[3][d],
                   fabs(slopes[0][d]) + fabs(slopes[1][d]) + fabs(slopes[2][d])))
            return true;
    return false;
}

static bool linearise(const Survey* survey, Form* form)
{
    const Equations* equations = survey->orbit.equations;
    const Region* home = &survey->home;
    const uint32_t n = equations->states;
    double values[MAX_VALUES], middle[MAX_STATES], slope[MAX_STATES];
    memcpy(values, survey->start, sizeof values);
    memcpy(values, home->centre, n * sizeof(double));
    bool finite = equations_slope(equations, values, middle);
    for (uint32_t j = 0; j < n; j++) {
        values[j] += home->radius[j];
        finite &= equations_slope(equations, values, slope);
        values[j] = home->centre[j];
        form->constant[j] = middle[j] / home->radius[j];
        for (uint32_t i = 0; i < n; i++)
            form->matrix[i][j] = (slope[i] - middle[i]) / home->radius[i];
    }
    return finite;
}

void fit_form(const Survey* survey, Form* form)
{
    const Equations* equations = survey->orbit.equations;
    const Region* home = &survey->home;
    const uint32_t n = equations->states;
    NefRandom random = {.state = 1};
    form->linear = linearise(survey, form);
    for (int trial = 0; trial < TRIES; trial++) {
        double values[MAX_VALUES], s[MAX_STATES], slope[MAX_STATES];
        memcpy(values, survey->start, sizeof values);
        for (uint32_t d = 0; d < n; d++) {
            s[d] = nef_uniform(&random, -1, 1) * (trial % 2 ? 1 : 10);
            values[d] = home->centre[d] + s[d] * home->radius[d];
        }
        form->linear &= equations_slope(equations, values, slope);
        for (uint32_t i = 0; i < n; i++) {
            double sum = form->constant[i], size = fabs(sum);
            for (uint32_t j = 0; j < n; j++) {
                sum += form->matrix[i][j] * s[j];
                size += fabs(form->matrix[i][j]) * 100;
            }
            form->linear &= !differ(sum, slope[i] / home->radius[i], size);
        }
        for (uint32_t i = 0; i < equations->inputs; i++)
            values[n + i] = nef_uniform(&random, survey->low, survey->high);
        for (uint32_t i = 0; i < equations->inputs; i++) {
            form->multiplies[i] |= equations->used[n + i] && input_multiplies(survey, values, i);
            form->linear &= !form->multiplies[i];
        }
    }
}

static void to_values(const RegionFit* fit, const double* s, double* values)
{
    const Survey* survey = fit->survey;
    const uint32_t n = fit->equations->states;
    memcpy(values, survey->start, sizeof survey->start);
    for (uint32_t d = 0; d < n; d++)
        values[d] = region_value(fit->region, d, *s++);
    for (uint32_t i = 0; i < fit->equations->inputs; i++)
        if (fit->form->multiplies[i])
            values[n + i] = survey->low + (*s++ + 1) / 2 * (survey->high - survey->low);
}

static void from_values(const RegionFit* fit, const double* values, double* s)
{
    const Survey* survey = fit->survey;
    const uint32_t n = fit->equations->states;
    for (uint32_t d = 0; d < n; d++)
        *s++ = region_place(fit->region, d, values[d]);
    for (uint32_t i = 0; i < fit->equations->inputs; i++)
        if (fit->form->multiplies[i])
            *s++ = 2 * (values[n + i] - survey->low) / (survey->high - survey->low) - 1;
}

static void decode(const void* context, const double* s, double* terms)
{
    const RegionFit* fit = context;
    const uint32_t n = fit->equations->states;
    double values[MAX_VALUES], slope[MAX_STATES];
    to_values(fit, s, values);
    equations_slope(fit->equations, values, slope);
    corrections_add(&fit->corrections, values, slope);
    for (uint32_t d = 0; d < n; d++) {
        terms[d] = s[d];
        const double log_radius = fit->region->log_radius[d];
        const double stretch = log_radius > 0 ? log_radius * values[d] : fit->region->radius[d];
        terms[n + d] = isfinite(slope[d]) ? slope[d] / stretch : 0;
    }
}

/* The survey's steps are short where much happens, but errors add up where the system lingers. So
   half the points are drawn by step, and half by time. */
static const double* surveyed_point(const RegionFit* fit, NefRandom* random)
{
    const Orbit* orbit = &fit->survey->orbit;
    const Region* region = fit->region;
    const double driven_share = fit->survey->lasting ? 0.5 : region->free.end > 1 ? 0.8 : 1;
    if (region->driven.end > region->driven.first && nef_uniform(random, 0, 1) < driven_share)
        return orbit_point(orbit, pick(random, region->driven));
    Segment segment = region->free;
    const double kind = nef_uniform(random, 0, 1);
    if (kind < 0.15) { /* the start is soon over, but must not be missed */
        const double length = (double)(segment.end - segment.first);
        segment.end = segment.first + (size_t)ceil(length * pow(0.003, nef_uniform(random, 0, 1)));
    }
    size_t index = pick(random, segment);
    for (int tries = 0; kind > 0.5 && tries < TRIES &&
                        orbit_dwell_s(orbit, index) < nef_uniform(random, 0, fit->longest_s);
         tries++)
        index = pick(random, segment);
    return orbit_point(orbit, index);
}

static void anywhere(const RegionFit* fit, NefRandom* random, double* s)
{
    const uint32_t n = fit->equations->states;
    const double length = pow(nef_uniform(random, 0, 1), 1.0 / n);
    nef_direction(random, n, s);
    for (uint32_t d = 0; d < fit->dimensions; d++)
        s[d] = d < n ? s[d] * length : nef_uniform(random, -1, 1);
}

static bool near_the_survey(const RegionFit* fit, NefRandom* random, double* s)
{
    const Corrections* corrections = &fit->corrections;
    const uint32_t n = fit->equations->states;
    const double kind = nef_uniform(random, 0, 1);
    const bool in_hole = corrections->holes && kind > 0.8;
    from_values(fit,
                in_hole ? corrections->hole[pick_below(random, corrections->holes)].centre
                        : surveyed_point(fit, random),
                s);
    const double scatter =
        kind < 0.1 ? 0.15 : (in_hole ? 0.02 : 0.006) * pow(8, nef_uniform(random, 0, 1));
    bool inside = true;
    for (uint32_t d = 0; d < fit->dimensions; d++) {
        s[d] += scatter * nef_normal(random);
        if (d >= n && kind < 0.25)
            s[d] = nef_uniform(random, -1, 1);
        inside &= fabs(s[d]) < (fit->survey->given ? 1 : 1.3);
    }
    return inside;
}

/* Points at which the equations have no value, or shoot up near a pole, are drawn again. */
static void sample(void* context, NefRandom* random, double* s)
{
    const RegionFit* fit = context;
    const bool uniform = fit->survey->given && nef_uniform(random, 0, 1) < 0.5;
    for (int tries = 0; tries < TRIES; tries++) {
        const bool surveyed = !uniform && (!fit->survey->given || tries == 0);
        bool usable = true;
        if (surveyed)
            usable = near_the_survey(fit, random, s);
        else
            anywhere(fit, random, s);
        double values[MAX_VALUES], slope[MAX_STATES];
        to_values(fit, s, values);
        usable &= equations_slope(fit->equations, values, slope);
        for (uint32_t d = 0; surveyed && d < fit->equations->states; d++)
            usable &= fabs(slope[d]) <=
                      3 * fit->steepest[d] + 20 * fit->region->pace * fit->region->radius[d];
        if (usable)
            return;
    }
}

/* Typed equations are mostly sums of functions of one or two values. Those are decoded best from
   neurons that see just these, so many look along one axis, or between two. */
static void draw_direction(NefRandom* random, uint32_t dimensions, double* direction)
{
    const double kind = nef_uniform(random, 0, 1);
    nef_direction(random, dimensions, direction);
    if (kind > 0.6 && dimensions <= 4)
        return;
    const size_t one = pick_below(random, dimensions);
    const size_t other = kind < 0.25 ? one : pick_below(random, dimensions);
    for (uint32_t d = 0; d < dimensions; d++)
        if (d != one && d != other)
            direction[d] = 0;
}

/* Half the neurons start to fire where the system really goes, so that it is resolved best there.
   The kit asks for a neuron's intercept first, and then for its encoder. */
static double intercept(void* context, NefRandom* random)
{
    RegionFit* fit = context;
    draw_direction(random, fit->dimensions, fit->direction);
    if (fit->survey->given || nef_uniform(random, 0, 1) > 0.4)
        return nef_uniform(random, -1, 0.95);
    double s[MAX_VALUES], along = 0, square = 0;
    sample(fit, random, s);
    for (uint32_t d = 0; d < fit->dimensions; d++) {
        along += s[d] * fit->direction[d];
        square += fit->direction[d] * fit->direction[d];
    }
    return fmin(0.95, along / sqrt(square));
}

static void encoder(void* context, NefRandom* random, double* direction)
{
    (void)random;
    const RegionFit* fit = context;
    memcpy(direction, fit->direction, fit->dimensions * sizeof(double));
}

static void measure(RegionFit* fit, Segment segment)
{
    for (size_t k = segment.first; k < segment.end; k++) {
        double slope[MAX_STATES];
        equations_slope(fit->equations, orbit_point(&fit->survey->orbit, k), slope);
        for (uint32_t d = 0; d < fit->equations->states; d++)
            fit->steepest[d] = fmax(fit->steepest[d], fabs(slope[d]));
    }
}

NefPopulation* fit_population(Nef* nef, const Survey* survey, const Region* region,
                              const Form* form, uint32_t neurons, const double* start)
{
    const Equations* equations = survey->orbit.equations;
    RegionFit* fit = nef_memory(nef, 1, sizeof *fit);
    if (!fit)
        return NULL;
    *fit = (RegionFit){.survey = survey, .equations = equations, .region = region, .form = form};
    fit->dimensions = equations->states;
    for (uint32_t i = 0; i < equations->inputs; i++)
        fit->dimensions += form->multiplies[i];
    measure(fit, region->free);
    measure(fit, region->driven);
    for (size_t k = region->free.first; k < region->free.end; k++)
        fit->longest_s = fmax(fit->longest_s, orbit_dwell_s(&survey->orbit, k));
    if (region == &survey->home)
        corrections_find(survey, &fit->corrections);

    double s[MAX_VALUES];
    from_values(fit, start, s);
    const NefLif lif = {
        .neurons = neurons,
        .dimensions = fit->dimensions,
        .states = equations->states,
        .terms = 2 * equations->states,
        .start = s,
        .context = fit,
        .points = 4000,
        .lead_steps = 1.1, /* at which a 2 Hz oscillator neither grows nor fades */
        .regularisation = 0.002,
        .decode = decode,
        .sample = sample,
        .encoder = encoder,
        .intercept = intercept,
    };
    return nef_lif(nef, &lif);
}

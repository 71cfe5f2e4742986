/* A population that decodes x with next to no noise. The design is basin's own.
 *
 * Randomly tuned neurons hiss: their error falls as 1 / sqrt(N). Here each axis has a group of "on"
 * and a group of "off" non-leaky integrate-and-fire neurons, all with intercept 0 and the same
 * gain, whose voltages start evenly spaced. So their spikes interleave, the count in any step is
 * within one of its due, the error falls as 1 / N, and silence stays silent. Voltages are integers,
 * since rounding would wear the spacing down.
 *
 * The groups come in tiers. Each encodes, within the same step, what those before it left over, on
 * a range of one of their spikes. With T tiers the error falls as 1 / N^T. */
#include "nef/staggered.h"

enum {
    MAX_TIERS = 4,
    MIN_GROUP = 2,
};

typedef struct Staggered {
    NefPopulation base;
    uint32_t tiers;
    NefGroup* groups; /* by axis, then tier, then on and off */
    NefTiers* axes;
    bool spiking;
    float* activity; /* scratch */
    double resolution;
    double deviation; /* of the noise on an axis */
} Staggered;

/* The rate of these neurons is linear in x, so with model=rate they decode it exactly. */
static void fire(NefPopulation* population)
{
    const Staggered* self = (Staggered*)population;
    for (size_t axis = 0; axis < population->dimensions; axis++) {
        const double x = population->x[axis];
        const bool steady = population->nef->steady;
        double term =
            self->spiking && !steady ? population->kernel->stagger(&self->axes[axis], x) : x;
        if (self->deviation > 0 && !steady && !population->nef->noiseless)
            term += self->deviation * nef_normal(population->noise);
        population->terms[axis] = term;
    }
}

const NefTiers* nef_staggered_plain(const NefPopulation* population)
{
    const Staggered* self = (const Staggered*)population;
    const Nef* nef = population->nef;
    return self->spiking && self->deviation == 0 && !nef->steady && !nef->probing && !nef->watcher
               ? self->axes
               : NULL;
}

void nef_staggered_fire_at(NefPopulation* population, double x)
{
    const NefTiers* tiers = nef_staggered_plain(population);
    population->x[0] = x;
    if (tiers)
        population->terms[0] = population->kernel->stagger(tiers, x);
    else
        nef_fire(population);
}

/* Those of a group's real neurons. */
static int16_t* voltages(const Staggered* self, size_t index)
{
    return self->axes->voltage + (index + 1) * self->axes->rows * NEF_LANES -
           self->groups[index].neurons;
}

static void build_group(const Staggered* self, uint32_t index, uint32_t neurons, double range,
                        double offset)
{
    const double threshold = (double)NEF_IF_THRESHOLD * NEF_IF_UNIT;
    NefGroup* group = &self->groups[index];
    *group = (NefGroup){.neurons = neurons,
                        .quantum = range / neurons,
                        .spike_drive = (uint64_t)(threshold * self->axes->finer / neurons + 0.5)};
    for (uint32_t i = self->axes->rows * NEF_LANES - neurons; i < NEF_LANES; i++)
        group->real[i] = -1;
    for (uint32_t i = 0; i < neurons; i++)
        voltages(self, index)[i] =
            (int16_t)(INT16_MIN + (int32_t)((i + offset) * NEF_IF_THRESHOLD / neurons));
}

static bool build_groups(Nef* nef, Staggered* self, double range)
{
    const uint32_t neurons = self->base.neurons, axes = self->base.dimensions;
    const uint32_t room = neurons / (axes * 2 * MIN_GROUP);
    if (!room)
        return nef_fail(nef, "neurons", "it needs at least %u neurons", axes * 2 * MIN_GROUP);
    self->tiers = room < MAX_TIERS ? room : MAX_TIERS;
    const uint32_t count = axes * self->tiers * 2;
    const uint32_t size = neurons / count;
    const uint32_t rows = (size + (neurons % count > 0) + NEF_LANES - 1) / NEF_LANES;
    int16_t* voltage = nef_state(nef, (size_t)count * rows, NEF_LANES * sizeof *voltage);
    self->groups = nef_memory(nef, count, sizeof(NefGroup));
    self->axes = nef_memory(nef, axes, sizeof(NefTiers));
    self->activity = nef_memory(nef, neurons, sizeof(float));
    if (!voltage || !self->groups || !self->axes || !self->activity)
        return false;
    const double gain = (double)NEF_IF_THRESHOLD * NEF_IF_UNIT / range;
    for (size_t axis = 0, first = 0; axis < axes; axis++, first += 2 * (size_t)self->tiers)
        self->axes[axis] = (NefTiers){.groups = self->groups + first,
                                      .voltage = voltage + first * rows * NEF_LANES,
                                      .count = self->tiers,
                                      .rows = rows,
                                      .gain = gain,
                                      .finer = size};

    NefRandom random = nef_random(nef);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t tier = i / 2 % self->tiers;
        build_group(self, i, size + (i < neurons % count),
                    (i % 2 ? -range : range) / pow(size, tier), nef_uniform(&random, 0, 1));
    }
    if (self->spiking)
        self->resolution = fmax(range / pow(size, self->tiers), 1 / gain);
    /* The top rate is a spike a step. Finer tiers add too little to count. */
    self->deviation = nef->noise * range / size * sqrt(2.0 * size);
    return true;
}

static uint32_t group_count(const Staggered* self)
{
    return self->base.dimensions * self->tiers * 2;
}

/* With a steady x the first tier leaves nothing over. */
static double steady_rate(const Staggered* self, uint32_t index, double x)
{
    const NefGroup* group = &self->groups[index];
    return index / 2 % self->tiers ? 0 : fmax(0, x / (group->quantum * group->neurons));
}

/* A neuron whose voltage is below the drive that it just got has passed the threshold. */
static const float* activity(const NefPopulation* population)
{
    const Staggered* self = (const Staggered*)population;
    float* next = self->activity;
    for (uint32_t index = 0; index < group_count(self); index++) {
        const NefGroup* group = &self->groups[index];
        const double rate = steady_rate(self, index, population->x[index / 2 / self->tiers]);
        for (uint32_t i = 0; i < group->neurons; i++) {
            const uint32_t spikes = group->drive / NEF_IF_THRESHOLD +
                                    ((uint32_t)(voltages(self, index)[i] - INT16_MIN) <
                                     group->drive % NEF_IF_THRESHOLD);
            *next++ = self->spiking ? (float)spikes : (float)rate;
        }
    }
    return self->activity;
}

/* What a tier takes from those after it, within the step, passes no synapse and is left out. */
static double wiring(const NefPopulation* population, uint32_t neuron, double* encoder,
                     double* decoder)
{
    const Staggered* self = (const Staggered*)population;
    uint32_t index = 0;
    for (; neuron >= self->groups[index].neurons; index++)
        neuron -= self->groups[index].neurons;
    const NefGroup* group = &self->groups[index];
    for (uint32_t axis = 0; axis < population->dimensions; axis++) {
        const bool own = axis == index / 2 / self->tiers;
        encoder[axis] = own ? 1 / (group->quantum * group->neurons) : 0;
        decoder[axis] = own ? group->quantum : 0;
    }
    return 0;
}

/* Each tier against its own input, in its own range. */
static void tuning(const NefPopulation* population, double stimulus, double* rates)
{
    const Staggered* self = (const Staggered*)population;
    for (uint32_t index = 0; index < group_count(self); index++)
        for (uint32_t i = 0; i < self->groups[index].neurons; i++)
            *rates++ = fmax(0, index % 2 ? -stimulus : stimulus);
}

static const NefInspection inspection = {.activity = activity, .wiring = wiring, .tuning = tuning};

NefPopulation* nef_staggered(Nef* nef, uint32_t neurons, uint32_t dimensions, double range,
                             const double* start)
{
    const NefPopulation shape = {.fire = fire,
                                 .inspection = &inspection,
                                 .neurons = neurons,
                                 .dimensions = dimensions,
                                 .states = dimensions,
                                 .term_count = dimensions};
    Staggered* self = nef_population_new(nef, sizeof *self, shape, start);
    if (!self)
        return NULL;
    self->spiking = nef->model == NEF_SPIKING;
    return nef->model == NEF_IDEAL || build_groups(nef, self, range) ? &self->base : NULL;
}

double nef_staggered_resolution(const NefPopulation* population)
{
    return fmax(((const Staggered*)population)->resolution, 1e-20);
}

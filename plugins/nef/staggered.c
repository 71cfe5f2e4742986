/* A population that decodes x with next to no noise. The design is basin's own.
 *
 * Randomly tuned neurons hiss: their error falls as 1 / sqrt(N). Here each axis has a group of "on"
 * and a group of "off" non-leaky integrate-and-fire neurons, all with intercept 0 and the same
 * gain, whose voltages start evenly spaced. So their spikes interleave, the count in any step is
 * within one of its due, the error falls as 1 / N, and silence stays silent.
 *
 * The groups come in tiers. Each encodes, within the same step, what those before it left over, on
 * a range of one of their spikes. With T tiers the error falls as 1 / N^T.
 * tiers.h steps them. */
#include "nef/staggered.h"

enum { MIN_GROUP = 2 };

typedef struct Group {
    uint32_t neurons;
    double quantum; /* what one spike stands for; negative in an "off" group */
} Group;

typedef struct Staggered {
    NefPopulation base;
    uint32_t tiers;
    Group* groups; /* by axis, then tier, then on and off */
    NefTiers* axes;
    int64_t* spikes; /* of each axis and tier, in the latest step */
    uint32_t* next;  /* the neuron of each group whose turn it is. All are alike, so the turns are
                        counted only while somebody watches. */
    bool spiking;
    float* activity; /* scratch */
    double resolution;
    double deviation; /* of the noise on an axis */
} Staggered;

static double fire_axis(const Staggered* self, size_t axis, double x)
{
    int64_t* spikes = self->spikes + axis * self->tiers;
    return self->tiers == NEF_MOST_TIERS
               ? nef_tiers_fire(&self->axes[axis], NEF_MOST_TIERS, x, spikes)
               : nef_tiers_fire(&self->axes[axis], self->tiers, x, spikes);
}

/* The rate of these neurons is linear in x, so with model=rate they decode it exactly. */
static void fire(NefPopulation* population)
{
    const Staggered* self = (Staggered*)population;
    const bool steady = population->nef->steady;
    for (size_t axis = 0; axis < population->dimensions; axis++) {
        const double x = population->x[axis];
        double term = self->spiking && !steady ? fire_axis(self, axis, x) : x;
        if (self->deviation > 0 && !steady && !population->nef->noiseless)
            term += self->deviation * nef_normal(population->noise);
        population->terms[axis] = term;
    }
}

NefTiers* nef_staggered_plain(const NefPopulation* population)
{
    const Staggered* self = (const Staggered*)population;
    return self->spiking && self->tiers == NEF_MOST_TIERS ? self->axes : NULL;
}

static uint32_t group_count(const Staggered* self)
{
    return self->base.dimensions * self->tiers * 2;
}

static bool build_groups(Nef* nef, Staggered* self, double range)
{
    const uint32_t neurons = self->base.neurons, axes = self->base.dimensions;
    const uint32_t room = neurons / (axes * 2 * MIN_GROUP);
    if (!room)
        return nef_fail(nef, "neurons", "it needs at least %u neurons", axes * 2 * MIN_GROUP);
    self->tiers = room < NEF_MOST_TIERS ? room : NEF_MOST_TIERS;
    const uint32_t count = group_count(self), size = neurons / count;
    self->groups = nef_memory(nef, count, sizeof(Group));
    self->axes = nef_state(nef, axes, sizeof(NefTiers));
    self->spikes = nef_memory(nef, count / 2, sizeof(int64_t));
    self->next = nef_state(nef, count, sizeof(uint32_t));
    self->activity = nef_memory(nef, neurons, sizeof(float));
    if (!self->groups || !self->axes || !self->spikes || !self->next || !self->activity)
        return false;
    const double finer = fmin(size, NEF_MOST_FINER), coarsest = range / size;
    const NefTiers shape = {.finer = (int64_t)finer,
                            .gain = NEF_SPACING / coarsest,
                            .most = NEF_SPACING * NEF_MOST_BURST * size,
                            .quantum = coarsest / pow(finer, self->tiers - 1)};
    for (uint32_t axis = 0; axis < axes; axis++)
        self->axes[axis] = shape;

    NefRandom random = nef_random(nef);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t tier = i / 2 % self->tiers;
        NefTiers* axis = &self->axes[i / 2 / self->tiers];
        self->groups[i] = (Group){.neurons = size + (i < neurons % count),
                                  .quantum = (i % 2 ? -coarsest : coarsest) / pow(finer, tier)};
        (i % 2 ? axis->off : axis->on)[tier] = (uint32_t)nef_uniform(&random, 0, NEF_SPACING);
    }
    if (self->spiking)
        self->resolution = fmax(shape.quantum, 1 / shape.gain);
    /* The top rate is a spike a step. Finer tiers add too little to count. */
    self->deviation = nef->noise * coarsest * sqrt(2.0 * size);
    return true;
}

/* With a steady x the first tier leaves nothing over. */
static double steady_rate(const Staggered* self, uint32_t index, double x)
{
    const Group* group = &self->groups[index];
    return index / 2 % self->tiers ? 0 : fmax(0, x / (group->quantum * group->neurons));
}

static const float* activity(const NefPopulation* population)
{
    const Staggered* self = (const Staggered*)population;
    float* own = self->activity;
    for (uint32_t index = 0; index < group_count(self); own += self->groups[index++].neurons) {
        const uint32_t neurons = self->groups[index].neurons;
        const int64_t count = index % 2 ? -self->spikes[index / 2] : self->spikes[index / 2];
        const uint32_t spikes = count > 0 ? (uint32_t)count : 0, rounds = spikes / neurons;
        const double rate = steady_rate(self, index, population->x[index / 2 / self->tiers]);
        for (uint32_t i = 0; i < neurons; i++)
            own[i] = self->spiking ? (float)rounds : (float)rate;
        uint32_t next = self->next[index];
        for (uint32_t left = spikes % neurons; left;
             left--, next = next + 1 < neurons ? next + 1 : 0)
            own[next]++;
        self->next[index] = next;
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
    const Group* group = &self->groups[index];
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

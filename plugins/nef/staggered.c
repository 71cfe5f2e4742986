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
#include "population.h"

enum {
    MAX_TIERS = 4,
    MIN_GROUP = 2,
    THRESHOLD = 1 << NEF_IF_BITS,
    MAX_BURST = 1024, /* spikes of one neuron in one step: where x saturates, in ranges */
};

typedef struct Group {
    uint32_t* voltage;
    uint32_t neurons;
    double gain;    /* voltage a step, for each unit of x */
    double quantum; /* what one spike stands for; negative in an "off" group */
    uint32_t drive; /* in the latest step */
} Group;

typedef struct Staggered {
    NefPopulation base;
    uint32_t tiers;
    Group* groups; /* by axis, then tier, then on and off */
    bool spiking;
    float* activity; /* scratch */
    double resolution;
    double deviation; /* of the noise on an axis */
} Staggered;

static double fire_axis(const Staggered* self, Group* groups, double x)
{
    double decoded = 0;
    for (size_t tier = 0; tier < self->tiers; tier++) {
        const double left = x - decoded;
        Group* group = &groups[2 * tier + (left < 0)];
        groups[2 * tier + (left >= 0)].drive = 0;
        const double drive = fabs(left) * group->gain;
        group->drive =
            drive < (double)MAX_BURST * THRESHOLD ? (uint32_t)(drive + 0.5) : MAX_BURST * THRESHOLD;
        decoded +=
            group->quantum * self->base.kernel->count(group->voltage, group->neurons, group->drive);
    }
    return decoded;
}

/* The rate of these neurons is linear in x, so with model=rate they decode it exactly. */
static void fire(NefPopulation* population)
{
    const Staggered* self = (Staggered*)population;
    for (size_t axis = 0; axis < population->dimensions; axis++) {
        const double x = population->x[axis];
        const bool steady = population->nef->steady;
        double term = self->spiking && !steady
                          ? fire_axis(self, self->groups + axis * self->tiers * 2, x)
                          : x;
        if (self->deviation > 0 && !steady)
            term += self->deviation * nef_normal(population->noise);
        population->terms[axis] = term;
    }
}

static bool build_group(Nef* nef, Group* group, uint32_t neurons, double range, double offset)
{
    *group = (Group){nef_state(nef, neurons, sizeof(uint32_t)), neurons, THRESHOLD / fabs(range),
                     range / neurons, 0};
    for (uint32_t i = 0; group->voltage && i < neurons; i++)
        group->voltage[i] = (uint32_t)((i + offset) * THRESHOLD / neurons);
    return group->voltage != NULL;
}

static bool build_groups(Nef* nef, Staggered* self, double range)
{
    const uint32_t neurons = self->base.neurons, axes = self->base.dimensions;
    const uint32_t room = neurons / (axes * 2 * MIN_GROUP);
    if (!room)
        return nef_fail(nef, "neurons", "it needs at least %u neurons", axes * 2 * MIN_GROUP);
    self->tiers = room < MAX_TIERS ? room : MAX_TIERS;
    const uint32_t count = axes * self->tiers * 2;
    self->groups = nef_memory(nef, count, sizeof(Group));
    self->activity = nef_memory(nef, neurons, sizeof(float));
    if (!self->groups || !self->activity)
        return false;

    NefRandom random = nef_random(nef);
    const uint32_t size = neurons / count;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t tier = i / 2 % self->tiers;
        const double span = (i % 2 ? -range : range) / pow(size, tier);
        if (!build_group(nef, &self->groups[i], size + (i < neurons % count), span,
                         nef_uniform(&random, 0, 1)))
            return false;
    }
    if (self->spiking)
        self->resolution = range / pow(size, self->tiers);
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
    const Group* group = &self->groups[index];
    return index / 2 % self->tiers ? 0 : fmax(0, x / (group->quantum * group->neurons));
}

/* A neuron whose voltage is below the drive that it just got has passed the threshold. */
static const float* activity(const NefPopulation* population)
{
    const Staggered* self = (const Staggered*)population;
    float* next = self->activity;
    for (uint32_t index = 0; index < group_count(self); index++) {
        const Group* group = &self->groups[index];
        const double rate = steady_rate(self, index, population->x[index / 2 / self->tiers]);
        for (uint32_t i = 0; i < group->neurons; i++) {
            const uint32_t spikes =
                group->drive / THRESHOLD + (group->voltage[i] < group->drive % THRESHOLD);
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

static const NefAnatomy anatomy = {activity, wiring, tuning};

NefPopulation* nef_staggered(Nef* nef, uint32_t neurons, uint32_t dimensions, double range,
                             const double* start)
{
    const NefPopulation shape = {.fire = fire,
                                 .anatomy = &anatomy,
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

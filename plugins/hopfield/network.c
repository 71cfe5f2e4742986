/*     async        s_i <- sign(W s)_i, for one neuron at a time, in a new order each sweep
 *     sync         s <- sign(W s)
 *     continuous   x' = -x + sign(W x) + noise, and s = sign(x)
 *
 * The energy is -s W s / 2. A binary neuron whose field is 0 stays as it is: that favours neither a
 * pattern nor its inverse, and under `async` every flip then lowers the energy. */
#include "network.h"

#include <string.h>

#define CONTINUOUS_STEP_S 0.01

static double sign(double value)
{
    return (value > 0) - (value < 0);
}

/* W is symmetric, so the weights from a neuron are its row. */
static void add_row(const Network* self, size_t row, double gain, double* restrict sums)
{
    const size_t n = self->patterns.neurons;
    const double* weights = self->weights + row * n;
    for (size_t i = 0; i < n; i++)
        sums[i] += gain * weights[i];
}

static void multiply(const Network* self, const double* x, double* fields)
{
    memset(fields, 0, self->patterns.neurons * sizeof *fields);
    for (uint32_t i = 0; i < self->patterns.neurons; i++)
        add_row(self, i, x[i], fields);
}

/* Moves a neuron. If its sign changes, so does all that follows from the bits. */
static void set(const Network* self, uint32_t neuron, double x)
{
    self->x[neuron] = x;
    if (x * self->bits[neuron] >= 0)
        return;
    const double change = 2 * sign(x);
    self->bits[neuron] += change;
    self->status->energy -= change * self->fields[neuron];
    add_row(self, neuron, change, self->fields);
    uint32_t match = 0;
    for (uint32_t k = 0; k < self->patterns.count; k++) {
        self->dots[k] += change * self->patterns.bits[k * self->patterns.neurons + neuron];
        match = self->dots[k] > self->dots[match] ? k : match;
    }
    self->status->match = match;
}

/* One step of a shuffle: any neuron but those that were picked for the turns before this one. */
static uint32_t pick(const Network* self, uint32_t turn)
{
    const uint32_t left = self->patterns.neurons - turn;
    const uint32_t place = turn + (uint32_t)nef_uniform(&self->status->random, 0, left) % left;
    const uint32_t neuron = self->order[place];
    self->order[place] = self->order[turn];
    return self->order[turn] = neuron;
}

void network_load(const Network* self, uint32_t pattern, uint32_t flips)
{
    const uint32_t n = self->patterns.neurons;
    const double* bits = self->patterns.bits + (size_t)pattern * n;
    for (uint32_t turn = 0; turn < n; turn++) {
        const uint32_t i = pick(self, turn);
        set(self, i, turn < flips ? -bits[i] : bits[i]);
    }
    self->status->turn = 0;
}

void network_impose(const Network* self, const uint8_t* bits)
{
    for (uint32_t i = 0; i < self->patterns.neurons; i++)
        set(self, i, bits[i / 8] >> i % 8 & 1 ? 1 : -1);
    self->status->turn = 0;
}

void network_scramble(const Network* self)
{
    for (uint32_t i = 0; i < self->patterns.neurons; i++) {
        const double x = nef_uniform(&self->status->random, -1, 1);
        set(self, i, self->update == CONTINUOUS ? x : copysign(1, x));
    }
    self->status->turn = 0;
}

static bool settle(const Network* self, uint32_t neuron, double field)
{
    const bool flips = field * self->bits[neuron] < 0;
    if (flips)
        set(self, neuron, sign(field));
    return flips;
}

static bool step_async(const Network* self)
{
    const uint32_t neuron = pick(self, self->status->turn);
    self->status->turn = (self->status->turn + 1) % self->patterns.neurons;
    return settle(self, neuron, self->fields[neuron]);
}

static bool step_sync(const Network* self)
{
    bool changed = false;
    memcpy(self->scratch, self->fields, self->patterns.neurons * sizeof *self->fields);
    for (uint32_t i = 0; i < self->patterns.neurons; i++)
        changed |= settle(self, i, self->scratch[i]);
    return changed;
}

void network_slope(const Network* self, const double* x, double* slope)
{
    multiply(self, x, slope);
    for (uint32_t i = 0; i < self->patterns.neurons; i++)
        slope[i] = -x[i] + sign(slope[i]);
}

/* Exact for as long as no field changes its sign. */
static bool step_continuous(const Network* self, double noise)
{
    const double share = -expm1(-CONTINUOUS_STEP_S);
    const double spread = noise * sqrt(-expm1(-2 * CONTINUOUS_STEP_S) / 2);
    network_slope(self, self->x, self->scratch);
    for (uint32_t i = 0; i < self->patterns.neurons; i++) {
        const double kick = noise > 0 ? spread * nef_normal(&self->status->random) : 0;
        set(self, i, self->x[i] + share * self->scratch[i] + kick);
    }
    return true;
}

bool network_step(const Network* self, double noise)
{
    return self->update == ASYNC  ? step_async(self)
           : self->update == SYNC ? step_sync(self)
                                  : step_continuous(self, noise);
}

double network_steps_per_s(const Network* self)
{
    if (self->update == CONTINUOUS)
        return 1 / CONTINUOUS_STEP_S;
    return self->update == ASYNC ? self->patterns.neurons : 1;
}

static double dot(const double* a, const double* b, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

double network_energy(const Network* self, const double* bits)
{
    multiply(self, bits, self->scratch);
    return -dot(bits, self->scratch, self->patterns.neurons) / 2 / self->patterns.neurons;
}

bool network_build(Nef* nef, Network* self)
{
    if (!patterns_read(nef, &self->patterns))
        return false;
    const size_t n = self->patterns.neurons;
    self->update = (Update)nef_setting(nef, "update")->number;
    self->weights = patterns_learn(nef, &self->patterns, (Rule)nef_setting(nef, "rule")->number);
    self->scratch = nef_memory(nef, n, sizeof(double));
    self->x = nef_state(nef, n, sizeof(double));
    self->bits = nef_state(nef, n, sizeof(double));
    self->fields = nef_state(nef, n, sizeof(double));
    self->dots = nef_state(nef, self->patterns.count, sizeof(double));
    self->order = nef_state(nef, n, sizeof(uint32_t));
    self->status = nef_state(nef, 1, sizeof *self->status);
    if (!self->weights || !self->scratch || !self->x || !self->bits || !self->fields ||
        !self->dots || !self->order || !self->status)
        return false;

    /* Everything is worked out once, at pattern 0. From there on, set() keeps it up to date. */
    memcpy(self->bits, self->patterns.bits, n * sizeof(double));
    multiply(self, self->bits, self->fields);
    self->status->energy = -dot(self->bits, self->fields, n) / 2;
    for (uint32_t k = 0; k < self->patterns.count; k++)
        self->dots[k] = dot(self->bits, self->patterns.bits + k * n, n);
    for (uint32_t i = 0; i < n; i++)
        self->order[i] = i;
    self->status->random = nef_random(nef);
    network_scramble(self);
    return true;
}

/* The line attractor with a controllable feedback gain A' (Eliasmith 2005, section 4.1).
 * Through a synapse that keeps a of its state each step, a pole p needs A' = (p - a) / (1 - a). */
#include "population.h"

#define CLEAN_RANGE 2.0
#define JOINT_RANGE 1.1

struct NefIntegrator {
    NefCircuit circuit;
    NefPopulation* population;
};

static void decode_product(const void* context, const double* x, double* terms)
{
    (void)context;
    terms[0] = x[0] * x[1];
}

static void sample_square(void* context, NefRandom* random, double* x)
{
    (void)context;
    x[0] = nef_uniform(random, -JOINT_RANGE, JOINT_RANGE);
    x[1] = nef_uniform(random, -1, 1);
}

/* 4 x y = (x + y)^2 - (x - y)^2, so the diagonals are all that a product needs. */
static void draw_diagonal(void* context, NefRandom* random, double* direction)
{
    (void)context;
    for (int d = 0; d < 2; d++)
        direction[d] = copysign(1, nef_uniform(random, -1, 1));
}

NefIntegrator* nef_integrator(Nef* nef, NefCircuit circuit, uint32_t neurons)
{
    NefIntegrator* self = nef_memory(nef, 1, sizeof *self);
    if (!self)
        return NULL;
    self->circuit = circuit;
    const NefLif joint = {
        .neurons = neurons,
        .dimensions = 2,
        .states = 1,
        .terms = 1,
        .radius = (const double[]){JOINT_RANGE * M_SQRT2, M_SQRT2},
        .lead_steps = 0.9, /* less than usual, for signals as fast as a filter's */
        .decode = decode_product,
        .sample = sample_square,
        .encoder = draw_diagonal,
    };
    self->population = circuit == NEF_CLEAN ? nef_staggered(nef, neurons, 1, CLEAN_RANGE, NULL)
                                            : nef_lif(nef, &joint);
    return self->population ? self : NULL;
}

/* Staggered spikes are clean as they are. Those of LIF neurons need the synapse to smooth them. */
double nef_integrator_value(const NefIntegrator* self)
{
    return self->circuit == NEF_CLEAN ? self->population->terms[0] : self->population->x[0];
}

void nef_integrator_step(NefIntegrator* self, double pole, double drive)
{
    NefPopulation* population = self->population;
    if (self->circuit == NEF_CLEAN) {
        const double change = (pole - 1) * population->terms[0] + drive;
        nef_move(population, &change);
        nef_fire(population);
        return;
    }
    /* LIF neurons are too slow for strong negative feedback, so a fast pole gets a shorter synapse
       and an A' of about -1/4. */
    const double keep = fmax(0, fmin(population->keep, (pole + 0.25) / 1.25));
    double* x = population->x;
    x[1] = (pole - keep) / (1 - keep);
    x[0] = keep * x[0] + (1 - keep) * nef_fire(population)[0] + drive;
}

bool nef_integrator_is_faint(const NefIntegrator* self)
{
    return self->circuit == NEF_CLEAN &&
           fabs(self->population->x[0]) < 4 * nef_staggered_resolution(self->population);
}

void nef_integrator_hush(NefIntegrator* self)
{
    self->population->x[0] = 0;
    self->population->terms[0] = 0;
}

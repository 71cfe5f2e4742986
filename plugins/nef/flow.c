/* The extension `flow`, from a network's NefFlow. */
#include "nef/clock.h"
#include "nef/memory.h"
#include "nef/population.h"

#include <stdlib.h>

static void bounds(void* instance, const double* inputs, double* low, double* high)
{
    const Nef* nef = instance;
    nef->own_flow.bounds(nef->self, nef_clamped(instance, inputs), low, high);
}

static void ideal_slope(void* instance, const double* inputs, const double* x, double* slope)
{
    const Nef* nef = instance;
    nef->own_flow.slope(nef->self, nef_clamped(instance, inputs), x, slope);
}

static void state(void* instance, const double* inputs, double* x)
{
    const Nef* nef = instance;
    nef->own_flow.state(nef->self, nef_clamped(instance, inputs), x);
}

/* How far one step from x goes, with every neuron at its steady rate. NaN if memory runs out. */
static void neural_slope(void* instance, const double* inputs, const double* x, double* slope)
{
    Nef* nef = instance;
    const NefFlow* flow = &nef->own_flow;
    const double* in = nef_clamped(instance, inputs);
    double dt_s = (double)NAN;
    void* saved = nef_save(nef);
    if (saved) {
        nef->steady = true;
        flow->place(nef->self, in, x);
        for (const NefPopulation* p = nef->populations; p; p = p->next)
            *p->flowing = false;
        dt_s = nef_step_once(nef, in);
        flow->state(nef->self, in, slope);
        nef->steady = false;
        nef_load(nef, saved);
    }
    for (uint32_t d = 0; d < flow->dimensions; d++)
        slope[d] = saved ? (slope[d] - x[d]) / dt_s : dt_s;
    free(saved);
}

void nef_offer_flow(Nef* nef, NefFlow flow)
{
    const bool neural = flow.place && nef->model != NEF_IDEAL;
    nef->own_flow = flow;
    nef->flow = (BasinFlow){.struct_size = sizeof(BasinFlow),
                            .dimensions = flow.dimensions,
                            .names = flow.names,
                            .bounds = bounds,
                            .slope = ideal_slope,
                            .neural_slope = neural ? neural_slope : NULL,
                            .state = state,
                            .periods = flow.periods,
                            .caveat = flow.caveat};
}

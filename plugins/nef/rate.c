#include "nef/random.h"

#include <basin/rate.h>

#include <string.h>

void rate_step(void* self, const NefStep* step)
{
    const Rate* rate = self;
    const RateModel* model = rate->model;
    const double dt_s = step->dt_s, spread = step->in[model->noise] * sqrt(dt_s);
    double* x = rate->x;

    if (spread > 0)
        nef_normals(rate->nef->kernel, rate->normals, rate->noise, spread, rate->jolt,
                    model->neurons);
    model->slope(self, step->in, x, rate->early);
    for (uint32_t i = 0; i < model->neurons; i++)
        rate->guess[i] = x[i] + (spread > 0 ? rate->jolt[i] : 0) + dt_s * rate->early[i];
    model->slope(self, step->in, rate->guess, rate->late);
    for (uint32_t i = 0; i < model->neurons; i++)
        x[i] = rate->guess[i] + dt_s / 2 * (rate->late[i] - rate->early[i]);

    if (nef_is_watched(rate->nef)) {
        for (uint32_t i = 0; i < model->neurons; i++)
            rate->activity[i] = (float)x[i];
        nef_report(rate->nef, 0, model->neurons, rate->activity);
    }
}

void rate_show(const void* self, const double* in, double* out)
{
    (void)in;
    const Rate* rate = self;
    memcpy(out, rate->x, rate->model->neurons * sizeof *out);
}

void rate_vary(void* self, NefRandom* random)
{
    static const double no_inputs[64];
    const Rate* rate = self;
    double *low = rate->early, *high = rate->late;
    if (rate->model->bounds)
        rate->model->bounds(self, no_inputs, low, high);
    for (uint32_t i = 0; i < rate->model->neurons; i++)
        rate->x[i] =
            rate->model->bounds ? nef_uniform(random, low[i], high[i]) : nef_normal(random);
}

static bool fill_weights(void* instance, const double* inputs, double* weights, double* bias)
{
    const Rate* rate = nef_self(instance);
    rate->model->weights(rate, nef_clamped(instance, inputs), weights, bias);
    return true;
}

static bool take_start(Nef* nef, const Rate* rate)
{
    const BasinValue* start = nef_setting(nef, "start");
    const uint32_t neurons = rate->model->neurons;
    if (start->present && start->count != neurons)
        return nef_fail(nef, "start", "start needs %u number%s, one for each neuron, but has %u",
                        neurons, neurons == 1 ? "" : "s", start->count);
    NefRandom random = nef_random(nef);
    for (uint32_t i = 0; i < neurons; i++)
        rate->x[i] = start->present ? start->list[i] : nef_normal(&random);
    return true;
}

bool rate_build(Nef* nef, void* self, const RateModel* model)
{
    const uint32_t neurons = model->neurons;
    Rate* rate = self;
    *rate = (Rate){
        .x = nef_state(nef, neurons, sizeof(double)),
        .model = model,
        .nef = nef,
        .noise = nef_noise(nef),
        .early = nef_memory(nef, neurons, sizeof(double)),
        .late = nef_memory(nef, neurons, sizeof(double)),
        .guess = nef_memory(nef, neurons, sizeof(double)),
        .jolt = nef_memory(nef, neurons, sizeof(double)),
        .activity = nef_memory(nef, neurons, sizeof(float)),
        .normals = nef_memory(nef, 1, sizeof(NefNormals)),
    };
    BasinWeights* weights = nef_memory(nef, 1, sizeof *weights);
    if (!rate->x || !rate->noise || !rate->early || !rate->late || !rate->guess || !rate->jolt ||
        !rate->activity || !rate->normals || !weights)
        return false;

    *weights = (BasinWeights){
        .struct_size = sizeof(BasinWeights), .neurons = neurons, .fill = fill_weights};
    nef_offer_activity(nef, neurons, false);
    if (model->bounds)
        nef_offer_flow(nef, (NefFlow){.dimensions = neurons,
                                      .names = model->names,
                                      .bounds = model->bounds,
                                      .slope = model->slope,
                                      .state = rate_show});
    return nef_offer(nef, BASIN_EXTENSION_WEIGHTS, weights) && take_start(nef, rate);
}

/* Firing-rate models, on top of the kit of nef.h: one number for each neuron, and
 *
 *     dx = slope(x, inputs) dt + noise dW
 *
 * A model supplies its equations. This integrates them, reads the setting `start`, and offers the
 * extensions `activity` (which is x), `weights` and `flow`.
 *
 * Its structs only grow at their end: nef.h says what that means for a plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef BASIN_RATE_H
#define BASIN_RATE_H

#include <basin/nef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* clang-format off */
/* `start` is a default, as text. With NULL, each neuron starts at a standard normal draw. */
#define RATE_SETTINGS(start, start_help)                                                           \
    NEF_ROW(BasinSetting) {.name = "start", .unit = NULL,                                          \
        .help = (start_help),                                                                      \
        .type = BASIN_LIST, .min = -1000, .max = 1000, .fallback = (start), .words = NULL},        \
    NEF_SETTING_SEED, NEF_SETTING_UNITS

#define RATE_INPUT_NOISE                                                                           \
    NEF_ROW(BasinPort) {.name = "noise", .unit = NULL,                                             \
        .help = "sigma of the white noise on each neuron",                                         \
        .kind = BASIN_SIGNAL, .min = 0, .max = 1000, .fallback = 0, .scale = 0, .offset = 0}

#define RATE_INPUT_RESET NEF_INPUT_RESET
/* clang-format on */

/* The callbacks get the network's own struct, and inputs that are clamped to their ranges. */
typedef struct RateModel {
    uint32_t neurons;
    uint32_t noise; /* the index of RATE_INPUT_NOISE */

    /* [audio] */
    void (*slope)(const void* self, const double* in, const double* x, double* slope);

    /* [build] As in BasinWeights. */
    void (*weights)(const void* self, const double* in, double* weights, double* bias);

    /* For `flow`: the neurons' names, and a box that holds every fixed point. A model that leaves
       them NULL may offer a flow of its own, in fewer dimensions. */
    const char* const* names;
    void (*bounds)(const void* self, const double* in, double* low, double* high);
} RateModel;

/* The first member of the network's own struct, or all of it. */
typedef struct Rate {
    double* x; /* the state, which a model may also move by itself */

    /* The rest is the kit's. */
    const RateModel* model;
    const Nef* nef;
    NefRandom* noise;
    double *early, *late, *guess, *jolt;
    float* activity;
    struct NefNormals* normals;
} Rate;

/* top (1 + tanh(s / 2)) / 2, in half the time. Where exp() overflows, it is 0. */
static inline double rate_logistic(double top, double minus_s)
{
    return top / (1 + exp(minus_s));
}

/* [build] `model` must last as long as the instance. */
bool rate_build(Nef* nef, void* self, const RateModel* model);

/* [audio] A NefNetwork's `step`: Heun's method, which is of second order without noise. */
void rate_step(void* self, const NefStep* step);

/* [audio] A NefNetwork's `vary`: anywhere within the bounds that hold for inputs of 0, or without
   them a standard normal draw. The model has at most 64 inputs. */
void rate_vary(void* self, NefRandom* random);

/* [audio] A NefNetwork's `show`, where the outputs are the neurons. */
void rate_show(const void* self, const double* in, double* out);

#ifdef __cplusplus
}
#endif
#endif

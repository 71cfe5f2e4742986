/*     C v' = -(g_leak + g_gaba) (v - rest) - (g_external + g_ampa + g_nmda unblocked(v)) v
 *     s' = -s / 100 ms + 0.5 / ms x (1 - s),   x' = -x / 2 ms + spikes
 *
 * Euler's method keeps the area under each synaptic pulse exact, and the rates hang on that. */
#include "cells.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { LANES = 8 };
typedef float Floats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t Ints __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

/* All ones where the sign is set. Unlike a comparison, this stays in vectors without AVX. */
#define NEGATIVE(value) ((Ints)(value) >> 31)
#define INLINE static inline __attribute__((always_inline))

double cells_unblocked(double v_mv)
{
    return 1 / (1 + exp(-0.062 * v_mv) / 3.57);
}

/* v never leaves -70..-50 mV. There, this cubic in u = v + 60 is within 0.05% of
   v cells_unblocked(v). */
static const float nmda_mv[] = {-4.779303f, -0.1930687f, -0.0024247f, 2.342012e-05f};

INLINE Fired step_cells(Cells* cells, const Pool* pool, const Gating* input, bool excites)
{
    const CellType type = *pool->type;
    const float gain = STEP_MS / type.capacitance, external = gain * type.external;
    const float down = gain * (type.leak + type.gaba * input->gaba);
    const float ampa = gain * type.ampa * input->ampa, nmda = gain * type.nmda * input->nmda;

    /* The change of v by all that the cells share, as one cubic in u. */
    const float c0 = down * (60 + REST_MV) + 60 * ampa - nmda * nmda_mv[0];
    const float c1 = -down - ampa - nmda * nmda_mv[1];
    const float c2 = -nmda * nmda_mv[2], c3 = -nmda * nmda_mv[3];

    const Ints reset = (Ints)((Floats){0} + RESET_MV), one = (Ints)((Floats){0} + 1);
    Ints spikes = {0};
    Floats open = {0};
    for (size_t i = pool->first, end = i + pool->count; i < end; i += LANES) {
        Floats *v = (Floats*)&cells->v[i], *outside = (Floats*)&cells->external[i];
        Ints* refractory = (Ints*)&cells->refractory[i];
        const Floats u = *v + 60;
        const Floats next = (*v - external * *outside * *v) + (c0 + u * (c1 + u * (c2 + u * c3)));
        const Ints held = NEGATIVE(-*refractory), fired = NEGATIVE(THRESHOLD_MV - next) & ~held;
        *outside *= 1 - STEP_MS / AMPA_MS;
        *v = (Floats)(((held | fired) & reset) | (~(held | fired) & (Ints)next));
        *refractory = (*refractory + held) | (fired & type.refractory_steps);
        spikes -= fired;
    }
    for (size_t i = pool->first, end = i + pool->count; excites && i < end; i += LANES) {
        Floats *x = (Floats*)&cells->x[i], *s = (Floats*)&cells->nmda[i];
        const Ints fired = NEGATIVE(type.refractory_steps - 1 - *(Ints*)&cells->refractory[i]);
        *s = *s * (1 - STEP_MS / NMDA_MS) + STEP_MS * NMDA_PER_MS * *x * (1 - *s);
        open += *s;
        *x = *x * (1 - STEP_MS / NMDA_RISE_MS) + (Floats)(fired & one);
    }
    Fired sum = {0};
    for (int lane = 0; lane < LANES; lane++) {
        sum.spikes += (float)spikes[lane];
        sum.nmda += open[lane];
    }
    return sum;
}

INLINE Fired step_pool(Cells* cells, const Pool* pool, const Gating* input)
{
    return pool->excites ? step_cells(cells, pool, input, true)
                         : step_cells(cells, pool, input, false);
}

static Fired step_portable(Cells* cells, const Pool* pool, const Gating* input)
{
    return step_pool(cells, pool, input);
}

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) static Fired step_avx2(Cells* cells, const Pool* pool,
                                                           const Gating* input)
{
    return step_pool(cells, pool, input);
}
#endif

CellsStep cells_choose(const char* kernel)
{
#ifdef __x86_64__
    if (strcmp(kernel, "avx2") == 0)
        return step_avx2;
#else
    (void)kernel;
#endif
    return step_portable;
}

/*     C v' = -(g_leak + g_gaba) (v - rest) - (g_external + g_ampa + g_nmda unblocked(v)) v
 *     s' = -s / 100 ms + 0.5 / ms x (1 - s),   x' = -x / 2 ms + spikes
 *
 * Euler's method keeps the area under each synaptic pulse exact, and the rates hang on that.
 * This file is compiled once for each kernel. */
#include "cells.h"

#include "simd.h"

/* v never leaves -70..-50 mV. There, this cubic in u = v + 60 is within 0.05% of v unblocked(v). */
static const float nmda_mv[] = {-4.779303f, -0.1930687f, -0.0024247f, 2.342012e-05f};

SPECIALISED Fired step_cells(Cells* cells, const Pool* pool, const Gating* input, bool excites)
{
    const CellType type = *pool->type;
    const float gain = STEP_MS / type.capacitance, external = gain * type.external;
    const float down = gain * (type.leak + type.gaba * input->gaba);
    const float ampa = gain * type.ampa * input->ampa, nmda = gain * type.nmda * input->nmda;

    /* The change of v by all that the cells share, as one cubic in u. */
    const float c0 = down * (60 + REST_MV) + 60 * ampa - nmda * nmda_mv[0];
    const float c1 = -down - ampa - nmda * nmda_mv[1];
    const float c2 = -nmda * nmda_mv[2], c3 = -nmda * nmda_mv[3];

    const Floats just_fired = floats(cells_just_fired(&type));
    Words spikes = {0};
    Floats open[VECTORS] = {0};
    for (size_t row = pool->first, end = row + pool->count; row < end; row += NEF_LANES)
        for (size_t k = 0; k < VECTORS; k++) {
            Floats *voltage = (Floats*)&cells->v[row] + k,
                   *outside = (Floats*)&cells->external[row] + k;
            const Floats v = *voltage, u = v + 60, s_outside = *outside;
            const Floats free =
                (v - external * s_outside * v) + (c0 + u * (c1 + u * (c2 + u * c3)));
            const Floats next = where(v < RESET_MV - HOLD_MV / 2, v + HOLD_MV, free);
            const Ints fired = next > THRESHOLD_MV;
            *voltage = where(fired, just_fired, next);
            *outside = s_outside * (1 - STEP_MS / AMPA_MS);
            spikes -= (Words)fired;
            if (!excites)
                continue;
            Floats *rise = (Floats*)&cells->rise[row] + k, *s = (Floats*)&cells->nmda[row] + k;
            const Floats x = *rise, opened = *s * (1 - STEP_MS / NMDA_MS - x) + x;
            *s = opened;
            open[k] += opened;
            *rise = x * (1 - STEP_MS / NMDA_RISE_MS) +
                    (Floats)(fired & (Ints)floats(STEP_MS * NMDA_PER_MS));
        }
    return (Fired){(float)total(spikes), row_total(open)};
}

Fired KERNEL_SYMBOL(cells_step)(Cells* cells, const Pool* pool, const Gating* input)
{
    return pool->excites ? step_cells(cells, pool, input, true)
                         : step_cells(cells, pool, input, false);
}

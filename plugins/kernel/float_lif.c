/* The loops over LIF neurons whose tables are floats: at their steady rates, spiking, and learning.
 */
#include "kernel/lif_rate.h"

void KERNEL_SYMBOL(nef_rate)(const NefNeurons* neurons, const float* x)
{
    const NefNeurons own = *neurons;
    const size_t dimensions = own.dimensions;
    const Floats* rows = (const Floats*)own.encoders;
    Floats* activity = (Floats*)own.activity;
    for (size_t left = own.blocks; left; left--, rows += (1 + dimensions) * VECTORS)
        for (size_t v = 0; v < VECTORS; v++)
            *activity++ = rate_of(&own, current_of(rows + v, dimensions, x));
}

/* Gives 1 for each neuron that fires. Had its voltage gone on to v, the time s since the spike has
   exp(-s / membrane) = (J - v) / (J - 1). */
NEF_INLINE Floats spike(const NefCells* cells, Floats* voltage, Floats* refractory, Floats current)
{
    const Floats left = *refractory * cells->keep, one = floats(1);
    const Mask rests = above((Ints)left, (Ints)one);
    const Floats gap = (current - *voltage) * where(rests, one, left), risen = current - gap;
    const Mask fired = above((Ints)risen, (Ints)one);
    *refractory =
        where(fired, cells->whole_refractory * gap / (current - 1), where(rests, left, one));
    *voltage = where(fired, -floats(0), at_least_zero(risen));
    return where(fired, one, floats(0));
}

NEF_INLINE void step_cells_with(NefNeurons neurons, NefCells cells, size_t dimensions,
                                const float* x)
{
    const Floats* rows = (const Floats*)neurons.encoders;
    for (size_t block = 0; block < neurons.blocks; block++, rows += (1 + dimensions) * VECTORS)
        for (size_t v = 0, i = block * VECTORS; v < VECTORS; v++, i++) {
            const Floats current = current_of(rows + v, dimensions, x) * cells.gain - cells.sink;
            ((Floats*)neurons.activity)[i] = cells.voltage
                                                 ? spike(&cells, (Floats*)cells.voltage + i,
                                                         (Floats*)cells.refractory + i, current)
                                                 : at_most_one(rate_of(&neurons, current));
        }
}

void KERNEL_SYMBOL(nef_step_cells)(const NefNeurons* neurons, const NefCells* cells, const float* x)
{
    if (cells->voltage && neurons->dimensions == 1)
        step_cells_with(*neurons, *cells, 1, (const float[]){x[0]});
    else if (cells->voltage && neurons->dimensions == 2)
        step_cells_with(*neurons, *cells, 2, (const float[]){x[0], x[1]});
    else
        step_cells_with(*neurons, *cells, neurons->dimensions, x);
}

void KERNEL_SYMBOL(nef_learn)(const NefNeurons* neurons, float* traces, float share,
                              const float* steps)
{
    const size_t blocks = neurons->blocks, terms = neurons->terms;
    const Floats* activity = (const Floats*)neurons->activity;
    Floats *trace = (Floats*)traces, *decoders = (Floats*)neurons->decoders;
    for (size_t i = 0; i < blocks * VECTORS; i++)
        trace[i] += (activity[i] - trace[i]) * share;
    for (size_t term = 0; term < terms; term++) {
        const float step = steps[term];
        for (size_t block = 0; step != 0 && block < blocks; block++)
            for (size_t v = 0; v < VECTORS; v++)
                decoders[(block * terms + term) * VECTORS + v] += trace[block * VECTORS + v] * step;
    }
}

NEF_INLINE void decode_rates(const NefNeurons* neurons, size_t first, size_t count, float* terms)
{
    Floats sums[TERMS_AT_ONCE][VECTORS] = {0};
    for (size_t block = 0; block < neurons->blocks; block++) {
        const Floats* rows =
            (const Floats*)neurons->decoders + (block * neurons->terms + first) * VECTORS;
        const Floats* activity = (const Floats*)neurons->activity + block * VECTORS;
        for (size_t v = 0; v < VECTORS; v++)
            for (size_t term = 0; term < count; term++)
                sums[term][v] += rows[term * VECTORS + v] * activity[v];
    }
    for (size_t term = 0; term < count; term++)
        terms[first + term] = row_total(sums[term]);
}

void KERNEL_SYMBOL(nef_decode)(const NefNeurons* neurons, float* terms)
{
    for (size_t first = 0; first < neurons->terms; first += TERMS_AT_ONCE)
        WITH_TERMS(neurons->terms - first, decode_rates(neurons, first, TERMS, terms))
}

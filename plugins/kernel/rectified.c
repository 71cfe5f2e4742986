/* The loop over integrate-and-fire neurons without a leak, whose rate is their current. */
#include "kernel/loops.h"

enum { FEW = 2 }; /* terms, which are decoded in the same pass */

/* The sums are those of nef_decode(). */
NEF_INLINE void rectify_with(const NefNeurons* neurons, size_t dimensions, size_t terms,
                             const float* x, float* voltages, float* decoded)
{
    const Floats *rows = (const Floats*)neurons->encoders,
                 *decoders = (const Floats*)neurons->decoders;
    Floats *activity = (Floats*)neurons->activity, *voltage = (Floats*)voltages;
    Floats sums[FEW][VECTORS] = {0};
    for (size_t left = neurons->blocks; left;
         left--, rows += (1 + dimensions) * VECTORS, decoders += terms * VECTORS)
        for (size_t v = 0; v < VECTORS; v++) {
            Floats spikes = at_most_one(at_least_zero(current_of(rows + v, dimensions, x)));
            if (terms || voltage) {
                const Floats risen = *voltage + spikes;
                spikes = where(above((Ints)risen, (Ints)floats(1)), floats(1), floats(0));
                *voltage++ = risen - spikes;
            }
            *activity++ = spikes;
            for (size_t term = 0; term < terms; term++)
                sums[term][v] += decoders[term * VECTORS + v] * spikes;
        }
    for (size_t term = 0; term < terms; term++)
        decoded[term] = row_total(sums[term]);
}

NEF_INLINE void spike_with(const NefNeurons* neurons, size_t terms, const float* x, float* voltage,
                           float* decoded)
{
    if (neurons->dimensions == 1)
        rectify_with(neurons, 1, terms, (const float[]){x[0]}, voltage, decoded);
    else if (neurons->dimensions == 2)
        rectify_with(neurons, 2, terms, (const float[]){x[0], x[1]}, voltage, decoded);
    else if (neurons->dimensions == 3)
        rectify_with(neurons, 3, terms, (const float[]){x[0], x[1], x[2]}, voltage, decoded);
    else
        rectify_with(neurons, neurons->dimensions, terms, x, voltage, decoded);
}

void KERNEL_SYMBOL(nef_rectify)(const NefNeurons* neurons, const float* x, float* voltage,
                                float* terms)
{
    if (voltage && neurons->terms == 1) {
        spike_with(neurons, 1, x, voltage, terms);
    } else if (voltage && neurons->terms == FEW) {
        spike_with(neurons, FEW, x, voltage, terms);
    } else {
        spike_with(neurons, 0, x, voltage, NULL);
        if (terms)
            KERNEL_SYMBOL(nef_decode)(neurons, terms);
    }
}

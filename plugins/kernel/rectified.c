/* The loop over integrate-and-fire neurons without a leak, whose rate is their current. */
#include "kernel/loops.h"

SPECIALISED void rectify_with(const NefNeurons* neurons, size_t dimensions, const float* x,
                              float* voltages)
{
    const Floats* rows = (const Floats*)neurons->encoders;
    Floats *activity = (Floats*)neurons->activity, *voltage = (Floats*)voltages;
    for (size_t left = neurons->blocks; left; left--, rows += (1 + dimensions) * VECTORS)
        for (size_t v = 0; v < VECTORS; v++) {
            Floats current = rows[v];
            for (size_t d = 0; d < dimensions; d++)
                current += rows[(1 + d) * VECTORS + v] * x[d];
            Floats spikes =
                where(above((Ints)current, (Ints)floats(1)), floats(1), at_least_zero(current));
            if (voltage) {
                const Floats risen = *voltage + spikes;
                spikes = where(above((Ints)risen, (Ints)floats(1)), floats(1), floats(0));
                *voltage++ = risen - spikes;
            }
            *activity++ = spikes;
        }
}

void KERNEL_SYMBOL(nef_rectify)(const NefNeurons* neurons, const float* x, float* voltage)
{
    if (voltage && neurons->dimensions == 1)
        rectify_with(neurons, 1, (const float[]){x[0]}, voltage);
    else if (voltage && neurons->dimensions == 2)
        rectify_with(neurons, 2, (const float[]){x[0], x[1]}, voltage);
    else if (voltage && neurons->dimensions == 3)
        rectify_with(neurons, 3, (const float[]){x[0], x[1], x[2]}, voltage);
    else
        rectify_with(neurons, neurons->dimensions, x, voltage);
}

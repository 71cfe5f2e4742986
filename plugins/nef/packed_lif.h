/* LIF neurons in the narrow form that the spiking kernel reads.
 *
 * Encoders and decoders have 16 bits each. That halves the tables, so most of 2000 neurons stay in
 * the first cache, and one instruction does two products. Sums of integers are also exact in any
 * order, so each step can start at the end that the last one left in the cache. */
#ifndef BASIN_NEF_PACKED_LIF_H
#define BASIN_NEF_PACKED_LIF_H

#include "nef/instance.h"

typedef struct NefPacked NefPacked;

/* Rounds the encoders of `neurons` to what 16 bits hold. Decoders that are solved afterwards are
   then those of the very neurons that run. Gives the size of one bit. */
double nef_round_encoders(const NefNeurons* neurons);

/* Packs the rounded encoders and the decoders, and rounds the latter in `neurons` too. `order`
 * lists the neurons, and changes only the speed: see solve/order.h and active_set.h. */
NefPacked* nef_pack(Nef* nef, const NefNeurons* neurons, double encoder_bit, const uint32_t* order);

/* Part of the running state, and 0 at first. */
float* nef_packed_voltage(const NefPacked* packed, size_t neuron);

/* After voltages have been set in neurons that have run. */
void nef_packed_wake(const NefPacked* packed);

/* [audio] One step with the input x, in radii. */
void nef_packed_step(NefPacked* packed, const float* x, float* terms);

/* [audio] Sets `activity` to the spikes of the latest step. */
void nef_packed_activity(const NefPacked* packed, const NefNeurons* neurons);

/* [audio] As nef_report_voltages(). */
void nef_packed_report(const NefPacked* packed, const Nef* nef, uint32_t first, size_t count);

#endif

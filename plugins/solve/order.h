/* Puts neurons side by side that fire at the same points, and points at which the same neurons
 * fire. The zeros among their rates then come in blocks. */
#ifndef BASIN_SOLVE_ORDER_H
#define BASIN_SOLVE_ORDER_H

#include "kernel/kernel.h"
#include "solve/fit.h"

/* Each gives all the indices in their new order, for free(); or NULL if memory runs out. The
 * neurons include the padding. The first overwrites `neurons->activity`. */
uint32_t* nef_order_neurons(const NefKernel* kernel, const NefNeurons* neurons, const NefFit* fit);
uint32_t* nef_order_points(const NefKernel* kernel, const NefNeurons* neurons, const NefFit* fit);

/* Likewise, so that as often as can be all of a block have a negative current, and need no step. */
uint32_t* nef_order_silent(const NefNeurons* neurons, const NefFit* fit, const BasinTeam* team);

#endif

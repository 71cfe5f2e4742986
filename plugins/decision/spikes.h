/* What a spike does to its own cell: the refractory period, and its NMDA synapses. */
#ifndef BASIN_DECISION_SPIKES_H
#define BASIN_DECISION_SPIKES_H

#include "cells.h"

/* A cell's NMDA gating s only decays, unless the cell has fired lately. So just those cells are
   stepped, the sum over a pool is kept up to date, and another's s is worked out when it fires. */
typedef struct NmdaHistory {
    float nmda[NEURONS];     /* s, at the step `since` */
    uint64_t since[NEURONS]; /* or with RISING set: its entry in the pool's Recent */
} NmdaHistory;

typedef struct Fired {
    uint32_t count;
    uint16_t cells[NEURONS];
} Fired;

/* [audio] Ends the step `now` of a pool, in which these cells passed the threshold. */
void spikes_take(Cells* cells, NmdaHistory* history, Recent* recent, const Pool* pool,
                 const Fired* fired, uint64_t now);

#endif

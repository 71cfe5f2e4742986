/* An instance's memory. Since the kit knows which of it is state, resetting and copying need no
   code from the network. */
#ifndef BASIN_NEF_MEMORY_H
#define BASIN_NEF_MEMORY_H

#include "nef/instance.h"

typedef enum NefLife {
    NEF_FIXED,   /* unchanged while running, or scratch */
    NEF_STATE,   /* restored by the input `reset` and by the host */
    NEF_LASTING, /* restored by the host alone: the noise after a `reset` is new noise */
    NEF_NOISE,   /* likewise: one NefRandom, which a `variation` also rewinds */
} NefLife;

/* [build] As nef_memory(). */
void* nef_allocate(Nef* nef, size_t count, size_t size, NefLife life);

/* [build] Takes the state as it is now for the start, which a reset returns to. */
void nef_keep_start(const Nef* nef);

/* [build] Frees all that nef_allocate() gave. */
void nef_free_memory(Nef* nef);

/* [audio] Returns the NEF_STATE memory to its start. */
void nef_restart(Nef* nef);

/* [audio] Returns each stream of noise to its start, on another course for each key. */
void nef_rewind_noise(const Nef* nef, uint64_t key);

/* [build] A copy of the running state, for free(); or NULL. */
void* nef_save(const Nef* nef);
void nef_load(const Nef* nef, const void* saved);

#endif

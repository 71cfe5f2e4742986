/* LV2's worker, which does what a plugin may not do in `run`. */
#ifndef BASIN_LV2_NODE_WORKER_H
#define BASIN_LV2_NODE_WORKER_H

#include "util/ring.h"

#include <lilv/lilv.h>
#include <lv2/worker/worker.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

enum { WORKER_BYTES = 1 << 16 };

/* Start with {0}. Until it has a thread, it works on the spot. */
typedef struct Worker {
    const LV2_Worker_Interface* interface; /* or NULL */
    LV2_Handle plugin;
    Ring *requests, *responses;
    uint32_t response_size; /* of one whose body has yet to come */
    bool response_begun;
    _Alignas(8) char request[WORKER_BYTES];
    _Alignas(8) char response[WORKER_BYTES];

    bool threaded;
    pthread_t thread;
    sem_t wanted;
    atomic_bool stopping;
} Worker;

/* The feature, which can be had before the instance. */
LV2_Worker_Schedule worker_schedule(Worker* worker);

/* Each is false if memory, or threads, run out. */
bool worker_attach(Worker* worker, LilvInstance* instance);
bool worker_start_thread(Worker* worker);
void worker_stop_thread(Worker* worker);

/* Before the instance is freed. */
void worker_detach(Worker* worker);

/* [audio] After each `run`. */
void worker_end_run(Worker* worker);

#endif

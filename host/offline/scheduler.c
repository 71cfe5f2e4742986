#include "offline/scheduler.h"

#include "util/arena.h"
#include "util/clock.h"

#include <pthread.h>

enum {
    SOURCE = 0,
    NONE = SCHEDULER_MAX_TASKS,
};

typedef struct Progress {
    uint64_t chunk; /* the next, or the one that is running */
    uint32_t slot;  /* of that chunk */
    bool running;
    double spent_s;
} Progress;

/* All that changes is under the lock. */
typedef struct Scheduler {
    const Schedule* plan;
    pthread_mutex_t lock;
    pthread_cond_t work;
    Progress tasks[SCHEDULER_MAX_TASKS];
    /* For each slot and task, how many tasks must yet do the chunk. The source waits for all. */
    uint32_t (*awaited)[SCHEDULER_MAX_TASKS];
    uint32_t needs[SCHEDULER_MAX_TASKS]; /* what `awaited` starts from */
    uint32_t running, sleeping;
    double spent_s;
    bool ended;
    atomic_bool failed;
    Error* error;
} Scheduler;

typedef struct Worker {
    Scheduler* scheduler;
    uint32_t index;
    pthread_t thread;
} Worker;

static bool is_ready(const Scheduler* scheduler, uint32_t index)
{
    const Progress* task = &scheduler->tasks[index];
    return !task->running && !scheduler->awaited[task->slot][index] &&
           !(index == SOURCE && scheduler->ended);
}

/* A task that is more than one thread's share sets the pace, so it must never wait for a thread to
   wake. Of the others the oldest chunk goes first, which frees its slot. */
static bool goes_before(const Scheduler* scheduler, const Progress* a, const Progress* b)
{
    const double share_s = scheduler->spent_s / scheduler->plan->threads;
    const bool a_is_heavy = a->spent_s > share_s, b_is_heavy = b->spent_s > share_s;
    return a_is_heavy != b_is_heavy ? a_is_heavy : a->chunk < b->chunk;
}

/* The task to run next, or NONE. */
static uint32_t choose(const Scheduler* scheduler, uint32_t* ready_count)
{
    uint32_t best = NONE;
    for (uint32_t i = 0; !scheduler->failed && i < scheduler->plan->task_count; i++) {
        if (!is_ready(scheduler, i))
            continue;
        ++*ready_count;
        if (best == NONE || goes_before(scheduler, &scheduler->tasks[i], &scheduler->tasks[best]))
            best = i;
    }
    return best;
}

static bool waits(const Schedule* plan, uint32_t a, uint32_t b)
{
    return a != b && (a == SOURCE || b == SOURCE || plan->waits[a][b]);
}

static void finish(Scheduler* scheduler, uint32_t index)
{
    Progress* task = &scheduler->tasks[index];
    uint32_t* awaited = scheduler->awaited[task->slot];
    for (uint32_t i = 0; i < scheduler->plan->task_count; i++)
        awaited[i] -= waits(scheduler->plan, i, index);
    awaited[index] = scheduler->needs[index];
    task->slot = (uint32_t)(++task->chunk % scheduler->plan->slots);
}

/* Lets go of the lock meanwhile. */
static void take_turn(const Worker* worker, uint32_t index, bool wake)
{
    Scheduler* scheduler = worker->scheduler;
    Progress* task = &scheduler->tasks[index];
    const TaskTurn turn = {index, task->slot, worker->index, &scheduler->failed};
    task->running = true;
    scheduler->running++;
    pthread_mutex_unlock(&scheduler->lock);
    if (wake)
        pthread_cond_signal(&scheduler->work);

    Error error;
    const double start_s = clock_now_s();
    const TaskResult result = scheduler->plan->run(scheduler->plan->data, &turn, &error);
    const double spent_s = clock_now_s() - start_s;

    pthread_mutex_lock(&scheduler->lock);
    task->running = false;
    scheduler->running--;
    task->spent_s += spent_s;
    scheduler->spent_s += spent_s;
    if (result == TASK_DONE)
        finish(scheduler, index);
    else if (result == TASK_END)
        scheduler->ended = true;
    else if (!atomic_exchange(&scheduler->failed, true))
        *scheduler->error = error;
}

/* A thread wakes one more if it leaves work behind, and that one does likewise. */
static void* work(void* data)
{
    const Worker* worker = data;
    Scheduler* scheduler = worker->scheduler;
    pthread_mutex_lock(&scheduler->lock);
    for (;;) {
        uint32_t ready_count = 0;
        const uint32_t index = choose(scheduler, &ready_count);
        if (index != NONE) {
            take_turn(worker, index, ready_count > 1 && scheduler->sleeping);
        } else if (scheduler->running) {
            scheduler->sleeping++;
            pthread_cond_wait(&scheduler->work, &scheduler->lock);
            scheduler->sleeping--;
        } else {
            break;
        }
    }
    pthread_mutex_unlock(&scheduler->lock);
    pthread_cond_broadcast(&scheduler->work);
    return NULL;
}

static void count_needs(Scheduler* scheduler)
{
    const Schedule* plan = scheduler->plan;
    for (uint32_t a = 0; a < plan->task_count; a++) {
        for (uint32_t b = 0; b < plan->task_count; b++)
            scheduler->needs[a] += waits(plan, a, b);
        for (uint32_t slot = 0; slot < plan->slots; slot++)
            scheduler->awaited[slot][a] = a == SOURCE ? 0 : scheduler->needs[a];
    }
}

bool scheduler_run(const Schedule* plan, Error* error)
{
    Arena arena = {0};
    Scheduler scheduler = {
        .plan = plan,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .work = PTHREAD_COND_INITIALIZER,
        .awaited = arena_array(&arena, plan->slots, sizeof *scheduler.awaited),
        .error = error,
    };
    Worker* workers = ARENA_NEW(&arena, Worker, plan->threads);
    if (!scheduler.awaited || !workers) {
        arena_free(&arena);
        return FAIL_MEMORY(error);
    }
    count_needs(&scheduler);
    for (uint32_t i = 0; i < plan->threads; i++)
        workers[i] = (Worker){.scheduler = &scheduler, .index = i};
    uint32_t started = 1;
    while (started < plan->threads &&
           pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0)
        started++;
    work(&workers[0]);
    while (--started)
        pthread_join(workers[started].thread, NULL);
    pthread_cond_destroy(&scheduler.work);
    pthread_mutex_destroy(&scheduler.lock);
    arena_free(&arena);
    return !scheduler.failed;
}

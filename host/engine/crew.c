#include "engine/crew.h"

#include "util/arena.h"
#include "util/clock.h"

#include <pthread.h>
#include <sched.h>

enum {
    SOURCE = 0,
    NONE = CREW_MAX_TASKS,
    MAX_CORES = 8192, /* that Linux can be built for */
};

typedef struct Progress {
    uint64_t chunk; /* the next, or the one that is running */
    uint32_t slot;  /* of that chunk */
    bool running;
    double spent_s;
} Progress;

/* All that changes is under the lock. */
typedef struct Crew {
    const CrewPlan* plan;
    pthread_mutex_t lock;
    pthread_cond_t work;
    Progress tasks[CREW_MAX_TASKS];
    /* For each slot and task, how many tasks must yet do the chunk. The source waits for all. */
    uint32_t (*awaited)[CREW_MAX_TASKS];
    uint32_t needs[CREW_MAX_TASKS]; /* what `awaited` starts from */
    uint32_t running, sleeping;
    double spent_s;
    bool ended;
    atomic_bool failed;
    Error* error;
} Crew;

typedef struct Worker {
    Crew* crew;
    uint32_t index;
    pthread_t thread;
} Worker;

static bool is_ready(const Crew* crew, uint32_t index)
{
    const Progress* task = &crew->tasks[index];
    return !task->running && !crew->awaited[task->slot][index] && !(index == SOURCE && crew->ended);
}

/* A task that is more than one thread's share sets the pace, so it must never wait for a thread to
   wake. Of the others the oldest chunk goes first, which frees its slot. */
static bool goes_before(const Crew* crew, const Progress* a, const Progress* b)
{
    const double share_s = crew->spent_s / crew->plan->threads;
    const bool a_is_heavy = a->spent_s > share_s, b_is_heavy = b->spent_s > share_s;
    return a_is_heavy != b_is_heavy ? a_is_heavy : a->chunk < b->chunk;
}

/* The task to run next, or NONE. */
static uint32_t choose(const Crew* crew, uint32_t* ready_count)
{
    uint32_t best = NONE;
    for (uint32_t i = 0; !crew->failed && i < crew->plan->task_count; i++) {
        if (!is_ready(crew, i))
            continue;
        ++*ready_count;
        if (best == NONE || goes_before(crew, &crew->tasks[i], &crew->tasks[best]))
            best = i;
    }
    return best;
}

static bool waits(const CrewPlan* plan, uint32_t a, uint32_t b)
{
    return a != b && (a == SOURCE || b == SOURCE || plan->waits[a][b]);
}

static void finish(Crew* crew, uint32_t index)
{
    Progress* task = &crew->tasks[index];
    uint32_t* awaited = crew->awaited[task->slot];
    for (uint32_t i = 0; i < crew->plan->task_count; i++)
        awaited[i] -= waits(crew->plan, i, index);
    awaited[index] = crew->needs[index];
    task->slot = (uint32_t)(++task->chunk % crew->plan->slots);
}

/* Lets go of the lock meanwhile. */
static void take_turn(const Worker* worker, uint32_t index, bool wake)
{
    Crew* crew = worker->crew;
    Progress* task = &crew->tasks[index];
    const CrewTurn turn = {index, task->slot, worker->index, &crew->failed};
    task->running = true;
    crew->running++;
    pthread_mutex_unlock(&crew->lock);
    if (wake)
        pthread_cond_signal(&crew->work);

    Error error;
    const double start_s = clock_now_s();
    const CrewResult result = crew->plan->run(crew->plan->data, &turn, &error);
    const double spent_s = clock_now_s() - start_s;

    pthread_mutex_lock(&crew->lock);
    task->running = false;
    crew->running--;
    task->spent_s += spent_s;
    crew->spent_s += spent_s;
    if (result == CREW_DONE)
        finish(crew, index);
    else if (result == CREW_END)
        crew->ended = true;
    else if (!atomic_exchange(&crew->failed, true))
        *crew->error = error;
}

/* A thread wakes one more if it leaves work behind, and that one does likewise. */
static void* work(void* data)
{
    const Worker* worker = data;
    Crew* crew = worker->crew;
    pthread_mutex_lock(&crew->lock);
    for (;;) {
        uint32_t ready_count = 0;
        const uint32_t index = choose(crew, &ready_count);
        if (index != NONE) {
            take_turn(worker, index, ready_count > 1 && crew->sleeping);
        } else if (crew->running) {
            crew->sleeping++;
            pthread_cond_wait(&crew->work, &crew->lock);
            crew->sleeping--;
        } else {
            break;
        }
    }
    pthread_mutex_unlock(&crew->lock);
    pthread_cond_broadcast(&crew->work);
    return NULL;
}

static void count_needs(Crew* crew)
{
    const CrewPlan* plan = crew->plan;
    for (uint32_t a = 0; a < plan->task_count; a++) {
        for (uint32_t b = 0; b < plan->task_count; b++)
            crew->needs[a] += waits(plan, a, b);
        for (uint32_t slot = 0; slot < plan->slots; slot++)
            crew->awaited[slot][a] = a == SOURCE ? 0 : crew->needs[a];
    }
}

bool crew_run(const CrewPlan* plan, Error* error)
{
    Arena arena = {0};
    Crew crew = {
        .plan = plan,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .work = PTHREAD_COND_INITIALIZER,
        .awaited = arena_array(&arena, plan->slots, sizeof *crew.awaited),
        .error = error,
    };
    Worker* workers = ARENA_NEW(&arena, Worker, plan->threads);
    if (!crew.awaited || !workers) {
        arena_free(&arena);
        return FAIL_MEMORY(error);
    }
    count_needs(&crew);
    for (uint32_t i = 0; i < plan->threads; i++)
        workers[i] = (Worker){.crew = &crew, .index = i};
    uint32_t started = 1;
    while (started < plan->threads &&
           pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0)
        started++;
    work(&workers[0]);
    while (--started)
        pthread_join(workers[started].thread, NULL);
    pthread_cond_destroy(&crew.work);
    pthread_mutex_destroy(&crew.lock);
    arena_free(&arena);
    return !crew.failed;
}

uint32_t crew_core_count(void)
{
    cpu_set_t cores[MAX_CORES / CPU_SETSIZE];
    return sched_getaffinity(0, sizeof cores, cores) == 0
               ? (uint32_t)CPU_COUNT_S(sizeof cores, cores)
               : 1;
}

#include "util/team.h"

#include "util/clock.h"
#include "util/denormals.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    MAX_CORES = 8192, /* that Linux can be built for */
    SPINS = 256,      /* before the core is offered to others */
};

#define WATCH_S 0.0003

typedef struct Helper {
    Team* team;
    pthread_t thread;
} Helper;

struct Team {
    BasinTeam offer;
    atomic_flag owned;
    atomic_int occupied;

    /* The owner's. A helper reads them once it has claimed a part. */
    void (*work)(void* data, uint32_t part);
    void* data;
    uint32_t float_mode, started;

    _Atomic uint32_t parts, unfinished;
    _Atomic uint64_t unclaimed; /* a bit for each part */

    pthread_mutex_t lock;
    pthread_cond_t woken;
    atomic_uint sleepers;
    atomic_bool ending;
    Helper helpers[BASIN_MOST_PARTS]; /* the first stands for the owner */
};

static void relax(uint32_t spins)
{
    if (spins % SPINS == SPINS - 1)
        sched_yield();
#if defined(__SSE2__)
    _mm_pause();
#endif
}

/* Each thread starts at a place of its own, so that it mostly gets what its cache holds. */
static void do_parts(Team* team, uint32_t index)
{
    for (uint64_t open; (open = team->unclaimed);) {
        const uint64_t own = open & UINT64_MAX << index * team->parts / team->offer.threads;
        const int part = __builtin_ctzll(own ? own : open);
        const uint64_t bit = UINT64_C(1) << part;
        if (!(atomic_fetch_and(&team->unclaimed, ~bit) & bit))
            continue;
        if (index)
            denormals_restore(team->float_mode);
        team->work(team->data, (uint32_t)part);
        team->unfinished--;
    }
}

static void await_work(Team* team)
{
    const double end_s = clock_now_s() + WATCH_S;
    for (uint32_t spins = 1; spins % SPINS || clock_now_s() < end_s; spins++) {
        if (team->unclaimed || team->ending)
            return;
        relax(spins);
    }
    pthread_mutex_lock(&team->lock);
    team->sleepers++;
    if (!team->unclaimed && !team->ending)
        pthread_cond_wait(&team->woken, &team->lock);
    team->sleepers--;
    pthread_mutex_unlock(&team->lock);
}

static void* help(void* data)
{
    const Helper* helper = data;
    Team* team = helper->team;
    for (; !team->ending; await_work(team))
        do_parts(team, (uint32_t)(helper - team->helpers));
    return NULL;
}

static void wake(Team* team, uint32_t count)
{
    pthread_mutex_lock(&team->lock);
    for (uint32_t i = 0; i < count; i++)
        pthread_cond_signal(&team->woken);
    pthread_mutex_unlock(&team->lock);
}

/* If the system grants fewer threads, those do the work. */
static void call_helpers(Team* team, uint32_t parts)
{
    for (; team->started < team->offer.threads && team->started < parts; team->started++) {
        Helper* helper = &team->helpers[team->started];
        helper->team = team;
        if (pthread_create(&helper->thread, NULL, help, helper) != 0)
            break;
    }
    const uint32_t awake = team->started - team->sleepers;
    if (awake < parts && awake < team->started)
        wake(team, parts - awake);
}

static void share(void* host, uint32_t parts, void (*work)(void* data, uint32_t part), void* data)
{
    Team* team = host;
    if (parts < 2 || parts > BASIN_MOST_PARTS || team->occupied >= (int)team->offer.threads ||
        atomic_flag_test_and_set(&team->owned)) {
        basin_share(NULL, parts, work, data);
        return;
    }
    team->work = work;
    team->data = data;
    team->float_mode = FLOAT_MODE_GET();
    team->parts = team->unfinished = parts;
    team->unclaimed = UINT64_MAX >> (64 - parts);
    call_helpers(team, parts);
    do_parts(team, 0);
    for (uint32_t spins = 0; team->unfinished; spins++)
        relax(spins);
    atomic_flag_clear(&team->owned);
}

Team* team_new(uint32_t threads)
{
    const uint32_t cores = threads > 1 ? team_core_count() : 1;
    threads = threads < cores ? threads : cores;
    Team* team = threads > 1 ? malloc(sizeof *team) : NULL;
    if (team)
        *team =
            (Team){.offer = {threads < BASIN_MOST_PARTS ? threads : BASIN_MOST_PARTS, team, share},
                   .owned = ATOMIC_FLAG_INIT,
                   .started = 1,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .woken = PTHREAD_COND_INITIALIZER};
    return team;
}

void team_free(Team* team)
{
    if (!team)
        return;
    team->ending = true;
    wake(team, team->started);
    while (--team->started)
        pthread_join(team->helpers[team->started].thread, NULL);
    pthread_cond_destroy(&team->woken);
    pthread_mutex_destroy(&team->lock);
    free(team);
}

const BasinTeam* team_offer(Team* team)
{
    return team ? &team->offer : NULL;
}

void team_occupy(Team* team, int change)
{
    if (team)
        team->occupied += change;
}

uint32_t team_core_count(void)
{
    cpu_set_t cores[MAX_CORES / CPU_SETSIZE];
    return sched_getaffinity(0, sizeof cores, cores) == 0
               ? (uint32_t)CPU_COUNT_S(sizeof cores, cores)
               : 1;
}

#include "file/player.h"

#include "util/ring.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { RING_SECONDS = 2, CHUNK_FRAMES = 4096, MOST_PERIOD = 1 << 14, NAP_NS = 2000000 };

struct Player {
    Arena arena;
    Inputs* inputs;
    uint32_t channels;
    const char** names; /* NULL for an input that has no file */
    Ring** rings;       /* for each channel; the last is written last */
    float **chunks, **periods;

    uint64_t frames_read; /* the thread's own */
    pthread_t thread;
    bool threaded;
    _Atomic uint64_t end, played; /* `end` is UINT64_MAX until it is known */
    atomic_bool stopping, failed, stalled;
    Error failure;
};

static void nap(void)
{
    nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
}

static Ring* last_ring(const Player* self)
{
    return self->rings[self->channels - 1];
}

static void read_ahead(Player* self)
{
    while (self->end == UINT64_MAX && !self->stopping &&
           ring_room(last_ring(self)) >= CHUNK_FRAMES) {
        size_t got = 0;
        if (!inputs_read(self->inputs, self->chunks, CHUNK_FRAMES, &got, &self->failure)) {
            self->failed = true;
            got = 0;
        }
        for (uint32_t i = 0; i < self->channels; i++)
            ring_write(self->rings[i], self->chunks[i], got);
        self->frames_read += got;
        if (got < CHUNK_FRAMES)
            self->end = self->frames_read;
    }
}

static void* keep_reading(void* data)
{
    Player* self = data;
    for (; self->end == UINT64_MAX && !self->stopping; nap())
        read_ahead(self);
    return NULL;
}

/* A MIDI file alone gets a silent channel, which keeps its time. */
static bool make_buffers(Player* self, const EngineInfo* info)
{
    const Inputs* inputs = self->inputs;
    self->channels = inputs->route_count ? inputs->route_count : 1;
    self->names = ARENA_NEW(&self->arena, const char*, self->channels);
    self->rings = ARENA_NEW(&self->arena, Ring*, self->channels);
    self->chunks = arena_rows(&self->arena, self->channels, CHUNK_FRAMES);
    self->periods = arena_rows(&self->arena, self->channels, MOST_PERIOD);
    bool ok = self->names && self->rings && self->chunks && self->periods;
    for (uint32_t i = 0; ok && i < self->channels; i++) {
        const bool fed = info->inputs && i < inputs->route_count && inputs->routes[i].file;
        self->names[i] = fed ? arena_format(&self->arena, "%s", info->inputs[i].name) : NULL;
        self->rings[i] =
            ring_new((size_t)info->rate_hz * RING_SECONDS + 2 * (size_t)MOST_PERIOD, sizeof(float));
        ok = (self->names[i] || !fed) && self->rings[i];
    }
    return ok;
}

static bool start(Player* self, const EngineInfo* info, Error* error)
{
    self->end = UINT64_MAX;
    if (!make_buffers(self, info))
        return FAIL_MEMORY(error);
    read_ahead(self);
    if (!player_check(self, error))
        return false;
    const int problem = pthread_create(&self->thread, NULL, keep_reading, self);
    self->threaded = !problem;
    return !problem || FAIL(error, "cannot start a thread for the inputs: %s", strerror(problem));
}

Player* player_new(Inputs* inputs, const EngineInfo* info, Error* error)
{
    Player* self = calloc(1, sizeof *self);
    if (self)
        self->inputs = inputs;
    if (self ? start(self, info, error) : FAIL_MEMORY(error))
        return self;
    player_free(self);
    return NULL;
}

void player_free(Player* self)
{
    if (!self)
        return;
    self->stopping = true;
    if (self->threaded)
        pthread_join(self->thread, NULL);
    for (uint32_t i = 0; self->rings && i < self->channels; i++)
        ring_free(self->rings[i]);
    arena_free(&self->arena);
    free(self);
}

static bool is_short_of(const Player* self, uint32_t frames)
{
    return self->end == UINT64_MAX && ring_waiting(last_ring(self)) < frames;
}

static SupplyBlock play(void* data, uint32_t frames, bool may_wait)
{
    Player* self = data;
    while (may_wait && frames <= MOST_PERIOD && is_short_of(self, frames) && !self->stopping)
        nap();
    if (frames > MOST_PERIOD || is_short_of(self, frames)) {
        self->stalled = true;
        return (SupplyBlock){0};
    }
    const size_t waiting = ring_waiting(last_ring(self)),
                 count = waiting < frames ? waiting : frames;
    for (uint32_t i = 0; i < self->channels; i++) {
        ring_read(self->rings[i], self->periods[i], count);
        memset(self->periods[i] + count, 0, (frames - count) * sizeof(float));
    }
    self->played += frames;
    return (SupplyBlock){(const float* const*)self->periods,
                         inputs_play_song(self->inputs, frames)};
}

Supply player_supply(Player* self)
{
    return (Supply){.data = self, .count = self->channels, .names = self->names, .play = play};
}

int64_t player_frames_past_end(const Player* self)
{
    const uint64_t end = self->end, played = self->played;
    return played >= end ? (int64_t)(played - end) : -1;
}

bool player_check(const Player* self, Error* error)
{
    if (!self->failed)
        return true;
    *error = self->failure;
    return false;
}

bool player_take_stall(Player* self)
{
    return atomic_exchange(&self->stalled, false);
}

#include "web/speaker.h"

#include "util/clock.h"
#include "util/ring.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define PERIOD_S ((double)SPEAKER_PERIOD / SPEAKER_RATE_HZ)
#define MOST_LATE_S 0.25

enum { RING_BLOCKS = 256 };

/* Each set has buffers of its own. The engine fades between outputs of one name within the new set,
   and fades out in the old set those that have gone. */
typedef struct Ports {
    Arena arena;
    float** outputs;
    uint32_t count;
    int sides[2]; /* outputs, or -1 */
} Ports;

struct Speaker {
    Session* session;
    Ring* blocks;
    pthread_t thread;
    bool threaded;
    atomic_bool stopping;
    atomic_uint xruns;
    const Ports* used[2]; /* in this cycle: the audio thread's own */
    uint32_t used_count;
};

static double rate_hz(void* speaker)
{
    (void)speaker;
    return SPEAKER_RATE_HZ;
}

static void close_ports(void* speaker, void* ports)
{
    (void)speaker;
    if (ports)
        arena_free(&((Ports*)ports)->arena);
    free(ports);
}

static void* open_ports(void* speaker, const EngineInfo* info, Error* error)
{
    Ports* ports = calloc(1, sizeof *ports);
    if (ports)
        ports->outputs = arena_rows(&ports->arena, info->output_count, SPEAKER_PERIOD);
    if (!ports || !ports->outputs) {
        close_ports(speaker, ports);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    ports->count = info->output_count;
    ports->sides[0] = ports->sides[1] = -1;
    for (uint32_t i = 0, heard = 0; i < ports->count && heard < 2; i++)
        if (!info->outputs[i].cv)
            ports->sides[heard++] = (int)i;
    if (ports->sides[1] < 0)
        ports->sides[1] = ports->sides[0];
    return ports;
}

static AudioBuffers buffers(void* data, void* given, uint32_t frames)
{
    Speaker* speaker = data;
    const Ports* ports = given;
    for (uint32_t i = 0; i < ports->count; i++)
        memset(ports->outputs[i], 0, frames * sizeof(float));
    if (speaker->used_count < BASIN_COUNT(speaker->used))
        speaker->used[speaker->used_count++] = ports;
    return (AudioBuffers){NULL, ports->outputs};
}

static void sleep_until(double due_s)
{
    const struct timespec due = {(time_t)due_s, (long)(1e9 * fmod(due_s, 1))};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
}

static bool wait_for_cycle(void* speaker)
{
    sleep_until(clock_now_s() + PERIOD_S / 8);
    return ((Speaker*)speaker)->threaded;
}

static void run_cycle(Speaker* speaker, uint64_t frame)
{
    speaker->used_count = 0;
    session_process(speaker->session, &(Cycle){.frames = SPEAKER_PERIOD});
    SpeakerBlock block = {.first_frame = (double)frame};
    for (uint32_t k = 0; k < speaker->used_count; k++)
        for (int side = 0; side < 2 && speaker->used[k]->sides[side] >= 0; side++)
            for (int i = 0; i < SPEAKER_PERIOD; i++)
                block.samples[i][side] +=
                    speaker->used[k]->outputs[speaker->used[k]->sides[side]][i];
    if (ring_room(speaker->blocks))
        ring_write(speaker->blocks, &block, 1);
}

static void* keep_time(void* data)
{
    Speaker* speaker = data;
    /* Where that is allowed. */
    (void)pthread_setschedparam(pthread_self(), SCHED_RR,
                                &(struct sched_param){.sched_priority = 1});
    double due_s = clock_now_s();
    for (uint64_t frame = 0; !speaker->stopping; frame += SPEAKER_PERIOD) {
        run_cycle(speaker, frame);
        due_s += PERIOD_S;
        if (clock_now_s() > due_s + MOST_LATE_S) {
            due_s = clock_now_s() + 4 * PERIOD_S; /* a pause, in which the patch can be changed */
            speaker->xruns++;
        }
        sleep_until(due_s);
    }
    return NULL;
}

Speaker* speaker_open(Error* error)
{
    Speaker* speaker = calloc(1, sizeof *speaker);
    if (speaker && (speaker->blocks = ring_new(RING_BLOCKS, sizeof(SpeakerBlock))))
        return speaker;
    free(speaker);
    (void)FAIL_MEMORY(error);
    return NULL;
}

Backend speaker_backend(Speaker* speaker)
{
    return (Backend){speaker, rate_hz, open_ports, close_ports, buffers, wait_for_cycle};
}

bool speaker_start(Speaker* speaker, Session* session, Error* error)
{
    speaker->session = session;
    const int problem = pthread_create(&speaker->thread, NULL, keep_time, speaker);
    speaker->threaded = !problem;
    return !problem || FAIL(error, "cannot start the audio thread: %s", strerror(problem));
}

void speaker_stop(Speaker* speaker)
{
    if (!speaker || !speaker->threaded)
        return;
    speaker->stopping = true;
    pthread_join(speaker->thread, NULL);
    speaker->threaded = false;
}

void speaker_close(Speaker* speaker)
{
    speaker_stop(speaker);
    if (speaker)
        ring_free(speaker->blocks);
    free(speaker);
}

bool speaker_take(Speaker* speaker, SpeakerBlock* block)
{
    if (!ring_waiting(speaker->blocks))
        return false;
    ring_read(speaker->blocks, block, 1);
    return true;
}

uint32_t speaker_xruns(const Speaker* speaker)
{
    return speaker->xruns;
}

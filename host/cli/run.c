#include "cli/command.h"

#include "cli/console.h"
#include "cli/target.h"
#include "jack/live.h"

#include <time.h>

typedef struct Session {
    Target target;
    Live* live;
    Sink* sink;
    Recorder* recorder;
} Session;

static bool start(Session* session, const Options* options, Error* error)
{
    Target* target = &session->target;
    const uint32_t channels = (uint32_t)options->channels;
    if (!target_describe(target, options, TARGET_INPUT_IF_USEFUL, error))
        return false;
    console_catch_interrupts();
    session->live = live_open(options->client ? options->client : "basin", options->server, error);
    if (!session->live) {
        /* A mistake in the patch is worth knowing of before a server is started for it. */
        (void)target_build(target, options, 0, channels, error);
        return false;
    }
    if (!target_build(target, options, live_rate_hz(session->live), channels, error))
        return false;

    if (console_interrupted())
        return FAIL(error, "stopped before the start");

    const EngineInfo* info = engine_info(target->engine);
    const uint64_t frames = options->duration_s > 0
                                ? (uint64_t)llround(options->duration_s * info->rate_hz)
                                : SINK_UNKNOWN_LENGTH;
    if (options->record) {
        session->sink =
            sink_open(&(SinkSpec){options->record, (uint32_t)options->bits, frames}, info, error);
        session->recorder = session->sink ? recorder_new(session->sink, info, error) : NULL;
        if (!session->recorder)
            return false;
    }
    if (!live_start(session->live, target->engine, session->recorder, frames, error) ||
        (options->connect && !live_connect(session->live, error)))
        return false;
    console_say("playing as the JACK client '%s' at %g Hz%s", live_name(session->live),
                info->rate_hz, options->duration_s > 0 ? "" : "; Ctrl-C stops");
    return true;
}

/* A full disk ends the recording, and not the concert. */
static bool play(const Session* session, Error* error)
{
    bool recording = session->recorder != NULL, ok = true;
    while (live_state(session->live) == LIVE_PLAYING && !console_interrupted()) {
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
        console_warn(session->target.engine);
        if (recording && !recorder_drain(session->recorder, error)) {
            console_say("%s; playing on without recording", error->message);
            recording = ok = FAIL(error, "the recording is incomplete");
        }
    }
    live_stop(session->live);
    console_warn(session->target.engine);
    if (recording) {
        ok = recorder_drain(session->recorder, error) && sink_finish(session->sink, error);
        console_warn_of_clipping(session->sink);
        if (recorder_lost_frames(session->recorder))
            console_say("warning: the disk was too slow, and the recording lacks %llu frames",
                        (unsigned long long)recorder_lost_frames(session->recorder));
    }
    return ok && (live_state(session->live) != LIVE_SERVER_GONE ||
                  FAIL(error, "the JACK server stopped"));
}

static void print_stats(const Session* session)
{
    const LiveStats stats = live_stats(session->live);
    const Timing* timing = stats.timing;
    const double mean_us = timing->count ? timing->total_us / (double)timing->count : 0;
    fprintf(stderr, "build_s=%.3f played_s=%.3f realtime_factor=%.1f\n", session->target.build_s,
            stats.played_s, mean_us > 0 ? stats.period_us / mean_us : 0);
    fprintf(stderr, "callback_us mean=%.1f p99=%.1f max=%.1f period=%.1f xruns=%u\n", mean_us,
            timing_percentile_us(timing, 0.99), timing->max_us, stats.period_us, stats.xruns);
}

static Status run(const Options* options, Error* error)
{
    if (options->record &&
        !sink_check(&(SinkSpec){options->record, (uint32_t)options->bits, 0}, error))
        return STATUS_USAGE;
    Session session = {0};
    bool ok = start(&session, options, error);
    if (ok) {
        ok = play(&session, error);
        if (options->stats)
            print_stats(&session);
    }
    live_close(session.live);
    recorder_free(session.recorder);
    sink_free(session.sink);
    target_close(&session.target);
    return status_of(ok);
}

const Command command_run = {"run", "TARGET", "Play it live on JACK.",
                             "name server connect record bits duration set out seed channels stats",
                             run};

#include "cli/command.h"

#include "cli/console.h"
#include "cli/target.h"
#include "control/inbox.h"
#include "control/osc.h"
#include "control/overload.h"
#include "file/staged.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <unistd.h>

#define TICK_S 0.02
#define QUICK_TICK_S 0.002 /* while a change is on its way */

typedef struct Session {
    Target target; /* until the desk takes its patch and engine */
    char kernel[32];
    Inbox inbox;
    Overload overload;
    Sink* sink;
    Recorder* recorder;
    FILE* answers;     /* standard output, unless the recording has that */
    bool unheard;      /* an answer could not be written */
    bool on_screen;    /* the scope has the terminal */
    bool interactive;  /* someone types at a plain prompt */
    bool prompt_shown; /* and nothing has been printed since */
} Session;

static void say(void* data, Speech kind, const char* line)
{
    Session* session = data;
    if (session->prompt_shown)
        fputs("\r\033[K", stderr);
    session->prompt_shown = false;
    if (session->on_screen)
        scope_say(session->inbox.scope, line);
    if (kind == SPEECH_REMARK && !(session->on_screen && isatty(STDERR_FILENO)))
        console_say("%s", line);
    if (kind == SPEECH_ANSWER && !session->on_screen &&
        (fprintf(session->answers, "%s\n", line) < 0 || fflush(session->answers) != 0)) {
        if (!session->unheard)
            console_say("warning: cannot write the answers: %s", strerror(errno));
        session->unheard = true;
        clearerr(session->answers);
    }
}

static bool open_inbox(Session* session, const Options* options, const OscAddress* osc,
                       Error* error)
{
    Inbox* inbox = &session->inbox;
    const bool typed = isatty(STDIN_FILENO);
    /* Asked first, since the next file to be opened would stand in for a closed input. */
    if (fcntl(STDIN_FILENO, F_GETFD) >= 0 && !(typed && options->scope))
        inbox->lines.fd = STDIN_FILENO;
    session->interactive = typed && !options->scope && isatty(STDERR_FILENO);
    signal(SIGTTIN, SIG_IGN); /* in case it is sent to the background just before a read */
    if (options->osc)
        inbox->osc_fd = osc_listen(osc, error);
    if (options->osc && inbox->osc_fd < 0)
        return false;
    if (options->scope)
        inbox->scope = scope_open(options->node, options->xy, error);
    return !options->scope || inbox->scope;
}

static bool build(Session* session, const Options* options, Error* error)
{
    Target* target = &session->target;
    Inbox* inbox = &session->inbox;
    const uint32_t channels = (uint32_t)options->channels;
    if (!target_describe(target, options, TARGET_INPUT_IF_USEFUL, error))
        return false;
    if (options->record && !target->patch->bare &&
        same_file(target->patch->origin, options->record))
        return FAIL(error, "'%s' is the patch; give the recording another name", options->record);
    console_catch_interrupts();
    /* Left to itself, the allocator would learn to keep the solvers' large matrices. */
    mallopt(M_MMAP_THRESHOLD, 1 << 18);
    target->options.live = target->options.weighed = true;
    inbox->live = live_open(options->client ? options->client : "basin", options->server, error);
    if (!inbox->live) {
        /* A mistake in the patch is worth knowing of before a server is started for it. */
        (void)target_build(target, options, 0, channels, error);
        return false;
    }
    return target_build(target, options, live_rate_hz(inbox->live), channels, error) &&
           (!console_interrupted() || FAIL(error, "stopped before the start"));
}

static bool start(Session* session, const Options* options, Error* error)
{
    Target* target = &session->target;
    Inbox* inbox = &session->inbox;
    Engine* engine = target->engine;
    const EngineInfo* info = engine_info(engine);
    const DeskSpec spec = {inbox->live, inbox->scope, target->options, {say, session}};
    snprintf(session->kernel, sizeof session->kernel, "%s", target_kernel(target));
    inbox->desk = desk_new(&spec, target->patch, engine, error);
    target->patch = NULL;
    target->engine = NULL;
    if (!inbox->desk)
        return false;

    const uint64_t frames = options->duration_s > 0
                                ? (uint64_t)llround(options->duration_s * info->rate_hz)
                                : SINK_UNKNOWN_LENGTH;
    if (options->record) {
        session->sink =
            sink_open(&(SinkSpec){options->record, (uint32_t)options->bits, frames}, info, error);
        session->recorder = session->sink ? recorder_new(session->sink, info, error) : NULL;
        if (!session->recorder)
            return false;
        if (sink_caveat(session->sink))
            console_say("warning: %s", sink_caveat(session->sink));
    }
    const LivePlan plan = {frames, session->recorder, .follow_transport = options->bpm == 0};
    if (!live_start(inbox->live, engine, &plan, error) ||
        (options->connect && !live_connect(inbox->live, error)) ||
        (session->recorder && !recorder_start(session->recorder, error)))
        return false;
    console_say("playing as the JACK client '%s' at %g Hz%s%s", live_name(inbox->live),
                info->rate_hz, options->duration_s > 0 ? "" : "; Ctrl-C stops",
                session->interactive ? "; type help" : "");
    session->on_screen = inbox->scope != NULL;
    if (info->reads_song && plan.follow_transport && !live_transport_rolls(inbox->live))
        say(session, SPEECH_REMARK,
            "the JACK transport is stopped, so beat stands still; start it, or give --bpm");
    return true;
}

static void show(Session* session, const Options* options)
{
    const Inbox* inbox = &session->inbox;
    if (inbox->scope)
        scope_draw(inbox->scope, &(ScopeStatus){options->operand, live_load(inbox->live),
                                                live_xruns(inbox->live)});
    if (session->interactive && !session->prompt_shown && lines_fd(&inbox->lines) >= 0 &&
        !desk_owes_answer(inbox->desk)) {
        fputs("basin> ", stderr);
        session->prompt_shown = true;
    }
}

/* A full disk ends the recording, and not the concert. Gives whether the recording is whole. */
static bool play(Session* session, const Options* options, Error* error)
{
    Inbox* inbox = &session->inbox;
    bool whole = true, going = true;
    while (going && live_state(inbox->live) == LIVE_PLAYING && !console_interrupted()) {
        desk_update(inbox->desk);
        overload_check(&session->overload, inbox->desk, inbox->live);
        show(session, options);
        bool served = false;
        going = inbox_serve(inbox, desk_changing(inbox->desk) ? QUICK_TICK_S : TICK_S, &served);
        session->prompt_shown &= !served;
        if (!session->recorder || !whole)
            continue;
        for (const char* warning; (warning = recorder_next_warning(session->recorder));)
            voice_say(desk_voice(inbox->desk), SPEECH_REMARK, "warning: %s", warning);
        whole = recorder_check(session->recorder, error);
        if (!whole)
            voice_say(desk_voice(inbox->desk), SPEECH_REMARK, "%s; playing on without recording",
                      error->message);
    }
    fputs(session->prompt_shown ? "\n" : "", stderr);
    session->prompt_shown = false;
    return whole || FAIL(error, "the recording is incomplete");
}

static bool finish(Session* session, bool whole, Error* error)
{
    Inbox* inbox = &session->inbox;
    live_stop(inbox->live);
    scope_close(inbox->scope);
    inbox->scope = NULL;
    session->on_screen = false;
    desk_warn(inbox->desk);
    overload_check(&session->overload, inbox->desk, inbox->live);
    bool ok = whole;
    if (session->recorder && whole) {
        ok = recorder_drain(session->recorder, error) && sink_finish(session->sink, error);
        console_warn_of_clipping(session->sink);
        for (const char* warning; (warning = recorder_next_warning(session->recorder));)
            console_say("warning: %s", warning);
        if (recorder_lost_frames(session->recorder))
            console_say("warning: the disk was too slow, and the recording lacks %llu frames",
                        (unsigned long long)recorder_lost_frames(session->recorder));
    }
    return ok &&
           (live_state(inbox->live) != LIVE_SERVER_GONE || FAIL(error, "the JACK server stopped"));
}

static void print_stats(const Session* session)
{
    const LiveStats stats = live_stats(session->inbox.live);
    const Timing* timing = stats.timing;
    const double mean_us = timing->count ? timing->total_us / (double)timing->count : 0;
    fprintf(stderr, "build_s=%.3f played_s=%.3f realtime_factor=%.1f kernel=%s\n",
            session->target.build_s, stats.played_s, mean_us > 0 ? stats.period_us / mean_us : 0,
            session->kernel);
    fprintf(stderr, "callback_us mean=%.1f p99=%.1f max=%.1f period=%.1f xruns=%u\n", mean_us,
            timing_percentile_us(timing, 0.99), timing->max_us, stats.period_us, stats.xruns);
}

static Status run(const Options* options, Error* error)
{
    if (options->record &&
        !sink_check(&(SinkSpec){options->record, (uint32_t)options->bits, 0}, error))
        return STATUS_USAGE;
    OscAddress osc = {0};
    if (options->osc && !osc_read_address(options->osc, &osc, error))
        return STATUS_USAGE;
    if ((options->node || options->xy) && !options->scope)
        return MISUSE(error, "--node and --xy choose what --scope shows; give that too");
    const bool piped = options->record && text_equal(options->record, "-");
    if (piped && options->scope)
        return MISUSE(error, "--scope and --record - both need standard output");
    Session session = {.inbox = {.lines.fd = -1, .osc_fd = -1}, .answers = piped ? stderr : stdout};
    bool ok = open_inbox(&session, options, &osc, error) && build(&session, options, error) &&
              start(&session, options, error);
    if (ok) {
        ok = finish(&session, play(&session, options, error), error);
        if (options->stats)
            print_stats(&session);
    }
    live_close(session.inbox.live);
    scope_close(session.inbox.scope);
    desk_free(session.inbox.desk);
    if (session.inbox.osc_fd >= 0)
        close(session.inbox.osc_fd);
    recorder_free(session.recorder);
    sink_free(session.sink);
    target_close(&session.target);
    return status_of(ok);
}

const Command command_run = {
    "run", "TARGET", "Play it live on JACK.",
    "name server connect record bits duration set out seed channels osc bpm scope node xy stats",
    run};

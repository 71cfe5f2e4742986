#include "cli/command.h"

#include "cli/console.h"
#include "cli/driver.h"
#include "cli/feed.h"
#include "control/listener.h"
#include "control/osc_out.h"
#include "file/player.h"
#include "file/recorder.h"
#include "scope/scope.h"
#include "util/text.h"
#include "web/web.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <unistd.h>

#define TICK_S 0.02
#define LEAST_QUIET_S 0.5  /* after which a tail has died away, unless an echo may follow */
#define QUICK_TICK_S 0.002 /* while a change is on its way */

typedef struct Run {
    Target target; /* until the session takes its patch and engine */
    char kernel[32];
    Driver driver;
    Session* session;
    Listener listener;
    Scope* scope;
    Web* web;
    Inputs inputs;
    Player* player;
    OscOut* osc_out;
    bool osc_missed; /* the user has been told that OSC goes nowhere */
    Sink* sink;
    Recorder* recorder;
    FILE* answers;     /* standard output, unless the recording has that */
    bool unheard;      /* an answer could not be written */
    bool on_screen;    /* the scope has the terminal */
    bool interactive;  /* someone types at a plain prompt */
    bool prompt_shown; /* and nothing has been printed since */
} Run;

/* Beside the scope, which shows all messages itself. */
static void print_message(void* data, LogKind kind, const char* line)
{
    Run* run = data;
    if (run->prompt_shown)
        fputs("\r\033[K", stderr);
    run->prompt_shown = false;
    if (kind == LOG_MESSAGE && !(run->on_screen && isatty(STDERR_FILENO)))
        console_say("%s", line);
    if (kind == LOG_REPLY && !run->on_screen &&
        (fprintf(run->answers, "%s\n", line) < 0 || fflush(run->answers) != 0)) {
        if (!run->unheard)
            console_say("warning: cannot write the answers: %s", strerror(errno));
        run->unheard = true;
        clearerr(run->answers);
    }
}

static const char* read_scope_line(void* scope)
{
    return scope_read_line(scope);
}

static bool open_front_ends(Run* run, const Options* options, const OscAddress* osc, Error* error)
{
    Listener* listener = &run->listener;
    const bool typed = isatty(STDIN_FILENO);
    /* Asked first, since the next file to be opened would stand in for a closed input. */
    if (fcntl(STDIN_FILENO, F_GETFD) >= 0 && !(typed && options->scope) &&
        !feed_reads_standard_input(options))
        listener->lines.fd = STDIN_FILENO;
    run->interactive = typed && !options->scope && isatty(STDERR_FILENO);
    signal(SIGTTIN, SIG_IGN); /* in case it is sent to the background just before a read */
    if (options->osc)
        listener->osc_fd = osc_listen(osc, error);
    if (options->osc && listener->osc_fd < 0)
        return false;
    if (options->web && !(run->web = web_open((uint16_t)options->web_port, error)))
        return false;
    if (!options->scope)
        return true;
    run->scope = scope_open(options->node, options->xy, error);
    listener->typed = (LineSource){read_scope_line, run->scope};
    return run->scope != NULL;
}

static bool build(Run* run, const Options* options, Error* error)
{
    Target* target = &run->target;
    if (!target_describe(target, options,
                         feed_has_sound(options) ? TARGET_WITH_INPUT : TARGET_INPUT_IF_USEFUL,
                         error))
        return false;
    console_catch_interrupts();
    /* Left to itself, the allocator would learn to keep the solvers' large matrices. */
    mallopt(M_MMAP_THRESHOLD, 1 << 18);
    target->options.live = target->options.real_time = target->options.profiled = true;
    target->options.for_outputs = !options->scope && !options->web;
    if (!driver_open(&run->driver, options, error)) {
        /* A mistake in the patch is worth knowing of before a server is started for it. */
        (void)feed_build(&run->inputs, target, options, DEFAULT_RATE_HZ, options->record, error);
        return false;
    }
    const Backend backend = driver_backend(&run->driver);
    return feed_build(&run->inputs, target, options, backend.rate_hz(backend.data), options->record,
                      error) &&
           (!console_interrupted() || FAIL(error, "stopped before the start"));
}

static bool open_session(Run* run, const Options* options, Error* error)
{
    Target* target = &run->target;
    const Backend backend = driver_backend(&run->driver);
    snprintf(run->kernel, sizeof run->kernel, "%s", target_kernel(target));
    run->session = session_new(&backend, target->patch, target->engine, &target->options, error);
    target->patch = NULL;
    target->engine = NULL;
    run->listener.session = run->session;
    if (!run->session ||
        !session_observe(run->session, &(Observer){.data = run, .message = print_message}, error) ||
        (run->web && !web_attach(run->web, run->session, options->operand, &target->options,
                                 run->driver.speaker, error)))
        return false;
    if (!run->scope)
        return true;
    const Observer scope = scope_observer(run->scope);
    return session_observe(run->session, &scope, error);
}

static bool is_bounded(const Options* options)
{
    return options->duration_s > 0 || (options->inputs.count && !options->loop);
}

/* A length that is not known beforehand is left to is_over(). */
static uint64_t frames_to_play(const Run* run, const Options* options)
{
    return is_bounded(options) && run->inputs.exact && !options->tail ? run->inputs.frames
                                                                      : SESSION_ENDLESS;
}

/* Before a thread reads the inputs. */
static bool open_recorder(Run* run, const Options* options, Error* error)
{
    _Static_assert(SESSION_ENDLESS == SINK_UNKNOWN_LENGTH, "one stands for the other");
    const EngineInfo* info = session_info(run->session);
    run->sink = feed_open_sink(&run->inputs, info, options, options->record,
                               frames_to_play(run, options), error);
    run->recorder = run->sink ? recorder_new(run->sink, info, error) : NULL;
    if (run->recorder && sink_may_fill_up(run->sink))
        console_say("warning: an .aiff recording ends at 4 GiB; .wav and .flac go on");
    return run->recorder != NULL;
}

static bool open_streams(Run* run, const Options* options, const OscAddress* osc_to, Error* error)
{
    if (options->record && !open_recorder(run, options, error))
        return false;
    if (options->inputs.count || options->tail) {
        run->player = player_new(&run->inputs, session_info(run->session), error);
        if (!run->player)
            return false;
        session_supply(run->session, player_supply(run->player));
    }
    if (options->osc_to) {
        run->osc_out = osc_out_open(osc_to, error);
        if (!run->osc_out)
            return false;
        session_set_outlet(run->session, osc_out_writer(run->osc_out));
    }
    return true;
}

static bool start(Run* run, const Options* options, Error* error)
{
    const EngineInfo* info = session_info(run->session);
    const bool follow_transport = options->bpm == 0 && !run->inputs.song.path;
    const Capture capture = recorder_capture(run->recorder);
    if (!session_start(run->session, frames_to_play(run, options), run->recorder ? &capture : NULL,
                       error) ||
        !driver_start(&run->driver, run->session, options, follow_transport, error) ||
        (run->recorder && !recorder_start(run->recorder, error)))
        return false;
    const Client* client = run->driver.client;
    const char* stopping = is_bounded(options) ? "" : "; Ctrl-C stops";
    const char* typing = run->interactive ? "; type help" : "";
    if (client)
        console_say("playing as the JACK client '%s' at %g Hz%s%s", client_name(client),
                    info->rate_hz, stopping, typing);
    else
        console_say("no JACK server is running, so it is playing in the page%s%s", stopping,
                    typing);
    if (run->web)
        log_line(session_log(run->session), LOG_REPLY, "%s", web_address(run->web));
    run->on_screen = run->scope != NULL;
    if (client && info_follows_song(info) && follow_transport && !client_transport_rolls(client))
        log_line(session_log(run->session), LOG_MESSAGE,
                 "the JACK transport is stopped, so beat stands still; start it, or give --bpm");
    return true;
}

static void show(Run* run, const Options* options)
{
    if (run->scope)
        scope_draw(run->scope, &(ScopeStatus){options->operand, session_load(run->session),
                                              driver_xruns(&run->driver)});
    if (run->web)
        web_update(run->web, driver_xruns(&run->driver));
    if (run->interactive && !run->prompt_shown && lines_fd(&run->listener.lines) >= 0 &&
        !session_owes_answer(run->session)) {
        fputs("basin> ", stderr);
        run->prompt_shown = true;
    }
}

static bool is_over(const Run* run, const Options* options)
{
    const EngineInfo* info = session_info(run->session);
    const double past_s =
        run->player ? (double)player_frames_past_end(run->player) / info->rate_hz : -1;
    const double quiet_s = fmin(past_s, session_quiet_s(run->session));
    return session_is_done(run->session) ||
           (options->tail ? past_s >= ENGINE_TAIL_S || quiet_s > LEAST_QUIET_S + info->echo_s
                          : past_s > 0);
}

static void report_streams(Run* run, const Log* log)
{
    if (run->player && player_take_stall(run->player))
        log_line(log, LOG_MESSAGE, "warning: the disk does not keep up, and the inputs pause");
    const char* warning = run->osc_out ? osc_out_next_warning(run->osc_out) : NULL;
    if (!run->osc_out && !run->osc_missed && session_info(run->session)->sends_osc) {
        warning = "the patch's OSC goes nowhere; give --osc-to PORT";
        run->osc_missed = true;
    }
    if (warning)
        log_line(log, LOG_MESSAGE, "warning: %s", warning);
}

/* A full disk ends the recording, and not the concert. Gives whether the recording is whole. */
static bool play(Run* run, const Options* options, Error* error)
{
    const Log* log = session_log(run->session);
    bool whole = true, going = true;
    while (going && !is_over(run, options) && !driver_is_lost(&run->driver) &&
           !console_interrupted()) {
        session_update(run->session);
        if (run->driver.client)
            client_report(run->driver.client, log);
        report_streams(run, log);
        show(run, options);
        bool served = false;
        going = listener_serve(&run->listener,
                               session_is_changing(run->session) ? QUICK_TICK_S
                               : run->web                        ? WEB_TICK_S
                                                                 : TICK_S,
                               &served);
        run->prompt_shown &= !served;
        if (!run->recorder || !whole)
            continue;
        for (const char* warning; (warning = recorder_next_warning(run->recorder));)
            log_line(log, LOG_MESSAGE, "warning: %s", warning);
        whole = recorder_check(run->recorder, error);
        if (!whole)
            log_line(log, LOG_MESSAGE, "%s; playing on without recording", error->message);
    }
    fputs(run->prompt_shown ? "\n" : "", stderr);
    run->prompt_shown = false;
    return whole || FAIL(error, "the recording is incomplete");
}

static void stop(Run* run)
{
    if (run->session) {
        session_stop(run->session);
        session_unobserve(run->session, run->scope);
    }
    driver_stop(&run->driver);
    web_close(run->web);
    run->web = NULL;
    scope_close(run->scope);
    run->scope = NULL;
    run->on_screen = false;
}

static bool finish(Run* run, bool whole, Error* error)
{
    stop(run);
    session_flush(run->session);
    bool ok = whole;
    if (run->recorder && whole) {
        ok = recorder_drain(run->recorder, error) && sink_finish(run->sink, error);
        console_warn_of_clipping(run->sink);
        for (const char* warning; (warning = recorder_next_warning(run->recorder));)
            console_say("warning: %s", warning);
        if (recorder_lost_frames(run->recorder))
            console_say("warning: the disk was too slow, and the recording lacks %llu frames",
                        (unsigned long long)recorder_lost_frames(run->recorder));
    }
    ok = ok && (!run->player || player_check(run->player, error));
    player_free(run->player);
    run->player = NULL;
    feed_warn(&run->inputs);
    return ok && (!driver_is_lost(&run->driver) || FAIL(error, "the JACK server stopped"));
}

static void print_stats(const Run* run)
{
    const SessionStats stats = session_stats(run->session);
    const Timing* timing = stats.timing;
    const double mean_us = timing->count ? timing->total_us / (double)timing->count : 0;
    fprintf(stderr, "build_s=%.3f played_s=%.3f realtime_factor=%.1f kernel=%s\n",
            run->target.build_s, stats.played_s, mean_us > 0 ? stats.period_us / mean_us : 0,
            run->kernel);
    fprintf(stderr, "callback_us mean=%.1f p99=%.1f max=%.1f period=%.1f xruns=%u\n", mean_us,
            timing_percentile_us(timing, 0.99), timing->max_us, stats.period_us,
            driver_xruns(&run->driver));
}

static Status execute(const Options* options, Error* error)
{
    if (options->record &&
        !sink_check(&(SinkSpec){.path = options->record, .bits = (uint32_t)options->bits}, error))
        return STATUS_USAGE;
    OscAddress osc = {0}, osc_to = {0};
    if ((options->osc && !osc_read_address("--osc", options->osc, &osc, error)) ||
        (options->osc_to && !osc_read_address("--osc-to", options->osc_to, &osc_to, error)) ||
        !feed_check_options(options, error))
        return STATUS_USAGE;
    if ((options->node || options->xy) && !options->scope)
        return MISUSE(error, "--node and --xy choose what --scope shows; give that too");
    if (options->web && options->scope)
        return MISUSE(error, "--web and --scope are two views of the same; give one");
    const bool piped = options->record && text_equal(options->record, "-");
    if (piped && options->scope)
        return MISUSE(error, "--scope and --record - both need standard output");
    Run run = {.listener = {.lines.fd = -1, .osc_fd = -1}, .answers = piped ? stderr : stdout};
    bool ok = open_front_ends(&run, options, &osc, error) && build(&run, options, error) &&
              open_session(&run, options, error) && open_streams(&run, options, &osc_to, error) &&
              start(&run, options, error);
    if (ok) {
        ok = finish(&run, play(&run, options, error), error);
        if (options->stats)
            print_stats(&run);
    }
    stop(&run);
    session_free(run.session);
    driver_close(&run.driver);
    listener_close(&run.listener);
    osc_out_close(run.osc_out);
    player_free(run.player);
    inputs_close(&run.inputs);
    recorder_free(run.recorder);
    sink_free(run.sink);
    target_close(&run.target);
    return status_of(ok);
}

const Command command_run = {"run", "TARGET", "Play it live on JACK, or in a page.",
                             "input loop tail name server connect record bits duration set out "
                             "seed channels stereo osc osc-to bpm web scope node xy stats",
                             execute};

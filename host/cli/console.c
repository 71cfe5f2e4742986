#include "cli/console.h"

#include "util/clock.h"

#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum { PATIENCE_S = 2 };

/* A process has one terminal and one set of signals. */
static atomic_bool interrupted, impatient, counting_down;
static bool progress_shown;

void console_end_progress(void)
{
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

void console_say(const char* format, ...)
{
    console_end_progress();
    va_list args;
    va_start(args, format);
    fputs("basin: ", stderr);
    vfprintf(stderr, format, args);
    fputc('\n', stderr);
    va_end(args);
}

void console_warn(Engine* engine)
{
    for (const char* warning; (warning = engine_next_warning(engine));)
        console_say("warning: %s", warning);
}

void console_warn_of_clipping(const Sink* sink)
{
    if (sink_clipped(sink))
        console_say("warning: %llu samples lay beyond -1..1 and were clipped; a 32-bit .wav file "
                    "would keep them",
                    (unsigned long long)sink_clipped(sink));
}

static void give_up(int number)
{
    (void)number;
    static const char message[] = "basin: stopped while waiting for a pipe or a disk\n";
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(1);
}

static void note_interrupt(int number)
{
    (void)number;
    if ((atomic_exchange(&interrupted, true) || impatient) &&
        !atomic_exchange(&counting_down, true)) {
        sigaction(SIGALRM, &(struct sigaction){.sa_handler = give_up}, NULL);
        alarm(PATIENCE_S);
    }
}

void console_limit_patience(void)
{
    impatient = true;
}

void console_catch_interrupts(void)
{
    const struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    struct sigaction hang_up;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 &&
        hang_up.sa_handler != SIG_IGN) /* as under nohup */
        sigaction(SIGHUP, &action, NULL);
    /* These become failed writes, with a message. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool console_interrupted(void)
{
    return interrupted;
}

bool console_progress(void* progress, double share)
{
    Progress* line = progress;
    const double now_s = clock_now_s();
    if (line->next_s == 0) {
        line->next_s = now_s + 0.5;
    } else if (now_s >= line->next_s) {
        line->next_s = now_s + 0.1;
        progress_shown = !isnan(share) && isatty(STDERR_FILENO);
        if (progress_shown)
            fprintf(stderr, "\r%s: %.0f%%\033[K", line->what, 100 * fmin(share, 1));
    }
    return !interrupted;
}

void console_show_work(const char* who, const char* what)
{
    progress_shown = isatty(STDERR_FILENO);
    if (progress_shown)
        fprintf(stderr, "\r%s: %s\033[K", who, what);
}

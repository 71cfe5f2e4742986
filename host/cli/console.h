/* All that goes to standard error, and Ctrl-C. */
#ifndef BASIN_CLI_CONSOLE_H
#define BASIN_CLI_CONSOLE_H

#include "file/sink.h"

void console_say(const char* format, ...) __attribute__((format(printf, 1, 2)));

/* Prints the warnings that are new. */
void console_warn(Engine* engine);
void console_warn_of_clipping(const Sink* sink);

/* From now on Ctrl-C, a hang-up or SIGTERM only sets a flag, so that files can be cleaned up. */
void console_catch_interrupts(void);
bool console_interrupted(void);

/* A pipe that stalls would keep the process from ever seeing that flag. So two seconds after a
   second such signal it ends where it stands; after this call, already after the first. */
void console_limit_patience(void);

/* A line that shows long work, on a terminal only. Start with {.what = ...}. */
typedef struct Progress {
    const char* what;
    double next_s;
} Progress;

/* `progress` is a Progress; `share` is NaN if unknown. Gives false once the user has interrupted.
 */
bool console_progress(void* progress, double share);

/* The same line, for work whose share is not known. */
void console_show_work(const char* who, const char* what);
void console_end_progress(void);

#endif

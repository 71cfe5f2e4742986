/* What a session tells those who watch it: a terminal, a scope, a page. There may be any number.
 *
 * All of it is called on the session's thread, and any of it may be NULL. Samples and spikes come
 * through taps, which an observer asks for anew for each engine. */
#ifndef BASIN_SESSION_OBSERVER_H
#define BASIN_SESSION_OBSERVER_H

#include "session/taps.h"
#include "util/log.h"

typedef struct Observer {
    void* data;

    /* Replies, news, warnings and errors, a line at a time. */
    void (*message)(void* data, LogKind kind, const char* line);

    /* An engine has been built, and is to play next: add to its taps. If this or a later step
       fails, the engine and its taps are dropped without another word. */
    bool (*prepare)(void* data, const Engine* engine, Taps* taps, Error* error);

    /* The engine that was prepared last is playing. Earlier taps last until this returns. */
    void (*playing)(void* data);

    /* A change has failed, for this reason, which `message` has been told too. */
    void (*refused)(void* data, const char* reason);

    /* A control of that engine has another value or MIDI controller, whoever gave it. Of changes in
       quick succession only the last is told. Each control is told once after `playing`. */
    void (*control)(void* data, uint32_t index, double value, int cc);
} Observer;

#endif

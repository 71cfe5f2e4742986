/* The list of a session's observers, and what they are told. */
#include "session/state.h"

#include <stdlib.h>

static bool prepare(const Observer* observer, Revision* revision, Error* error)
{
    return !observer->prepare ||
           observer->prepare(observer->data, revision->engine, &revision->taps, error);
}

bool session_observe(Session* session, const Observer* observer, Error* error)
{
    /* Taps cannot be added to an engine that is running. */
    const bool late = session->started && observer->prepare;
    if (!late && !prepare(observer, session->playing, error))
        return false;
    ObserverLink** end = &session->observers;
    while (*end)
        end = &(*end)->next;
    *end = malloc(sizeof **end);
    if (!*end)
        return FAIL_MEMORY(error);
    **end = (ObserverLink){.observer = *observer, .stage = late ? OBSERVER_LATE : OBSERVER_READY};
    session->reload.wanted |= late;
    return true;
}

void session_unobserve(Session* session, const void* data)
{
    for (ObserverLink** at = &session->observers; *at;) {
        ObserverLink* link = *at;
        if (link->observer.data == data) {
            *at = link->next;
            free(link);
        } else {
            at = &link->next;
        }
    }
}

void observers_free(Session* session)
{
    while (session->observers)
        session_unobserve(session, session->observers->observer.data);
}

void observers_write(void* session, LogKind kind, const char* line)
{
    for (const ObserverLink* link = ((Session*)session)->observers; link; link = link->next)
        if (link->observer.message)
            link->observer.message(link->observer.data, kind, line);
}

void observers_tell_refused(const Session* session, const char* reason)
{
    for (const ObserverLink* link = session->observers; link; link = link->next)
        if (link->observer.refused)
            link->observer.refused(link->observer.data, reason);
}

bool observers_prepare(Session* session, Revision* revision, Error* error)
{
    taps_init(&revision->taps, revision->engine, &session->probes);
    for (const ObserverLink* link = session->observers; link; link = link->next)
        if (!prepare(&link->observer, revision, error))
            return false;
    return true;
}

void observers_move_on(Session* session)
{
    for (ObserverLink* link = session->observers; link; link = link->next)
        link->stage = OBSERVER_READY;
    observers_tell_playing(session);
}

void observers_tell_playing(Session* session)
{
    for (ObserverLink* link = session->observers; link; link = link->next) {
        if (link->stage != OBSERVER_READY)
            continue;
        link->stage = OBSERVER_PLAYING;
        if (link->observer.playing)
            link->observer.playing(link->observer.data);
    }
}

void observers_tell_controls(Session* session)
{
    const Revision* playing = session->playing;
    for (uint32_t i = 0; i < engine_info(playing->engine)->control_count; i++) {
        const ToldControl now = {engine_control(playing->engine, i),
                                 engine_control_cc(playing->engine, i)};
        const bool changed = now.value != playing->told[i].value || now.cc != playing->told[i].cc;
        playing->told[i] = now;
        for (const ObserverLink* link = session->observers; link; link = link->next)
            if (link->observer.control &&
                (link->stage == OBSERVER_PLAYING || (link->stage == OBSERVER_IN_STEP && changed)))
                link->observer.control(link->observer.data, i, now.value, now.cc);
    }
    for (ObserverLink* link = session->observers; link; link = link->next)
        if (link->stage == OBSERVER_PLAYING)
            link->stage = OBSERVER_IN_STEP;
}

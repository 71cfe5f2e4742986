/* A session's life, from its first engine to its last cycle. */
#include "session/state.h"

#include "session/save.h"

#include <stdlib.h>

Session* session_new(const Backend* backend, Patch* patch, Engine* engine,
                     const EngineOptions* options, Error* error)
{
    Session* session = calloc(1, sizeof *session);
    Revision* first = calloc(1, sizeof *first);
    if (!session || !first || !playback_init(&session->playback, &session->backend)) {
        engine_free(engine);
        patch_free(patch);
        free(first);
        free(session);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    *first = (Revision){.patch = patch, .engine = engine};
    taps_init(&first->taps, engine, &session->probes);
    session->backend = *backend;
    session->options = *options;
    session->log = (Log){observers_write, session};
    session->playing = first;
    reload_init(session);
    return session;
}

void session_free(Session* session)
{
    if (!session)
        return;
    reload_free(session);
    revision_free(session->leaving, &session->backend);
    revision_free(session->playing, &session->backend);
    revision_free(session->coming, &session->backend);
    probes_free(&session->probes);
    playback_free(&session->playback);
    observers_free(session);
    free(session);
}

bool session_launch(Session* session, Revision* revision, Error* error)
{
    Playback* playback = &session->playback;
    const Revision* former = revision == session->playing ? NULL : session->playing;
    const EngineInfo* info = engine_info(revision->engine);
    if (!playback_make_room(playback, error) || !revision_follow(revision, former, error))
        return false;
    revision->captured = capture_find_outputs(&playback->channels, info, &revision->arena);
    if (!revision->captured ||
        !supply_route(&revision->supplied, &playback->supply, info, &revision->arena))
        return FAIL_MEMORY(error);
    error->message[0] = '\0';
    revision->ports = session->backend.open_ports(session->backend.data, info, error);
    if (!revision->ports)
        return false;
    if (former)
        capture_check_edit(&playback->channels, engine_info(former->engine), info, error);
    playback_send_revision(playback, revision);
    return true;
}

void session_supply(Session* session, Supply supply)
{
    session->playback.supply = supply;
}

bool session_replace_supply(Session* session, const Supply* supply, Error* error)
{
    return playback_send(&session->playback, (Command){.kind = COMMAND_SUPPLY, .supply = supply},
                         error);
}

void session_set_outlet(Session* session, EventWriter outlet)
{
    session->playback.outlet = outlet;
}

bool session_start(Session* session, uint64_t frames, const Capture* capture, Error* error)
{
    Playback* playback = &session->playback;
    playback->frames_left = frames;
    playback->rate_hz = session_info(session)->rate_hz;
    if (capture) {
        playback->capture = *capture;
        if (!capture_name_channels(&playback->channels, session_info(session)))
            return FAIL_MEMORY(error);
    }
    session->started = session_launch(session, session->playing, error);
    if (session->started && error->message[0])
        log_line(&session->log, LOG_MESSAGE, "warning: %s", error->message);
    return session->started;
}

void session_flush(Session* session)
{
    Engine* engine = session->playing->engine;
    for (const char* warning; (warning = engine_next_warning(engine));)
        log_line(&session->log, LOG_MESSAGE, "warning: %s", warning);
    load_check(&session->playback.load, engine, &session->log);
}

void session_update(Session* session)
{
    observers_tell_playing(session);
    reload_update(session);
    session_flush(session);
    if (session->learner[0])
        controls_report_learning(session);
    /* Until a new engine has taken over, its controls have the patch's values and not the user's.
     */
    if (playback_is_settled(&session->playback) || !session->leaving)
        observers_tell_controls(session);
}

void session_stop(Session* session)
{
    playback_stop(&session->playback);
}

bool session_save(Session* session, const char* path, Error* error)
{
    return save_patch(session_patch(session), session_engine(session), path, error);
}

const Log* session_log(const Session* session)
{
    return &session->log;
}

const Patch* session_patch(const Session* session)
{
    return session->playing->patch;
}

const EngineInfo* session_info(const Session* session)
{
    return engine_info(session->playing->engine);
}

const Engine* session_engine(Session* session)
{
    playback_settle(&session->playback);
    return session->playing->engine;
}

bool session_is_settled(const Session* session)
{
    return playback_is_settled(&session->playback);
}

bool session_is_done(const Session* session)
{
    return session->playback.done;
}

double session_quiet_s(const Session* session)
{
    return (double)session->playback.quiet_frames / session_info(session)->rate_hz;
}

double session_load(const Session* session)
{
    return (double)session->playback.load.share;
}

uint32_t session_take_bad_midi(Session* session)
{
    return atomic_exchange(&session->playback.bad_midi, 0);
}

SessionStats session_stats(const Session* session)
{
    const Playback* playback = &session->playback;
    const double rate_hz = session_info(session)->rate_hz;
    return (SessionStats){
        .timing = &playback->load.timing,
        .period_us = 1e6 * playback->period_frames / rate_hz,
        .played_s = playback->played_s,
    };
}

void session_process(Session* session, const Cycle* cycle)
{
    playback_process(&session->playback, cycle);
}

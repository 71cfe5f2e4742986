/* Builds a session's patch anew while the old one plays on, and then changes over: when one of its
 * files is saved, a setting is set, another text or patch is given, the rate changes, or an
 * observer comes late. One change at a time. */
#include "session/state.h"

#include "util/clock.h"
#include "util/text.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>

#define SLOW_BUILD_S 3.0

static bool is_saved(const Session* session)
{
    return file_watches_changed(&session->reload.files);
}

/* The first build takes a while, and the file may have been saved meanwhile. Gives whether it is a
   file at all. */
static bool watch_first(Reload* reload, const Patch* patch)
{
    struct stat status;
    if (patch->bare || stat(patch->origin, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    FileWatch* watch = file_watches_add(&reload->files, patch->origin);
    if (watch && !patch_is_in_file(patch, patch->origin))
        *watch = (FileWatch){0};
    return true;
}

static bool watch_first_included(void* reload, Patch* owner, PatchNode* node, const char* name)
{
    (void)owner, (void)name;
    if (node->included)
        watch_first(reload, node->included);
    return true;
}

void reload_init(Session* session)
{
    Reload* reload = &session->reload;
    reload->from_file = watch_first(reload, session_patch(session));
    if (reload->from_file)
        patch_visit_nodes(session->playing->patch, watch_first_included, reload);
}

/* Also one that is missing or wrong, so that mending it is noticed. */
static const char* watch_included(void* files, const char* node, const char* path)
{
    (void)node;
    file_watches_add(files, path);
    return path;
}

static Patch* reread(Reload* reload, const Patch* old, Error* error)
{
    file_watches_clear(&reload->files);
    file_watches_add(&reload->files, old->origin);
    return patch_reread(old, (PatchLocator){watch_included, &reload->files}, error);
}

void reload_free(Session* session)
{
    Reload* reload = &session->reload;
    if (reload->builder) {
        builder_abandon(reload->builder);
        session->coming->engine = builder_finish(reload->builder, &(Error){""});
    }
    free(reload->assignment);
    patch_free(reload->offered);
    file_watches_clear(&reload->files);
}

static void drop_coming(Session* session)
{
    revision_free(session->coming, &session->backend);
    session->coming = NULL;
}

static void give_up(Session* session, const Error* error)
{
    log_line(&session->log, LOG_MESSAGE, "%s", error->message);
    log_line(&session->log, LOG_MESSAGE, "the patch plays on as it was");
    observers_tell_refused(session, error->message);
    drop_coming(session);
    session->reload.answering = false;
}

static bool follow_rate(Session* session)
{
    const double rate_hz = session->backend.rate_hz(session->backend.data);
    if (rate_hz == session->options.rate_hz || !(rate_hz > 0))
        return false;
    log_line(&session->log, LOG_MESSAGE,
             "warning: the server has gone from %g to %g Hz. The nodes start afresh at "
             "that rate; a recording stays labelled with its first%s",
             session->options.rate_hz, rate_hz,
             session->playback.supply.play ? ", and the input files now play at a wrong speed"
                                           : "");
    session->options.rate_hz = rate_hz;
    return true;
}

static bool start_builder(Session* session, Error* error)
{
    EngineOptions* options = &session->reload.coming_options;
    options->rate_hz = session->options.rate_hz;
    options->former = session->playing->engine;
    session->reload.builder = builder_start(session->coming->patch, options, error);
    return session->reload.builder != NULL;
}

static bool describe_coming(Session* session, const char* assignment, Error* error)
{
    Reload* reload = &session->reload;
    session->coming = calloc(1, sizeof *session->coming);
    if (!session->coming)
        return FAIL_MEMORY(error);
    Patch* patch = reload->offered ? reload->offered
                   : reload->rereading && reload->from_file
                       ? reread(reload, session_patch(session), error)
                       : patch_revise(session_patch(session), false, error);
    session->coming->patch = patch;
    reload->offered = NULL;
    return patch && (!assignment || patch_set_as(patch, "set", assignment, error));
}

/* Unless a change is asked for, or the file was saved, the same patch is built again. */
static void begin_change(Session* session, bool saved)
{
    Reload* reload = &session->reload;
    const char* assignment = reload->asked ? reload->assignment : NULL;
    reload->rereading = reload->asked ? !assignment && !reload->offered : saved;
    reload->coming_options = reload->offered ? reload->offered_options : session->options;
    reload->edited = reload->rereading || (reload->offered && !reload->coming_options.afresh);
    reload->answering = reload->asked;
    reload->wanted &= reload->asked || saved; /* such a change may fail */
    reload->asked = reload->outdated = false;
    reload->slow_s = clock_now_s() + SLOW_BUILD_S;
    Error error;
    if (!describe_coming(session, assignment, &error) || !start_builder(session, &error))
        give_up(session, &error);
}

static void watch_build(Session* session)
{
    Reload* reload = &session->reload;
    if (reload->rereading && is_saved(session)) {
        builder_abandon(reload->builder);
        reload->outdated = true;
    }
    if (clock_now_s() > reload->slow_s) {
        log_line(&session->log, LOG_MESSAGE, "still building; the patch plays on as it was");
        reload->slow_s = HUGE_VAL;
    }
}

/* Builds again without something that was set earlier, if that is what the new file fails on. */
static bool try_without_set(Session* session, Error* error)
{
    if (!session->reload.edited || !patch_drop_set(session->coming->patch, error))
        return false;
    log_line(&session->log, LOG_MESSAGE, "warning: %s; the file's value holds again",
             error->message);
    return start_builder(session, error);
}

static void change_over(Session* session)
{
    Reload* reload = &session->reload;
    Revision* coming = session->coming;
    Error error;
    coming->engine = builder_finish(reload->builder, &error);
    reload->builder = NULL;
    if (reload->outdated) {
        drop_coming(session);
        reload->asked |= reload->answering;
        return;
    }
    if (!coming->engine && try_without_set(session, &error))
        return;
    if (!coming->engine || !observers_prepare(session, coming, &error) ||
        !session_launch(session, coming, &error)) {
        give_up(session, &error);
        return;
    }
    if (error.message[0])
        log_line(&session->log, LOG_MESSAGE, "warning: %s", error.message);
    session->leaving = session->playing;
    session->playing = coming;
    session->coming = NULL;
    reload->wanted = false;
    session->options = reload->coming_options;
    session->options.afresh = false;
    if (!text_equal(coming->patch->origin, session->leaving->patch->origin)) {
        file_watches_clear(&reload->files);
        if (reload->coming_options.afresh)
            reload_init(session);
    }
    observers_move_on(session);
}

static void end_change(Session* session)
{
    revision_free(session->leaving, &session->backend);
    session->leaving = NULL;
    malloc_trim(0); /* what the solvers used goes back to the system */
    if (session->reload.rereading)
        log_line(&session->log, LOG_MESSAGE, "reloaded %s", session_patch(session)->origin);
    session->reload.answering = false;
}

void reload_update(Session* session)
{
    const Reload* reload = &session->reload;
    if (reload->builder)
        watch_build(session);
    if (reload->builder && builder_done(reload->builder))
        change_over(session);
    if (session->leaving && !session->playback.replacing)
        end_change(session);
    if (!reload->builder && !session->leaving) {
        const bool saved = is_saved(session);
        if (follow_rate(session) || reload->asked || reload->wanted || saved)
            begin_change(session, saved);
    }
}

void reload_ask(Session* session, char* assignment)
{
    free(session->reload.assignment);
    patch_free(session->reload.offered);
    session->reload.offered = NULL;
    session->reload.assignment = assignment;
    session->reload.asked = true;
}

static void offer(Session* session, Patch* patch, EngineOptions options)
{
    reload_ask(session, NULL);
    session->reload.offered = patch;
    session->reload.offered_options = options;
}

bool session_edit(Session* session, const char* text, Error* error)
{
    Reload* reload = &session->reload;
    if (reload->coming_options.afresh && reload->builder)
        return FAIL(error, "another patch is being opened");
    const PatchLocator locator = {reload->from_file ? watch_included : NULL, &reload->files};
    Patch* patch = patch_edit(session_patch(session), text, locator, error);
    if (patch)
        offer(session, patch, session->options);
    return patch != NULL;
}

void session_open(Session* session, Patch* patch, const EngineOptions* options)
{
    Reload* reload = &session->reload;
    EngineOptions next = session->options;
    next.afresh = true;
    if (patch) {
        next.outputs = options->outputs;
        next.channels = options->channels;
        next.stereo = options->stereo;
        next.unheard = options->unheard;
    }
    Error error;
    patch = patch ? patch : patch_revise(session_patch(session), false, &error);
    if (!patch) {
        log_line(&session->log, LOG_MESSAGE, "%s", error.message);
        return;
    }
    if (reload->builder) {
        builder_abandon(reload->builder);
        reload->outdated = true;
    }
    offer(session, patch, next);
}

void session_reload(Session* session)
{
    reload_ask(session, NULL);
}

bool session_is_changing(const Session* session)
{
    const Reload* reload = &session->reload;
    return reload->asked || reload->wanted || reload->builder || session->leaving;
}

bool session_owes_answer(const Session* session)
{
    return session->reload.asked || session->reload.answering;
}

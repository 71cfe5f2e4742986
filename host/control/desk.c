/* A change goes through three scenes: `coming` is being built, then it is `playing`, and the one
 * that it replaced is `leaving` until the audio thread has let go. */
#include "control/desk.h"

#include "control/builder.h"
#include "control/watch.h"
#include "util/clock.h"
#include "util/hint.h"
#include "util/text.h"

#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define SLOW_BUILD_S 3.0

typedef struct Scene {
    Patch* patch;
    Engine* engine;
    ScopeTap* tap;
} Scene;

struct Desk {
    DeskSpec spec;
    Scene coming, playing, leaving;
    Builder* builder;
    Watch watch;
    bool shown;                       /* the scope has been given the tap of what is playing */
    bool from_file;                   /* and not from a pipe or a plugin's name */
    bool reloading;                   /* what is coming was read anew */
    bool outdated;                    /* and its file has been saved again since */
    double slow_s;                    /* when to say that the build takes long */
    bool asked;                       /* for a change that has not been started */
    bool answering;                   /* the change under way was asked for */
    char* assignment;                 /* what was asked for; NULL is a reload */
    char learner[PATCH_MAX_NAME + 1]; /* the control that waits for a controller, or "" */
};

static void clear(Scene* scene)
{
    engine_free(scene->engine);
    scope_tap_free(scene->tap);
    patch_free(scene->patch);
    *scene = (Scene){0};
}

static bool tap(const Desk* desk, Scene* scene, Error* error)
{
    if (desk->spec.scope)
        scene->tap = scope_tap_new(desk->spec.scope, scene->engine, error);
    return !desk->spec.scope || scene->tap;
}

/* The first build takes a while, and the file may have been saved meanwhile. */
static void start_watching(Desk* desk)
{
    const Patch* patch = desk->playing.patch;
    watch_mark(&desk->watch, patch->origin);
    desk->from_file = !patch->bare && S_ISREG(desk->watch.known.st_mode);
    if (desk->from_file && !patch_is_in_file(patch, patch->origin))
        desk->watch = (Watch){0};
}

Desk* desk_new(const DeskSpec* spec, Patch* patch, Engine* engine, Error* error)
{
    Scene scene = {patch, engine, NULL};
    Desk* desk = malloc(sizeof *desk);
    if (!desk) {
        clear(&scene);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    *desk = (Desk){.spec = *spec, .playing = scene};
    start_watching(desk);
    if (tap(desk, &desk->playing, error))
        return desk;
    desk_free(desk);
    return NULL;
}

void desk_free(Desk* desk)
{
    if (!desk)
        return;
    if (desk->builder) {
        builder_abandon(desk->builder);
        desk->coming.engine = builder_finish(desk->builder, &(Error){""});
    }
    clear(&desk->leaving);
    clear(&desk->playing);
    clear(&desk->coming);
    free(desk->assignment);
    free(desk);
}

static void give_up(Desk* desk, const Error* error)
{
    voice_say(&desk->spec.voice, SPEECH_REMARK, "%s", error->message);
    voice_say(&desk->spec.voice, SPEECH_REMARK, "the patch plays on as it was");
    clear(&desk->coming);
    desk->answering = false;
}

static bool follow_rate(Desk* desk)
{
    const double rate_hz = live_rate_hz(desk->spec.live), old_hz = desk->spec.options.rate_hz;
    if (rate_hz == old_hz || !(rate_hz > 0))
        return false;
    voice_say(&desk->spec.voice, SPEECH_REMARK,
              "warning: the server has gone from %g to %g Hz. The nodes start afresh at "
              "that rate; a recording stays labelled with its first",
              old_hz, rate_hz);
    desk->spec.options.rate_hz = rate_hz;
    return true;
}

/* Unless it is asked for, or the file was saved, the same patch is built again. */
static void begin_change(Desk* desk, bool saved)
{
    Error error;
    const char* assignment = desk->asked ? desk->assignment : NULL;
    desk->reloading = desk->asked ? !assignment : saved;
    desk->answering = desk->asked;
    desk->asked = desk->outdated = false;
    desk->slow_s = clock_now_s() + SLOW_BUILD_S;
    if (desk->reloading)
        watch_mark(&desk->watch, desk->playing.patch->origin);
    Patch* patch = patch_revise(desk->playing.patch, desk->reloading && desk->from_file, &error);
    desk->coming.patch = patch;
    desk->spec.options.former = desk->playing.engine;
    if (patch && (!assignment || patch_set_as(patch, "set", assignment, &error)))
        desk->builder = builder_start(patch, &desk->spec.options, &error);
    if (!desk->builder)
        give_up(desk, &error);
}

static void mind_build(Desk* desk)
{
    if (desk->reloading && desk->from_file &&
        watch_changed(&desk->watch, desk->playing.patch->origin)) {
        builder_abandon(desk->builder);
        desk->outdated = true;
    }
    if (clock_now_s() > desk->slow_s) {
        voice_say(&desk->spec.voice, SPEECH_REMARK, "still building; the patch plays on as it was");
        desk->slow_s = HUGE_VAL;
    }
}

/* Builds again without something that was set earlier, if that is what the new file fails on. */
static bool try_without_set(Desk* desk, Error* error)
{
    if (!desk->reloading || !patch_drop_set(desk->coming.patch, error))
        return false;
    voice_say(&desk->spec.voice, SPEECH_REMARK, "warning: %s; the file's value holds again",
              error->message);
    desk->builder = builder_start(desk->coming.patch, &desk->spec.options, error);
    return desk->builder != NULL;
}

static void hand_over(Desk* desk)
{
    Error error;
    Scene* coming = &desk->coming;
    coming->engine = builder_finish(desk->builder, &error);
    desk->builder = NULL;
    if (desk->outdated) {
        clear(coming);
        desk->asked |= desk->answering;
        return;
    }
    if (!coming->engine && try_without_set(desk, &error))
        return;
    if (!coming->engine || !tap(desk, coming, &error) ||
        !live_replace(desk->spec.live, coming->engine, &error)) {
        give_up(desk, &error);
        return;
    }
    if (error.message[0])
        voice_say(&desk->spec.voice, SPEECH_REMARK, "warning: %s", error.message);
    desk->leaving = desk->playing;
    desk->playing = *coming;
    *coming = (Scene){0};
    desk->shown = false;
}

static void end_change(Desk* desk)
{
    clear(&desk->leaving);
    malloc_trim(0); /* what the solvers used goes back to the system */
    if (desk->reloading)
        voice_say(&desk->spec.voice, SPEECH_REMARK, "reloaded %s", desk->playing.patch->origin);
    desk->answering = false;
}

static void report_learning(Desk* desk)
{
    const Engine* engine = desk_engine(desk);
    const int index = engine_find_control(engine, desk->learner);
    const int cc = index < 0 ? ENGINE_CC_NONE : engine_control_cc(engine, (uint32_t)index);
    if (cc >= 0)
        voice_say(&desk->spec.voice, SPEECH_REMARK, "%s follows MIDI controller %d", desk->learner,
                  cc);
    if (cc != ENGINE_CC_NEXT)
        desk->learner[0] = '\0';
}

void desk_warn(const Desk* desk)
{
    for (const char* warning; (warning = engine_next_warning(desk->playing.engine));)
        voice_say(&desk->spec.voice, SPEECH_REMARK, "warning: %s", warning);
}

void desk_update(Desk* desk)
{
    if (desk->builder)
        mind_build(desk);
    if (desk->builder && builder_done(desk->builder))
        hand_over(desk);
    if (desk->leaving.patch && !live_replacing(desk->spec.live))
        end_change(desk);
    if (!desk->builder && !desk->leaving.patch) {
        const bool saved =
            desk->from_file && watch_changed(&desk->watch, desk->playing.patch->origin);
        if (follow_rate(desk) || desk->asked || saved)
            begin_change(desk, saved);
    }

    if (desk->spec.scope && !desk->shown)
        scope_show(desk->spec.scope, desk->playing.tap);
    desk->shown = true;
    desk_warn(desk);
    if (desk->learner[0])
        report_learning(desk);
}

bool desk_changing(const Desk* desk)
{
    return desk->asked || desk->builder || desk->leaving.patch;
}

bool desk_owes_answer(const Desk* desk)
{
    return desk->asked || desk->answering;
}

const Voice* desk_voice(const Desk* desk)
{
    return &desk->spec.voice;
}

const Patch* desk_patch(const Desk* desk)
{
    return desk->playing.patch;
}

const Engine* desk_engine(const Desk* desk)
{
    live_settle(desk->spec.live);
    return desk->playing.engine;
}

EngineWeight desk_weigh(const Desk* desk)
{
    return engine_weigh(desk->playing.engine);
}

const char* desk_spell(const Desk* desk, const char* typed)
{
    const EngineInfo* info = engine_info(desk->playing.engine);
    const char* name = typed;
    uint32_t fitting = 0;
    for (uint32_t i = 0; i < info->control_count; i++)
        if (text_alike(typed, info->controls[i].name) && fitting++ == 0)
            name = info->controls[i].name;
    return fitting == 1 ? name : typed;
}

int desk_find_control(const Desk* desk, const char* name, Error* error)
{
    const int index = engine_find_control(desk->playing.engine, name);
    if (index >= 0)
        return index;
    const EngineInfo* info = engine_info(desk->playing.engine);
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < info->control_count; i++)
        hint_offer(&hint, info->controls[i].name);
    (void)FAIL(error, "unknown control '%s'%s", name,
               info->control_count ? hint_text(&hint) : "; this patch has none");
    return -1;
}

bool desk_move(Desk* desk, const char* control, double value, Error* error)
{
    const int index = desk_find_control(desk, control, error);
    return index >= 0 && live_set_control(desk->spec.live, (uint32_t)index, value, error);
}

static void ask(Desk* desk, char* assignment)
{
    free(desk->assignment);
    desk->assignment = assignment;
    desk->asked = true;
}

bool desk_set(Desk* desk, const char* name, const char* value, Error* error)
{
    const bool bare = desk->playing.patch->bare;
    const int index = desk_find_control(desk, name, error);
    const Tree given = {.text = value};
    if (index >= 0 && (!bare || patch_number(&given, name, &(double){0}, error))) {
        PatchControl control = engine_info(desk->playing.engine)->controls[index];
        return patch_control_put(&control, &given, error) &&
               live_set_control(desk->spec.live, (uint32_t)index, control.value, error);
    }
    if (!bare && !strchr(name, '.'))
        return false;
    char* assignment = NULL;
    if (asprintf(&assignment, "%s=%s", name, value) < 0)
        return FAIL_MEMORY(error);
    ask(desk, assignment);
    return true;
}

bool desk_learn(Desk* desk, const char* control, Error* error)
{
    const int index = desk_find_control(desk, control, error);
    if (index < 0 || !live_bind_control(desk->spec.live, (uint32_t)index, ENGINE_CC_NEXT, error))
        return false;
    snprintf(desk->learner, sizeof desk->learner, "%s", control);
    live_settle(desk->spec.live);
    return true;
}

void desk_reload(Desk* desk)
{
    ask(desk, NULL);
}

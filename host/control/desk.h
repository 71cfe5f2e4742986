/* The patch that is playing, as the prompt and OSC see it, and its rebuilding when it changes.
 * All of this is for the one thread that also calls live.h. */
#ifndef BASIN_CONTROL_DESK_H
#define BASIN_CONTROL_DESK_H

#include "control/voice.h"
#include "jack/live.h"
#include "scope/scope.h"

typedef struct Desk Desk;

typedef struct DeskSpec {
    Live* live;
    Scope* scope;          /* or NULL */
    EngineOptions options; /* those of the first engine */
    Voice voice;
} DeskSpec;

/* Owns the patch and the engine from now on, even if it fails. The engine is not playing yet. */
Desk* desk_new(const DeskSpec* spec, Patch* patch, Engine* engine, Error* error);

/* After live_close(). Abandons a build that is under way. */
void desk_free(Desk* desk);

/* Call it every 20 ms or so, once the engine is playing. It reloads a file that has been saved,
   takes a change a step further, and says what there is to say. */
void desk_update(Desk* desk);

/* Only says the engine's new warnings. */
void desk_warn(const Desk* desk);

/* Whether a change is on its way; whether that is one that desk_reload() or desk_set() asked for.
 */
bool desk_changing(const Desk* desk);
bool desk_owes_answer(const Desk* desk);

const Voice* desk_voice(const Desk* desk);

/* Valid until the next desk_update(). The engine has been told all that was asked of it. */
const Patch* desk_patch(const Desk* desk);
const Engine* desk_engine(const Desk* desk);

EngineWeight desk_weigh(const Desk* desk);

/* The name of the one control that differs at most in letter case, or else `typed`. */
const char* desk_spell(const Desk* desk, const char* typed);

/* The index of a control, or -1 and a message. */
int desk_find_control(const Desk* desk, const char* name, Error* error);

/* `value` is kept within the control's range. */
bool desk_move(Desk* desk, const char* control, double value, Error* error);

/* As --set does. A control moves at once; for anything else the patch is built anew. */
bool desk_set(Desk* desk, const char* name, const char* value, Error* error);

bool desk_learn(Desk* desk, const char* control, Error* error);
void desk_reload(Desk* desk);

#endif

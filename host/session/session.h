/* A patch that is being played: its controls, its rebuilding when it is edited, and who watches.
 *
 * A back end (backend.h) runs its cycles, front ends steer it through this header, and observers
 * (observer.h) hear from it. It knows no JACK, terminal or socket. Everything here is for one
 * ordinary thread. */
#ifndef BASIN_SESSION_SESSION_H
#define BASIN_SESSION_SESSION_H

#include "session/backend.h"
#include "session/capture.h"
#include "session/observer.h"
#include "session/supply.h"
#include "session/timing.h"

#define SESSION_ENDLESS UINT64_MAX

/* ---- Its life ---- */

/* Owns the patch and the engine from now on, even if it fails. The engine was built with `options`,
   which have `live`, and has not run yet. */
Session* session_new(const Backend* backend, Patch* patch, Engine* engine,
                     const EngineOptions* options, Error* error);

/* When the back end runs no more cycles, and before it is closed. Abandons a build. */
void session_free(Session* session);

/* Before the start the observer is prepared at once. Later, if it wants taps, the patch is built
   again for it, which cannot be heard. */
bool session_observe(Session* session, const Observer* observer, Error* error);

/* Takes off the observers that have this `data`. */
void session_unobserve(Session* session, const void* data);

/* Before the start. The outlet gets each event that the back end does, on the audio thread. */
void session_supply(Session* session, Supply supply);
void session_set_outlet(Session* session, EventWriter outlet);

/* Opens the ports. After `frames` the outputs fall silent. `capture` may be NULL. */
bool session_start(Session* session, uint64_t frames, const Capture* capture, Error* error);

/* Call it every 20 ms or so. It reloads a file that has been saved, takes a change a step further,
   and tells the observers what is new. */
void session_update(Session* session);

/* From the next cycle on, the outputs are silent and nothing is captured. That cycle ends the notes
   that were sent, and is waited for. */
void session_stop(Session* session);

/* After the last cycle: gives the warnings that are left. */
void session_flush(Session* session);

/* ---- Steering it. What fails leaves the patch playing as it was. ---- */

/* `value` is kept within the control's range. */
bool session_move(Session* session, const char* control, double value, Error* error);

/* As --set does. A control moves at once; for anything else the patch is built anew. */
bool session_set(Session* session, const char* name, const char* value, Error* error);

/* Moves the controls that the preset names. */
bool session_set_preset(Session* session, const char* name, Error* error);

/* Gives the control to the MIDI controller that moves next. */
bool session_learn(Session* session, const char* control, Error* error);

/* Reads the patch's files again. */
void session_reload(Session* session);

/* Changes over to this text, as if the patch's file held it; see patch_edit(). A mistake that only
   building finds goes to the observers. */
bool session_edit(Session* session, const char* text, Error* error);

/* Takes a patch, or NULL for the one that is playing, and changes over to it from time 0. Of the
   options it takes `outputs`, `channels`, `stereo` and `unheard`. */
void session_open(Session* session, Patch* patch, const EngineOptions* options);

/* A MIDI message, at the start of the next cycle. */
bool session_play_midi(Session* session, BasinMidi message, Error* error);

/* For a node with the extension `impose`: a character for each neuron, X for on. */
bool session_impose(Session* session, const char* node, const char* state, Error* error);

/* While it plays. The supply before it must last until session_is_settled(). */
bool session_replace_supply(Session* session, const Supply* supply, Error* error);

/* Writes the patch as it is playing; see save.h. */
bool session_save(Session* session, const char* path, Error* error);

/* ---- Asking it ---- */

/* What is written to this reaches every observer. */
const Log* session_log(const Session* session);

/* Valid until the next session_update(). The engine has been told all that was asked of it. */
const Patch* session_patch(const Session* session);
const EngineInfo* session_info(const Session* session);
const Engine* session_engine(Session* session);

/* Whether a change is on its way; whether it is one that was asked for. */
bool session_is_changing(const Session* session);
bool session_owes_answer(const Session* session);

/* Whether the audio thread has taken all that it was told. */
bool session_is_settled(const Session* session);

/* Whether all of its frames have been heard. */
bool session_is_done(const Session* session);

/* For how long its sound has been silent. This is only counted if it has a supply. */
double session_quiet_s(const Session* session);

/* The recent share of the period that a cycle takes. */
double session_load(const Session* session);

/* How many MIDI messages since the last call were malformed, and so ignored. */
uint32_t session_take_bad_midi(Session* session);

typedef struct SessionStats {
    const Timing* timing; /* without the cycles that were freewheeling */
    double period_us, played_s;
} SessionStats;

/* After the last cycle. */
SessionStats session_stats(const Session* session);

#endif

/* A view of a running engine, on the terminal. All of this is for one ordinary thread; what a tap
   leaves on the audio thread is real-time safe. A process has at most one scope. */
#ifndef BASIN_SCOPE_SCOPE_H
#define BASIN_SCOPE_SCOPE_H

#include "engine/engine.h"

typedef struct Scope Scope;
typedef struct ScopeTap ScopeTap;

typedef struct ScopeStatus {
    const char* title;
    double load; /* as a share of the period */
    uint32_t xruns;
} ScopeStatus;

/* Checks that standard output is a terminal that can draw, but does not take the screen yet.
   `node` and `xy` are as the user typed them, or NULL, and must outlive the scope. */
Scope* scope_open(const char* node, const char* xy, Error* error);

/* Gives the terminal back. Every engine that was tapped has stopped running. Accepts NULL. */
void scope_close(Scope* scope);

/* Before `engine` runs; it was built with `live`. An unknown `node` or `xy` is an error for the
   first engine, and for later ones another is chosen. All tapped engines run on one thread. */
ScopeTap* scope_tap_new(Scope* scope, Engine* engine, Error* error);

/* After its engine has stopped running. Accepts NULL. */
void scope_tap_free(ScopeTap* tap);

/* From now on this tap is drawn. The first call takes the screen. */
void scope_show(Scope* scope, ScopeTap* tap);

/* To be called at least every 20 ms. It keeps to its own frame rate. */
void scope_draw(Scope* scope, const ScopeStatus* status);

/* Shows a message above the prompt. It may have several lines. */
void scope_say(Scope* scope, const char* line);

/* Never blocks. Gives a line once Enter is pressed, valid until the next call, and otherwise NULL.
   Standard input is left alone unless it is a terminal. */
const char* scope_read_line(Scope* scope);

#endif

/* A view of a session, on the terminal. All of this is for the session's thread. A process has at
   most one scope. */
#ifndef BASIN_SCOPE_SCOPE_H
#define BASIN_SCOPE_SCOPE_H

#include "session/observer.h"

typedef struct Scope Scope;

typedef struct ScopeStatus {
    const char* title;
    double load; /* as a share of the period */
    uint32_t xruns;
} ScopeStatus;

/* Checks that standard output is a terminal that can draw, but does not take the screen yet.
   `node` and `xy` are as the user typed them, or NULL, and must outlive the scope. */
Scope* scope_open(const char* node, const char* xy, Error* error);

/* Gives the terminal back. It observes no session any more. Accepts NULL. */
void scope_close(Scope* scope);

/* For session_observe(). An unknown `node` or `xy` is an error for the first engine, and for later
   ones another is chosen. The scope takes the screen when the first engine plays. */
Observer scope_observer(Scope* scope);

/* To be called at least every 20 ms. It keeps to its own frame rate. */
void scope_draw(Scope* scope, const ScopeStatus* status);

/* Never blocks. Gives a line once Enter is pressed, valid until the next call, and otherwise NULL.
   Standard input is left alone unless it is a terminal. */
const char* scope_read_line(Scope* scope);

#endif

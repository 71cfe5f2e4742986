/* One version of a session's patch, with all that it needs to be played. */
#ifndef BASIN_SESSION_REVISION_H
#define BASIN_SESSION_REVISION_H

#include "session/backend.h"
#include "session/supply.h"
#include "session/taps.h"

/* A control as the observers last heard of it. */
typedef struct ToldControl {
    double value;
    int cc;
} ToldControl;

typedef struct Revision {
    Arena arena;
    Patch* patch;
    Engine* engine; /* NULL until it is built */
    Taps taps;
    void* ports;   /* the back end's */
    int* captured; /* for each channel of the capture: the output of its name, or -1 */
    SupplyRoutes supplied;
    bool* orphaned;    /* for each output: whether the next revision lacks it */
    ToldControl* told; /* for each control */
} Revision;

/* One from calloc(), that the audio thread does not know or has let go of. Accepts NULL. */
void revision_free(Revision* revision, const Backend* backend);

/* Once it has its engine. `former` is the one that it is to replace, or NULL. */
bool revision_follow(Revision* revision, const Revision* former, Error* error);

#endif

/* The frequency response of an engine, from its inputs to its first output.
 *
 * A spiking network is noisy and not quite linear, so it is measured with one steady sine at a
 * time, each from a reset. */
#ifndef BASIN_ANALYSIS_RESPONSE_H
#define BASIN_ANALYSIS_RESPONSE_H

#include "engine/engine.h"

enum { RESPONSE_MAX_POINTS = 256 };

typedef struct ResponsePoint {
    double hz, db, phase_deg;
} ResponsePoint;

typedef struct Response {
    /* Where the gain is 3 dB below the pass band's: the upper edge, unless it is a high-pass. NaN
       if there is no such place. */
    double cutoff_hz;
    ResponsePoint points[RESPONSE_MAX_POINTS];
    uint32_t count;
} Response;

/* `progress` is told the share done. If it gives false the measurement stops, as a failure. */
bool response_measure(Engine* engine, Response* response,
                      bool (*progress)(void* data, double share), void* data, Error* error);

#endif

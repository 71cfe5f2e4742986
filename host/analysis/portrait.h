/* Draws a flow. Each function adds one `plot` command, with its data, to a script. */
#ifndef BASIN_ANALYSIS_PORTRAIT_H
#define BASIN_ANALYSIS_PORTRAIT_H

#include "analysis/fixed.h"
#include "analysis/plot.h"

/* The slope of a single state. */
void portrait_flux(Plot* plot, const Field* field, const FixedPoints* found);

/* Trajectories and fixed points on two of the states; if there are no others, also arrows and
   nullclines. */
void portrait_states(Plot* plot, const Field* field, const FixedPoints* found, const size_t xy[2]);

/* A single state across, and upward `*input`, which is one of the field's inputs. */
void portrait_input(Plot* plot, const Field* field, double* input, double from, double to);

/* Ends a `plot` command with the rows of $points (x, y, kind), marked by kind. */
void portrait_mark(Plot* plot, double size);

#endif

/* What the analyses that look inside a node have in common. */
#ifndef BASIN_CLI_INSIDE_H
#define BASIN_CLI_INSIDE_H

#include "analysis/neurons.h"
#include "cli/analyze/analyze.h"

typedef struct Inside {
    const Options* options;
    Arena arena; /* freed afterwards */
    const Patch* patch;
    Engine* engine;
    const EngineNode* node;
    uint32_t index;        /* of the node */
    const void* extension; /* the one that was asked for */
} Inside;

/* Builds the operand, finds the node that --node names or else the first with the extension, and
   hands it to `analyze`. */
Status analyze_inside(const Options* options, const char* extension,
                      bool (*analyze)(Inside*, Error*), Error* error);

/* How many neurons to draw: --show, or `usual`, and at most all. */
uint32_t inside_shown(const Inside* inside, uint32_t neurons, uint32_t usual);

/* The node's inputs at time 0, or NULL. It runs the engine for a frame. */
const double* inside_inputs(Inside* inside, Error* error);

/* For --view: prints and draws that table of the extension `views`. */
bool inside_view(Inside* inside, Error* error);

/* Draw a table as its curves, or as a matrix with a scale around 0. */
bool view_draw_curves(const Options* options, const BasinView* view, const char* unit,
                      Error* error);
bool view_draw_matrix(const Options* options, const BasinView* view, Error* error);

#endif

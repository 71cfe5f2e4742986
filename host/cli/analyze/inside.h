/* What the analyses that look inside a node have in common. */
#ifndef BASIN_CLI_INSIDE_H
#define BASIN_CLI_INSIDE_H

#include "analysis/neurons.h"
#include "cli/analyze/analyze.h"
#include "cli/console.h"

typedef struct Inside {
    const Options* options;
    Arena arena; /* freed afterwards */
    const Patch* patch;
    Engine* engine;
    Inputs* inputs;
    double end_s; /* from --from and -d, or the inputs; 0 if neither says */

    /* The first node, with the extension that was asked for. Neurons may be those of several. */
    const EngineNode* node;
    uint32_t index;
    const void* extension;
    Group group;
    Progress progress;
} Inside;

/* Builds the operand, finds the nodes that --node names or else the first with the extension, and
   hands them to `analyze`. */
Status analyze_inside(const Options* options, const char* extension,
                      bool (*analyze)(Inside*, Error*), Error* error);

/* How many neurons to draw: --show, or `usual`, and at most all. */
uint32_t inside_shown(const Inside* inside, uint32_t usual);

/* A run of the engine on the inputs until then, with its progress shown. */
Watch inside_watch(Inside* inside, double end_s);

/* For JSON: each node's name, its first neuron and their number. */
json_t* inside_members(const Inside* inside);

/* Lines between the nodes' rows, and their names, where row k + 1 shows the neuron picks[k]. */
void inside_label_rows(const Inside* inside, Plot* plot, const uint32_t* picks, uint32_t shown);

/* The node's inputs at time 0, or NULL. It runs the engine for a frame. */
const double* inside_inputs(Inside* inside, Error* error);

/* For --view: prints and draws that table of the extension `views`. */
bool inside_view(Inside* inside, Error* error);

/* Draw a table as its curves, or as a matrix with a scale around 0. */
bool view_draw_curves(const Options* options, const BasinView* view, const char* unit,
                      Error* error);
bool view_draw_matrix(const Options* options, const BasinView* view, Error* error);

#endif

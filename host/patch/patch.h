/* A patch as the user described it, checked as far as is possible without its plugins.
 * Values stay trees, so that a later mistake can still be given its place. */
#ifndef BASIN_PATCH_H
#define BASIN_PATCH_H

#include "patch/tree.h"

enum {
    PATCH_FORMAT = 1,
    PATCH_MAX_BYTES = 4 << 20,
    PATCH_MAX_NODES = 4096,
    PATCH_MAX_PORTS = 1024, /* inputs, outputs or controls */
    PATCH_MAX_NAME = 63,
};

#define PATCH_GLIDE_S 0.02 /* unless a control says otherwise */
#define PATCH_MAX_GLIDE_S 60.0

typedef struct PatchControl {
    const char *name, *about, *unit;
    double value, min, max; /* a bound that is left out is infinite */
    double glide_s;         /* in which it covers 99% of a change */
    int cc;                 /* MIDI controller, or -1 */
} PatchControl;

typedef struct PatchNode {
    const char* name;
    const Tree* plugin;
    Tree* values; /* settings and inputs, by `key`, linked by `next` */
} PatchNode;

typedef struct PatchOutput {
    const char* name;
    const Tree* value;
    bool cv;
} PatchOutput;

typedef struct Patch {
    Arena arena;
    const char *origin, *about;
    const char* source; /* the text that it was read from; NULL for a bare plugin */
    size_t source_size;
    const Tree* root; /* of that text */
    const char* uri;  /* of its LV2 plugin, as typed; or NULL */
    bool bare;        /* a plugin alone: one node, whose outputs are the patch's */
    const char** inputs;
    PatchControl* controls;
    PatchNode* nodes;
    PatchOutput* outputs;
    uint32_t input_count, control_count, node_count, output_count;
} Patch;

/* Each gives a patch for patch_free(), or NULL. `origin` is the name that messages use. */
Patch* patch_read(const char* path, Error* error);
Patch* patch_parse(const char* origin, const char* bytes, size_t size, Error* error);
Patch* patch_bare(const char* plugin, const char* node_name, Error* error);
void patch_free(Patch* patch);

/* Gives a bare plugin the patch input `in`, and with `feed` connects the node's `in` to it. */
bool patch_add_input(Patch* patch, bool feed, Error* error);

/* Applies NAME=VALUE to a control, to node.name, or to a bare plugin's input or setting. */
bool patch_set(Patch* patch, const char* assignment, Error* error);

/* What a knob covers: the control's range. Where that is open, 0 to 1; or for a value outside
   that, from 0 to twice the value. */
void patch_control_span(const PatchControl* control, double* low, double* high);

const Tree* patch_node_value(const PatchNode* node, const char* key);

/* The number that `value` stands for: any expression without variables. `what` is for messages. */
bool patch_number(const Tree* value, const char* what, double* number, Error* error);

/* For the module's own files. */
Patch* patch_new(const char* origin, Error* error);
bool patch_node_put(Patch* patch, PatchNode* node, const Tree* value, Error* error);
bool patch_control_put(PatchControl* control, const Tree* value, Error* error);

#endif

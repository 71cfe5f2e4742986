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

/* What is valid, and may well be meant otherwise. */
typedef struct PatchWarning {
    const char* message;
    const struct PatchWarning* older;
} PatchWarning;

typedef struct Patch {
    Arena arena;
    const char *origin, *about;
    const char* source; /* the bytes that it was read from; NULL for a bare plugin */
    size_t source_size;
    const Tree* root; /* of that text */
    const char* uri;  /* of its LV2 plugin, as typed; or NULL */
    bool bare;        /* a plugin alone: one node, whose outputs are the patch's */
    const char** inputs;
    PatchControl* controls;
    PatchNode* nodes;
    PatchOutput* outputs;
    uint32_t input_count, control_count, node_count, output_count;
    const PatchWarning* warnings; /* an engine gives them as warnings */
    uint32_t warning_count;
    uint32_t turn; /* of the value that was set last */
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

/* Likewise, where messages should call it something other than --set. */
bool patch_set_as(Patch* patch, const char* label, const char* assignment, Error* error);

/* A new patch from the same text, or with `reread` from what its file holds now. What was set on
   the old one carries over, except where the file has changed that very value. */
Patch* patch_revise(const Patch* old, bool reread, Error* error);

/* If a build's error is about a node's value that was set, goes back to the text's, and says so. */
bool patch_drop_set(Patch* patch, const Error* error);

/* Whether a node's value was set from outside the patch's text. */
static inline bool patch_was_set(const Patch* patch, const Tree* value)
{
    return value->place.origin != patch->origin;
}

/* What a knob covers: the control's range. Where that is open, 0 to 1; or for a value outside
   that, from 0 to twice the value. */
void patch_control_span(const PatchControl* control, double* low, double* high);

/* Whether the file still holds the text that the patch was read from. */
bool patch_is_in_file(const Patch* patch, const char* path);

/* Also in another case, if only one node fits. */
PatchNode* patch_find_node(const Patch* patch, const char* name);

/* By the very spelling: only the plugin knows whether `a` and `A` are one input or two. */
const Tree* patch_node_value(const PatchNode* node, const char* key);

/* The number that `value` stands for: any expression without variables. `what` is for messages. */
bool patch_number(const Tree* value, const char* what, double* number, Error* error);

/* For the module's own files, and those that make a description by hand. */
const Tree* patch_written_control(const Patch* patch,
                                  const char* name); /* its value, in the text */
const Tree* patch_written_node(const Patch* patch, const char* name);
Patch* patch_new(const char* origin, Error* error);
bool patch_node_put(Patch* patch, PatchNode* node, const Tree* value, Error* error);
bool patch_move_plugin(Patch* patch, PatchNode* node, const char* folder, const char* file,
                       Error* error);
bool patch_control_put(PatchControl* control, const Tree* value, Error* error);

/* Each notes the warnings about a patch as it was read, or about one value, and is false if memory
   runs out. */
bool patch_lint(Patch* patch, Error* error);
bool patch_lint_value(Patch* patch, const Tree* value, Error* error);

/* Whether a comma in the value parts two numbers that may be meant as one; if so, `warning` says
 * it.
 */
bool patch_find_ambiguous_comma(const Tree* value, Error* warning);

#endif

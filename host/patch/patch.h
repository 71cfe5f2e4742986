/* A patch as the user described it, checked as far as is possible without its plugins.
 * Values stay trees, so that a later mistake can still be given its place. */
#ifndef BASIN_PATCH_H
#define BASIN_PATCH_H

#include "patch/tree.h"
#include "util/midi.h"

#include <basin/plugin.h>
#include <limits.h>

enum {
    PATCH_FORMAT = 1,
    PATCH_MAX_BYTES = 4 << 20,
    PATCH_MAX_NODES = 4096, /* with those of the patches that it includes, as are the bytes */
    PATCH_MAX_DEPTH = 16,   /* of patches in patches */
    PATCH_MAX_VOICES = 128,
    PATCH_MAX_PORTS = 1024, /* inputs, outputs, controls, lets, sends or presets */
    PATCH_MAX_NAME = 63,
};

#define PATCH_GLIDE_S 0.02 /* unless a control says otherwise */
#define PATCH_MAX_GLIDE_S 60.0

typedef struct PatchControl {
    const char *name, *about, *unit;
    double value, min, max; /* a bound that is left out is infinite */
    double glide_s;         /* in which it covers 99% of a change */
    int cc;                 /* MIDI controller, or CC_NRPN plus a parameter; or -1 */
    const char* label;      /* to be shown in place of the name, or NULL */
    const Tree* labels;     /* a list with a text for each step, or NULL */
    bool logarithmic;
    uint32_t steps;     /* values from `min` to `max`, or 0 for any */
    int index;          /* of its LV2 port, or -1 for the next that is free */
    bool was_set;       /* from outside the patch's text */
    BasinPortKind kind; /* of the bare plugin's input that it stands for */
    bool late;          /* without an index, its port comes after all others */
} PatchControl;

/* Each is named by its key: see patch_kind_key(). */
typedef enum NodeKind {
    NODE_PLUGIN,
    NODE_LV2,
    NODE_PATCH,
    SEND_NOTE,
    SEND_CC,
    SEND_BEND,
    SEND_OSC,
} NodeKind;

/* A node, or a send. */
typedef struct PatchNode {
    const char* name;
    NodeKind kind;
    const Tree* plugin;     /* the value of its kind's key */
    Tree* values;           /* settings and inputs, by `key`, linked by `next` */
    struct Patch* included; /* of a NODE_PATCH */
    bool by_path;           /* that was found from this patch's folder, and not in the catalog */
    const char* file;       /* or NULL: the library to load, in place of a search */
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
    const char* stored; /* those that its file had, which differ after patch_edit() */
    size_t stored_size;
    const Tree* root;                              /* of that text */
    const char *uri, *category, *author, *license; /* of its LV2 plugin, as typed; or NULL */
    bool bare; /* a plugin alone: one node, whose outputs are the patch's */
    const char** inputs;
    PatchControl* controls;
    PatchNode* nodes;
    PatchOutput* outputs;
    PatchNode* sends;
    uint32_t input_count, control_count, node_count, output_count, send_count;
    const Tree *lets, *presets;   /* maps, which may be empty */
    uint32_t voices;              /* or 0 */
    const PatchWarning* warnings; /* an engine gives them as warnings */
    uint32_t warning_count;
    uint32_t turn; /* of the value that was set last */
} Patch;

/* Each gives a patch for patch_free(), or NULL. `origin` is the name that messages use. */
Patch* patch_read(const char* path, Error* error);
Patch* patch_parse(const char* origin, const char* bytes, size_t size, Error* error);
Patch* patch_bare(const char* plugin, const char* node_name, Error* error);
void patch_free(Patch* patch);

/* Is told of each patch that is about to be included, by its node's full name and its likeliest
   path. Gives the path to read. */
typedef struct PatchLocator {
    const char* (*locate)(void* data, const char* node, const char* path);
    void* data;
} PatchLocator;

Patch* patch_read_with(const char* path, PatchLocator locator, Error* error);

/* Visits the nodes of a patch and of all that it includes, until `visit` gives false. A full name
   is such as tone.wander, and is only lent. */
typedef bool (*PatchVisitor)(void* data, Patch* owner, PatchNode* node, const char* full_name);
bool patch_visit_nodes(Patch* patch, PatchVisitor visit, void* data);

const char* patch_kind_key(NodeKind kind);

/* Gives a bare plugin the patch input `in`, and with `feed` connects the node's `in` to it. */
bool patch_add_input(Patch* patch, bool feed, Error* error);

/* Applies NAME=VALUE to a control, to node.name, or to a bare plugin's input or setting. */
bool patch_set(Patch* patch, const char* assignment, Error* error);

/* Likewise, where messages should call it something other than --set. */
bool patch_set_as(Patch* patch, const char* label, const char* assignment, Error* error);

/* Also in another case, if only one fits. It maps controls to their values. */
const Tree* patch_find_preset(const Patch* patch, const char* name, Place place, Error* error);
double patch_preset_value(const Patch* patch, const Tree* preset,
                          uint32_t control); /* or its own */
bool patch_set_preset(Patch* patch, const char* name, Place place, Error* error);

/* A new patch from the same text, or with `reread` from what its files hold now. What was set on
   the old one carries over, except where the file has changed that very value. */
Patch* patch_revise(const Patch* old, bool reread, Error* error);
Patch* patch_reread(const Patch* old, PatchLocator locator, Error* error);

/* Likewise, from a text that is not in the file. It may come from another machine, so it can name
   no plugin and no patch by a path that the old one does not. */
Patch* patch_edit(const Patch* old, const char* text, PatchLocator locator, Error* error);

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

/* Real-time safe. Where a knob at `share`, from 0 to 1, puts it; and the nearest value that it can
   have. */
double patch_control_at(const PatchControl* control, double share);
double patch_control_snap(const PatchControl* control, double value);

/* A control's `cc` as a patch has it: under the key "cc" or "nrpn", with that number. */
static inline const char* patch_knob_key(int cc)
{
    return cc >= CC_NRPN ? "nrpn" : "cc";
}

static inline int patch_knob_number(int cc)
{
    return cc >= CC_NRPN ? cc - CC_NRPN : cc;
}

/* Without bounds, a controller or the like. */
PatchControl patch_plain_control(const char* name);

/* Whether the file still holds what it did when the patch was read. */
bool patch_is_in_file(const Patch* patch, const char* path);

/* Also in another case, if only one node fits. */
PatchNode* patch_find_node(const Patch* patch, const char* name);

/* By the very spelling: only the plugin knows whether `a` and `A` are one input or two. */
const Tree* patch_node_value(const PatchNode* node, const char* key);

/* The number that `value` stands for: any expression without variables. `what` is for messages. */
bool patch_number(const Tree* value, const char* what, double* number, Error* error);
bool patch_whole_number(const Tree* value, const char* what, int least, int most, int* number,
                        Error* error);

/* For the module's own files, and those that make a description by hand. */
const Tree* patch_written_control(const Patch* patch,
                                  const char* name); /* its value, in the text */
const Tree* patch_written_node(const Patch* patch, const char* name);
Patch* patch_read_alone(const char* path, Error* error); /* without the patches that it includes */
Patch* patch_parse_alone(const char* origin, const char* bytes, size_t size, Error* error);
/* Takes a patch that is alone, or NULL. With `former`, they come from its texts and not from files.
 */
Patch* patch_include(Patch* patch, const Patch* former, PatchLocator locator, Error* error);
/* Where a NODE_PATCH is, or would best be put. Sets its `by_path`. */
void patch_find_included(const Patch* patch, PatchNode* node, char path[PATH_MAX]);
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

#include "engine/build/drive.h"

#include "util/text.h"
#include "util/typeset.h"

/* What an expression may read, before the nodes exist. */
typedef struct Sources {
    Names names;
    Interval* bounds;
    bool* guessed;
} Sources;

static const struct {
    const char* name;
    Interval bounds;
} built_in[] = {
    {"t", {0, HUGE_VAL}},    {"bpm", {20, 300}},         {"beat", {0, HUGE_VAL}},
    {"midi.note", {0, 127}}, {"midi.hz", {8.17, 12544}}, {"midi.velocity", {0, 1}},
    {"midi.gate", {0, 1}},   {"midi.bend", {-1, 1}},
};

static const Interval audio = {-1, 1};

static void add(Sources* sources, const char* name, Interval bounds, bool guessed)
{
    sources->bounds[sources->names.count] = bounds;
    sources->guessed[sources->names.count] = guessed;
    names_add(&sources->names, name, NULL);
}

/* Any name with a dot is taken for a node's output. */
static bool add_outputs(Sources* sources, Arena* arena, const Patch* patch, const char* text)
{
    for (size_t length = 0; *text; text += length ? length : 1) {
        length = text_name_length(text);
        if (!length || text[length] != '.')
            continue;
        const char* node = arena_text(arena, text, length);
        length += 1 + text_name_length(text + length + 1);
        const char* name = arena_text(arena, text, length);
        if (!node || !name)
            return false;
        if (patch_find_node(patch, node))
            add(sources, name, audio, true);
    }
    return true;
}

static bool list_sources(Sources* sources, Arena* arena, const Patch* patch, const char* text)
{
    const size_t most =
        patch->input_count + patch->control_count + strlen(text) / 2 + BASIN_COUNT(built_in);
    sources->bounds = ARENA_NEW(arena, Interval, most);
    sources->guessed = ARENA_NEW(arena, bool, most);
    if (!sources->bounds || !sources->guessed || !names_reserve(&sources->names, arena, most))
        return false;
    for (uint32_t i = 0; i < patch->input_count; i++)
        add(sources, patch->inputs[i], audio, true);
    for (uint32_t i = 0; i < patch->control_count; i++) {
        const PatchControl* control = &patch->controls[i];
        Interval span;
        patch_control_span(control, &span.low, &span.high);
        add(sources, control->name, span, !isfinite(control->max - control->min));
    }
    if (!add_outputs(sources, arena, patch, text))
        return false;
    for (uint32_t i = 0; i < BASIN_COUNT(built_in); i++)
        add(sources, built_in[i].name, built_in[i].bounds, false);
    names_sort(&sources->names);
    return true;
}

static BasinDrive bound_text(const Patch* patch, const char* typed)
{
    Arena arena = {0};
    Sources sources = {0};
    BasinExprError mistake;
    const char* text = typeset_plain(&arena, typed);
    BasinExpr* expr = text && list_sources(&sources, &arena, patch, text)
                          ? expr_compile_over(text, &sources.names, &mistake)
                          : NULL;
    BasinDrive drive = {.kind = BASIN_DRIVE_UNKNOWN};
    const Interval bounds = expr ? expr_bound(expr, sources.bounds) : (Interval){0, HUGE_VAL};
    if (expr && isfinite((float)bounds.low) && isfinite((float)bounds.high)) {
        drive = (BasinDrive){.kind = BASIN_DRIVE_BOUNDED, .low = bounds.low, .high = bounds.high};
        for (uint32_t i = 0; i < expr_reference_count(expr); i++)
            if (sources.guessed[expr_reference(expr, i)])
                drive.kind = BASIN_DRIVE_LIKELY;
    }
    expr_destroy(expr);
    arena_free(&arena);
    return drive;
}

/* The keys of such inputs have not been given their one spelling yet: see instances.c. */
static const Tree* find_value(const Node* node, const char* input)
{
    const BasinPlugin* plugin = node->built.plugin;
    const Tree* found = NULL;
    for (const Tree* value = node->source.values; value; value = value->next) {
        bool fits = text_alike(value->key, input);
        for (uint32_t i = 0; fits && i < plugin->setting_count; i++)
            fits = !text_equal(value->key, plugin->settings[i].name);
        if (fits && !text_equal(value->key, input) && plugin->names_input)
            fits = !plugin->names_input(node->built.settings, value->key);
        if (fits && (!found || value->turn >= found->turn))
            found = value;
    }
    return found;
}

BasinDrive drive_of(const Graph* graph, const EngineOptions* options, const Node* node,
                    const char* input)
{
    const Tree* value = find_value(node, input);
    BasinDrive drive = {.kind = BASIN_DRIVE_NONE};
    if (value)
        drive = bound_text(graph->patch, value->text);
    drive.playable = options->live && graph->patch->bare && drive.kind != BASIN_DRIVE_UNKNOWN &&
                     drive.low == drive.high;
    return drive;
}

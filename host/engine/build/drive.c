#include "engine/build/drive.h"

#include "engine/build/steps.h"
#include "util/text.h"
#include "util/typeset.h"

/* What an expression may read, before the nodes exist. */
typedef struct Sources {
    Names names;
    Interval* bounds;
    double* firsts;
    bool* guessed;
    Alias** aliases;
} Sources;

static const BasinDrive audio = {.kind = BASIN_DRIVE_LIKELY, .low = -1, .high = 1};

static void put(const Sources* sources, uint32_t index, BasinDrive drive)
{
    const bool known = drive.kind != BASIN_DRIVE_UNKNOWN;
    sources->bounds[index] =
        known ? (Interval){drive.low, drive.high} : (Interval){-HUGE_VAL, HUGE_VAL};
    sources->firsts[index] = drive.first;
    sources->guessed[index] = drive.kind == BASIN_DRIVE_LIKELY;
}

static void add(Sources* sources, const char* name, BasinDrive drive)
{
    put(sources, sources->names.count, drive);
    names_add(&sources->names, name, NULL);
}

/* Any name with a dot that starts as a node's is taken for an output. */
static bool add_outputs(Sources* sources, Arena* arena, const Patch* patch, const char* text)
{
    for (size_t length = 0; *text; text += length ? length : 1) {
        length = text_name_length(text);
        if (!length || text[length] != '.')
            continue;
        const char* node = arena_text(arena, text, length);
        while (text[length] == '.')
            length += 1 + text_name_length(text + length + 1);
        const char* name = arena_text(arena, text, length);
        if (!node || !name)
            return false;
        if (patch_find_node(patch, node))
            add(sources, name, audio);
    }
    return true;
}

static BasinDrive drive_of_control(const PatchControl* control)
{
    BasinDrive drive = {.kind = isfinite(control->max - control->min) ? BASIN_DRIVE_BOUNDED
                                                                      : BASIN_DRIVE_LIKELY,
                        .first = control->value};
    patch_control_span(control, &drive.low, &drive.high);
    return drive;
}

static bool list_sources(Sources* sources, Arena* arena, const Scope* scope, const char* text)
{
    const Patch* patch = scope->patch;
    const size_t most = patch->input_count + patch->control_count + scope->alias_count +
                        strlen(text) / 2 + BUILT_IN_VARIABLES;
    sources->bounds = ARENA_NEW(arena, Interval, most);
    sources->firsts = ARENA_NEW(arena, double, most);
    sources->guessed = ARENA_NEW(arena, bool, most);
    sources->aliases = ARENA_NEW(arena, Alias*, most);
    if (!sources->bounds || !sources->firsts || !sources->guessed || !sources->aliases ||
        !names_reserve(&sources->names, arena, most))
        return false;
    for (uint32_t i = 0; !scope->included && i < patch->input_count; i++)
        add(sources, patch->inputs[i], audio);
    for (uint32_t i = 0; !scope->included && i < patch->control_count; i++)
        add(sources, patch->controls[i].name, drive_of_control(&patch->controls[i]));
    for (uint32_t i = 0; i < scope->alias_count; i++) {
        sources->aliases[sources->names.count] = &scope->aliases[i];
        add(sources, scope->aliases[i].name, audio);
    }
    if (!add_outputs(sources, arena, patch, text))
        return false;
    for (const BuiltInVariable* v = built_in_variables; v < built_in_variables + BUILT_IN_VARIABLES;
         v++)
        add(sources, v->name,
            (BasinDrive){.kind = BASIN_DRIVE_BOUNDED,
                         .low = v->bounds.low,
                         .high = v->bounds.high,
                         .first = v->first});
    names_sort(&sources->names);
    return true;
}

static BasinDrive bound_text(const Scope* scope, const char* typed, int chain);

static BasinDrive keep_to_control(BasinDrive drive, const PatchControl* control)
{
    const double first = patch_control_snap(control, drive.first);
    if (drive.kind == BASIN_DRIVE_UNKNOWN)
        drive = drive_of_control(control);
    drive.low = patch_control_snap(control, drive.low);
    drive.high = patch_control_snap(control, drive.high);
    drive.first = first;
    return drive;
}

/* One that is defined by itself is unknown, until it is refused. */
static BasinDrive bound_alias(Alias* alias, int chain)
{
    if (alias->sum)
        return audio;
    if (!alias->value)
        return (BasinDrive){.kind = BASIN_DRIVE_BOUNDED,
                            .low = alias->number,
                            .high = alias->number,
                            .first = alias->number};
    if (!alias->bounded && chain < SCOPE_MAX_CHAIN) {
        alias->bounded = true;
        const BasinDrive drive = bound_text(alias->scope, alias->value->text, chain + 1);
        alias->drive = alias->control ? keep_to_control(drive, alias->control) : drive;
    }
    return alias->drive;
}

static BasinDrive bound_expr(const Sources* sources, const BasinExpr* expr, int chain)
{
    BasinDrive drive = {.kind = BASIN_DRIVE_BOUNDED};
    for (uint32_t i = 0; i < expr_reference_count(expr); i++) {
        const uint32_t name = expr_reference(expr, i);
        if (sources->aliases[name])
            put(sources, name, bound_alias(sources->aliases[name], chain));
        if (sources->guessed[name])
            drive.kind = BASIN_DRIVE_LIKELY;
    }
    const Interval bounds = expr_bound(expr, sources->bounds);
    const double first = expr_evaluate(expr, sources->firsts);
    drive.first = isfinite((float)first) ? first : 0;
    if (!isfinite((float)bounds.low) || !isfinite((float)bounds.high))
        return (BasinDrive){.kind = BASIN_DRIVE_UNKNOWN, .first = drive.first};
    drive.low = bounds.low;
    drive.high = bounds.high;
    return drive;
}

static BasinDrive bound_text(const Scope* scope, const char* typed, int chain)
{
    Arena arena = {0};
    Sources sources = {0};
    BasinExprError mistake;
    const char* text = typeset_plain(&arena, typed);
    BasinExpr* expr = text && list_sources(&sources, &arena, scope, text)
                          ? expr_compile_over(text, &sources.names, &mistake)
                          : NULL;
    const BasinDrive drive =
        expr ? bound_expr(&sources, expr, chain) : (BasinDrive){.kind = BASIN_DRIVE_UNKNOWN};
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

BasinDrive drive_of(const EngineOptions* options, const Node* node, const char* input)
{
    const Tree* value = find_value(node, input);
    BasinDrive drive = {.kind = BASIN_DRIVE_NONE};
    if (value)
        drive = bound_text(node->scope, value->text, 0);
    drive.playable = options->live && node->scope->patch->bare &&
                     drive.kind != BASIN_DRIVE_UNKNOWN && drive.low == drive.high;
    return drive;
}

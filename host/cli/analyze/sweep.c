#include "cli/analyze/sweep.h"

#include "cli/console.h"
#include "util/hint.h"
#include "util/text.h"

#include <float.h>
#include <stdlib.h>

const char* sweeps_state_name(const Sweeps* sweeps, size_t state)
{
    const char* const* names = ((const BasinFlow*)sweeps->inside->extension)->names;
    const char* name = names && names[state]
                           ? names[state]
                           : arena_format(&sweeps->inside->arena, "%zu", state + 1);
    return name ? name : "?";
}

static bool read_state(Sweeps* sweeps, const char* text, size_t length, size_t* state, Error* error)
{
    char name[PATCH_MAX_NAME + 1], *end = NULL;
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    const size_t number = strtoul(name, &end, 10);
    Hint hint = hint_for(name);
    for (*state = 0; *state < sweeps->field.states; ++*state) {
        const char* known = sweeps_state_name(sweeps, *state);
        if (text_equal(known, name) || (!*end && number == *state + 1))
            return true;
        hint_offer(&hint, known);
    }
    return FAIL(error, "--xy: '%s' is not a state's name or a number from 1 to %zu%s", name,
                sweeps->field.states, hint_text(&hint));
}

static bool read_xy(Sweeps* sweeps, const char* text, Error* error)
{
    sweeps->xy[1] = sweeps->field.states > 1;
    if (!text)
        return true;
    const char* comma = strchr(text, ',');
    if (comma && !(read_state(sweeps, text, (size_t)(comma - text), &sweeps->xy[0], error) &&
                   read_state(sweeps, comma + 1, strlen(comma + 1), &sweeps->xy[1], error)))
        return false;
    return (comma && sweeps->xy[0] != sweeps->xy[1]) ||
           FAIL(error, "--xy takes two different states, such as 1,2, not '%s'", text);
}

/* Gives what follows the number, or NULL. */
static const char* read_signed(const char* text, double* value)
{
    const bool negative = *text == '-';
    text += negative || *text == '+';
    const size_t length = text_read_number(text, value);
    *value = negative ? -*value : *value;
    return length ? text + length : NULL;
}

/* A patch's control comes before an input of the same name. */
static int find_input(const Sweeps* sweeps, const char* name)
{
    const EngineNode* node = sweeps->inside->node;
    const Patch* patch = sweeps->rebuilt.patch;
    for (uint32_t i = 0; i < patch->control_count; i++)
        if (text_equal(patch->controls[i].name, name))
            return -1;
    const size_t length = strlen(node->name);
    if (strncmp(name, node->name, length) == 0 && name[length] == '.')
        name += length + 1;
    for (uint32_t i = 0; i < node->ports->input_count; i++)
        if (text_equal(node->ports->inputs[i].name, name))
            return (int)i;
    return -1;
}

static bool read_sweep(Sweeps* sweeps, const char* text, Sweep* sweep, Error* error)
{
    const char* equals = strchr(text, '=');
    double a = 0, b = 0;
    const char* rest = equals && equals > text ? read_signed(equals + 1, &a) : NULL;
    rest = rest && *rest == ':' ? read_signed(rest + 1, &b) : NULL;
    if (!rest || *rest || !isfinite(b - a) || a == b)
        return FAIL(error, "--sweep takes NAME=FROM:TO with two different numbers, not '%s'", text);
    const char* name = arena_text(&sweeps->inside->arena, text, (size_t)(equals - text));
    if (!name)
        return FAIL_MEMORY(error);
    *sweep = (Sweep){name, fmin(a, b), fmax(a, b), find_input(sweeps, name), (double)NAN};
    if (sweep->input < 0)
        return true;
    const BasinPort* port = &sweeps->inside->node->ports->inputs[sweep->input];
    return (basin_clamp(port, a) == a && basin_clamp(port, b) == b) ||
           FAIL(error, "--sweep %s: '%s' only goes from %g to %g", text, name,
                basin_clamp(port, -DBL_MAX), basin_clamp(port, DBL_MAX));
}

bool sweeps_open(Sweeps* sweeps, Inside* inside, Error* error)
{
    const Options* options = inside->options;
    *sweeps = (Sweeps){.inside = inside, .count = options->sweeps.count};
    if (sweeps->count > 2)
        return FAIL(error, "--sweep may be given twice at most");
    const double* inputs = inside_inputs(inside, error);
    if (!inputs)
        return false;
    const size_t count = inside->node->ports->input_count;
    Field* field = &sweeps->field;
    field->flow = inside->extension;
    field->instance = inside->node->instance;
    field->inputs = ARENA_NEW(&inside->arena, double, count);
    if (!field->inputs)
        return FAIL_MEMORY(error);
    memcpy(field->inputs, inputs, count * sizeof *inputs);
    if (!field_measure(field, error) || !read_xy(sweeps, options->xy, error) ||
        !target_describe(&sweeps->rebuilt, options, TARGET_WITHOUT_INPUT, error))
        return false;
    if (field_caveat(field))
        console_say("warning: %s", field_caveat(field));
    for (size_t k = 0; k < sweeps->count; k++)
        if (!read_sweep(sweeps, options->sweeps.items[k], &sweeps->axes[k], error))
            return false;
    const Sweep *a = &sweeps->axes[0], *b = &sweeps->axes[1];
    return sweeps->count < 2 ||
           !(text_equal(a->name, b->name) || (a->input >= 0 && a->input == b->input)) ||
           FAIL(error, "--sweep names '%s' twice", a->name);
}

void sweeps_close(Sweeps* sweeps)
{
    target_close(&sweeps->rebuilt);
}

static bool rebuild(Sweeps* sweeps, Error* error)
{
    Inside* inside = sweeps->inside;
    Target* target = &sweeps->rebuilt;
    target_close(target);
    /* Neurons take long to build, and the ideal flow does not depend on them. */
    if (!target_describe(target, inside->options, TARGET_WITHOUT_INPUT, error) ||
        !target_make_ideal(target, &(uint32_t){0}, error))
        return false;
    for (const Sweep* sweep = sweeps->axes; sweep < sweeps->axes + sweeps->count; sweep++) {
        if (sweep->input >= 0)
            continue;
        const char* assignment =
            arena_format(&inside->arena, "%s=%.15g", sweep->name, sweep->value);
        if (!(assignment || FAIL_MEMORY(error)) || !patch_set(target->patch, assignment, error))
            return false;
    }
    const EngineOptions options = {.rate_hz = engine_info(inside->engine)->rate_hz,
                                   .seed = inside->options->seed,
                                   .inspected = true};
    target->engine = engine_new(target->patch, &options, error);
    if (!target->engine || !watch_run(&(Watch){.engine = target->engine, .frames = 1}, error))
        return false;
    const EngineNode* node = engine_node(target->engine, inside->index);
    Field* field = &sweeps->field;
    field->flow = node_extension(node, BASIN_EXTENSION_FLOW);
    field->instance = node->instance;
    if (!field->flow || field->flow->dimensions != field->states ||
        node->ports->input_count != inside->node->ports->input_count)
        return FAIL(error, "--sweep must not change the number of states or inputs");
    engine_node_inputs(target->engine, inside->index, field->inputs);
    return true;
}

bool sweeps_move(Sweeps* sweeps, const double* values, Error* error)
{
    bool stale = false;
    for (size_t k = 0; k < sweeps->count; k++) {
        stale |= sweeps->axes[k].input < 0 && sweeps->axes[k].value != values[k];
        sweeps->axes[k].value = values[k];
    }
    if (stale && !rebuild(sweeps, error)) {
        /* The value went in as an assignment, but the user wrote a sweep. */
        const Error cause = *error;
        const bool assigned = strncmp(cause.message, "--set ", 6) == 0;
        return FAIL(error, "--sweep%s%s", assigned ? " " : ": ",
                    cause.message + (assigned ? 6 : 0));
    }
    for (size_t k = 0; k < sweeps->count; k++)
        if (sweeps->axes[k].input >= 0)
            sweeps->field.inputs[sweeps->axes[k].input] = values[k];
    return field_measure(&sweeps->field, error);
}

static void find_box(const Field* field, size_t state, bool far, double box[2])
{
    const double middle = field->low[state] + field->width[state] / 2;
    const double half = (far ? fixed_far_width(field, state) : field->width[state]) / 2;
    box[0] = middle - half;
    box[1] = middle + half;
}

json_t* json_box(const Field* field, bool far)
{
    double box[FIELD_MAX_STATES][2];
    for (size_t i = 0; i < field->states; i++)
        find_box(field, i, far, box[i]);
    return json_table(box[0], field->states, 2);
}

void sweeps_print_box(const Sweeps* sweeps)
{
    enum { PRINTED = 6 };
    const Field* field = &sweeps->field;
    for (int far = 0; far < 2; far++) {
        fputs(far ? "and thinly " : "searched the box ", stdout);
        for (size_t i = 0; i < field->states && i < PRINTED; i++) {
            double box[2];
            find_box(field, i, far, box);
            printf("%s%s from %.4g to %.4g", i ? ", " : "", sweeps_state_name(sweeps, i), box[0],
                   box[1]);
        }
        puts(field->states > PRINTED ? " ..." : "");
    }
}

json_t* json_fixed_points(const FixedPoints* found, size_t states)
{
    json_t* list = json_array();
    for (const FixedPoint* point = found->points; point < found->points + found->count; point++)
        if (json_array_append_new(list, json_pack("{s:o, s:s, s:o}", "state",
                                                  json_measures(point->state, states, 1), "kind",
                                                  fixed_kind_names[point->kind], "eigenvalues",
                                                  json_table(point->eigenvalues, states, 2)))) {
            json_decref(list);
            return NULL;
        }
    return list;
}

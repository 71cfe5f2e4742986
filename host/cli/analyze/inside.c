#include "cli/analyze/inside.h"

#include "cli/feed.h"
#include "util/hint.h"
#include "util/text.h"

static bool lacks(const EngineNode* node, const char* extension, Error* error)
{
    const char* why = "";
    for (uint32_t i = 0; i < node->plugin->setting_count; i++)
        if (text_equal(node->plugin->settings[i].name, "model") &&
            text_equal(node->settings[i].text, "ideal"))
            why = ": with model=ideal it has no neurons";
    return FAIL(error, "'%s' offers no %s%s", node->name, extension, why);
}

/* 0 for an extension that is not about neurons. */
static uint32_t neurons_of(const void* table, const char* extension)
{
    return text_equal(extension, BASIN_EXTENSION_ACTIVITY)  ? ((const BasinActivity*)table)->neurons
           : text_equal(extension, BASIN_EXTENSION_TUNING)  ? ((const BasinTuning*)table)->neurons
           : text_equal(extension, BASIN_EXTENSION_WEIGHTS) ? ((const BasinWeights*)table)->neurons
                                                            : 0;
}

static bool add_member(Inside* inside, uint32_t index, const char* extension, Error* error)
{
    Group* group = &inside->group;
    const EngineNode* node = engine_node(inside->engine, index);
    const void* table = node_extension(node, extension);
    if (!table)
        return lacks(node, extension, error);
    const uint32_t neurons = neurons_of(table, extension);
    for (uint32_t i = 0; i < group->count; i++)
        if (!neurons || group->members[i].index == index)
            return neurons ? FAIL(error, "--node: '%s' is named twice", node->name)
                           : FAIL(error, "--node: this shows one node at a time");
    if (!group->count) {
        inside->node = node;
        inside->index = index;
        inside->extension = table;
    }
    group->members[group->count++] = (Member){node, index, group->neurons, neurons};
    group->neurons += neurons;
    return true;
}

static bool add_named(Inside* inside, const char* name, const char* extension, Error* error)
{
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < engine_info(inside->engine)->node_count; i++) {
        if (text_equal(name, engine_node(inside->engine, i)->name))
            return add_member(inside, i, extension, error);
        hint_offer(&hint, engine_node(inside->engine, i)->name);
    }
    return FAIL(error, "--node: unknown node '%s'%s", name, hint_text(&hint));
}

static bool find_nodes(Inside* inside, const char* extension, Error* error)
{
    const uint32_t count = engine_info(inside->engine)->node_count;
    const char* wanted = inside->options->node;
    const bool all =
        wanted && text_equal(wanted, "all") && !engine_find_node(inside->engine, "all");
    char* rest = arena_format(&inside->arena, "%s", wanted ? wanted : "");
    inside->group.members = ARENA_NEW(&inside->arena, Member, count);
    if (!rest || !inside->group.members)
        return FAIL_MEMORY(error);
    while (wanted && !all && rest)
        if (!add_named(inside, strsep(&rest, ","), extension, error))
            return false;
        else if (rest)
            rest += strspn(rest, " ");
    for (uint32_t i = 0; i < count && (all || !inside->group.count); i++)
        if ((count == 1 || node_extension(engine_node(inside->engine, i), extension)) &&
            !add_member(inside, i, extension, error))
            return false;
    return inside->group.count ||
           FAIL(error, "no node of %s offers %s", inside->options->operand, extension);
}

static bool open_target(Target* target, Inside* inside, Error* error)
{
    Options whole = *inside->options;
    whole.duration_s += whole.duration_s > 0 ? whole.from_s : 0;
    inside->end_s = whole.duration_s;
    if (!whole.inputs.count)
        return target_open(target, &whole, TARGET_WITHOUT_INPUT, error);
    if (!target_describe(target, &whole,
                         feed_has_sound(&whole) ? TARGET_WITH_INPUT : TARGET_WITHOUT_INPUT,
                         error) ||
        !feed_build(inside->inputs, target, &whole, (double)whole.rate_hz, whole.plot, error))
        return false;
    if (inside->inputs->frames == SOURCE_UNKNOWN_LENGTH)
        return FAIL(error, "the input does not say how long it is; give -d SECONDS");
    inside->end_s = (double)inside->inputs->frames / inside->inputs->rate_hz;
    return inside->end_s > whole.from_s ||
           FAIL(error, "the input ends after %g s, so nothing is left from %g s on", inside->end_s,
                whole.from_s);
}

Status analyze_inside(const Options* options, const char* extension,
                      bool (*analyze)(Inside*, Error*), Error* error)
{
    const Status status = analyze_check(options, error);
    if (status)
        return status;
    Target target = {.options.inspected =
                         text_equal(extension, BASIN_EXTENSION_FLOW) && !options->neural};
    Inputs inputs = {0};
    Inside inside = {.options = options, .inputs = &inputs, .progress.what = "running"};
    bool ok = open_target(&target, &inside, error);
    inside.patch = target.patch;
    inside.engine = target.engine;
    ok = ok && find_nodes(&inside, extension, error) && analyze(&inside, error);
    if (ok) {
        console_warn(target.engine);
        feed_warn(&inputs);
    }
    arena_free(&inside.arena);
    inputs_close(&inputs);
    target_close(&target);
    return status_of(ok);
}

uint32_t inside_shown(const Inside* inside, uint32_t usual)
{
    const uint32_t wanted = inside->options->show ? (uint32_t)inside->options->show : usual;
    return wanted < inside->group.neurons ? wanted : inside->group.neurons;
}

Watch inside_watch(Inside* inside, double end_s)
{
    return (Watch){
        .engine = inside->engine,
        .inputs = inside->options->inputs.count ? inside->inputs : NULL,
        .frames = (uint64_t)fmax(1, round(end_s * engine_info(inside->engine)->rate_hz)),
        .progress = console_progress,
        .progress_data = &inside->progress,
    };
}

json_t* inside_members(const Inside* inside)
{
    json_t* list = json_array();
    for (uint32_t i = 0; list && i < inside->group.count; i++) {
        const Member member = inside->group.members[i];
        json_array_append_new(list, json_pack("{s:s, s:I, s:I}", "name", member.node->name, "first",
                                              (json_int_t)member.first, "neurons",
                                              (json_int_t)member.neurons));
    }
    return list;
}

void inside_label_rows(const Inside* inside, Plot* plot, const uint32_t* picks, uint32_t shown)
{
    const Group* group = &inside->group;
    for (uint32_t i = 0, row = 0; group->count > 1 && i < group->count; i++) {
        const uint32_t from = row;
        while (row < shown && picks[row] < group->members[i].first + group->members[i].neurons)
            row++;
        plot_text(plot, i ? "set ytics add (" : "set ytics scale 0 (", group->members[i].node->name,
                  "");
        plot_script(plot,
                    " %g)\nset arrow from graph 0, first %g to graph 1, first %g nohead front lc "
                    "'gray50'\n",
                    (from + row + 1) / 2.0, row + 0.5, row + 0.5);
    }
}

const double* inside_inputs(Inside* inside, Error* error)
{
    double* inputs = ARENA_NEW(&inside->arena, double, inside->node->ports->input_count);
    if (!(inputs || FAIL_MEMORY(error)) ||
        !watch_run(&(Watch){.engine = inside->engine, .frames = 1}, error))
        return NULL;
    engine_node_inputs(inside->engine, inside->index, inputs);
    return inputs;
}

#include "cli/analyze/inside.h"

#include "cli/console.h"
#include "cli/target.h"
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

static bool find_node(Inside* inside, const char* extension, Error* error)
{
    const uint32_t count = engine_info(inside->engine)->node_count;
    const char* wanted = inside->options->node;
    Hint hint = hint_for(wanted ? wanted : "");
    for (inside->index = 0; inside->index < count; inside->index++) {
        inside->node = engine_node(inside->engine, inside->index);
        hint_offer(&hint, inside->node->name);
        if (wanted && !text_equal(wanted, inside->node->name))
            continue;
        inside->extension = node_extension(inside->node, extension);
        if (inside->extension)
            return true;
        if (wanted || count == 1)
            return lacks(inside->node, extension, error);
    }
    return wanted ? FAIL(error, "--node: unknown node '%s'%s", wanted, hint_text(&hint))
                  : FAIL(error, "no node of %s offers %s", inside->options->operand, extension);
}

Status analyze_inside(const Options* options, const char* extension,
                      bool (*analyze)(Inside*, Error*), Error* error)
{
    const Status status = analyze_check(options, error);
    if (status)
        return status;
    Target target = {.options.inspected =
                         text_equal(extension, BASIN_EXTENSION_FLOW) && !options->neural};
    bool ok = target_open(&target, options, TARGET_WITHOUT_INPUT, error);
    Inside inside = {.options = options, .patch = target.patch, .engine = target.engine};
    ok = ok && find_node(&inside, extension, error) && analyze(&inside, error);
    if (ok)
        console_warn(target.engine);
    arena_free(&inside.arena);
    target_close(&target);
    return status_of(ok);
}

uint32_t inside_shown(const Inside* inside, uint32_t neurons, uint32_t usual)
{
    const uint32_t wanted = inside->options->show ? (uint32_t)inside->options->show : usual;
    return wanted < neurons ? wanted : neurons;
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

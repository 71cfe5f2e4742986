/* Makes an engine's controls: the patch's own, or those that stand for a bare plugin's inputs. */
#include "engine/graph.h"

#include "util/text.h"

/* Only an input that stands still, at a value that it allows, can become a control. */
static bool as_control(const Engine* engine, const BasinPort* port, PatchControl* control)
{
    const Patch* patch = engine->patch;
    const bool bounded = port->min < port->max;
    *control = (PatchControl){
        .name = port->name,
        .about = port->help ? port->help : "",
        .unit = port->unit ? port->unit : "",
        .value = port->fallback,
        .min = bounded ? port->min : -HUGE_VAL,
        .max = bounded ? port->max : HUGE_VAL,
        .glide_s = PATCH_GLIDE_S,
        .cc = ENGINE_CC_NONE,
    };
    const Tree* value = patch_node_value(engine->nodes->source, port->name);
    BasinExprError mistake;
    return !(patch->input_count && text_equal(port->name, patch->inputs[0])) &&
           (!value || expr_constant(value->text, &control->value, &mistake)) &&
           basin_clamp(port, control->value) == control->value;
}

static bool expose_inputs(Engine* engine)
{
    const BasinPorts* ports = engine->nodes[0].built.ports;
    PatchControl* controls = ARENA_NEW(&engine->arena, PatchControl, ports->input_count);
    engine->info.controls = controls;
    for (uint32_t i = 0; controls && i < ports->input_count; i++)
        engine->info.control_count +=
            as_control(engine, &ports->inputs[i], &controls[engine->info.control_count]);
    return controls != NULL;
}

bool graph_make_controls(Engine* engine, Error* error)
{
    EngineInfo* info = &engine->info;
    info->controls = engine->patch->controls;
    info->control_count = engine->patch->control_count;
    if (engine->live && engine->patch->bare && !expose_inputs(engine))
        return FAIL_MEMORY(error);
    engine->controls = ARENA_NEW(&engine->arena, Control, info->control_count);
    if (!engine->controls)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < info->control_count; i++) {
        Control* control = &engine->controls[i];
        control->source = &info->controls[i];
        control->target = control->source->value;
        control->cc = control->source->cc;
        glide_init(&control->glide, control->source->value, control->source->glide_s,
                   info->rate_hz);
        info->reads_midi |= control->source->cc != ENGINE_CC_NONE;
    }
    return true;
}

int engine_find_control(const Engine* engine, const char* name)
{
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        if (text_equal(engine->info.controls[i].name, name))
            return (int)i;
    return -1;
}

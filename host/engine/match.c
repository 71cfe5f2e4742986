/* Plans a takeover: finds what each part of an engine was in the one before. */
#include "engine/takeover.h"

#include "engine/graph.h"
#include "util/text.h"

static bool same_value(const BasinSetting* setting, const BasinValue* a, const BasinValue* b)
{
    if (a->present != b->present || a->number != b->number || a->count != b->count)
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (a->list[i] != b->list[i])
            return false;
    return setting->type != BASIN_TEXT || text_equal(a->text, b->text);
}

Node* graph_find_former(const Engine* former, const Node* node)
{
    const BasinPlugin* plugin = node->built.plugin;
    const PatchNode* source = patch_find_node(former->patch, node->built.name);
    if (!source || !text_equal(source->name, node->built.name))
        return NULL;
    Node* old = &former->nodes[source - former->patch->nodes];
    bool same = old->library.handle == node->library.handle;
    for (uint32_t i = 0; same && i < plugin->setting_count; i++)
        same = same_value(&plugin->settings[i], &node->built.settings[i], &old->built.settings[i]);
    return same ? old : NULL;
}

static void match_control(Control* control, const Engine* former)
{
    const int index = engine_find_control(former, control->source->name);
    control->former = index < 0 ? NULL : &former->controls[index];
}

/* Whether a variable will have the same values in both engines, given that its name is the same. */
static bool same_variable(const Engine* engine, const Node* reader, const Variable* now,
                          const Variable* before)
{
    if (now->kind != before->kind)
        return false;
    if (now->kind == VARIABLE_NODE_OUTPUT) {
        const Node* node = &engine->nodes[now->index];
        return node->follows || node->stage == reader->stage;
    }
    if (now->kind != VARIABLE_CONTROL)
        return true;
    const PatchControl* a = &engine->info.controls[now->index];
    const PatchControl* b = &engine->former->info.controls[before->index];
    return a->value == b->value && a->min == b->min && a->max == b->max && a->glide_s == b->glide_s;
}

static bool same_expressions(const Node* node)
{
    for (uint32_t i = 0; i < node->built.ports->input_count; i++)
        if (!text_equal(node->links[i].text, node->former->links[i].text))
            return false;
    return true;
}

static bool same_inputs(const Engine* engine, const Node* node)
{
    if (!same_expressions(node))
        return false;
    for (uint32_t i = 0; i < node->built.ports->input_count; i++) {
        const Link *link = &node->links[i], *old = &node->former->links[i];
        if (link_reference_count(link) != link_reference_count(old))
            return false;
        for (uint32_t k = 0; k < link_reference_count(link); k++)
            if (!same_variable(engine, node, link_variable(engine, link, k),
                               link_variable(engine->former, old, k)))
                return false;
    }
    return true;
}

/* A stage that would only repeat the former's work can leave it at that: a small edit of a heavy
   patch then costs little more than the patch. */
static bool same_stage(const Engine* engine, const Stage* stage)
{
    if (!stage->nodes[0]->former)
        return false;
    const Stage* old = &engine->former->stages[stage->nodes[0]->former->stage];
    bool same = old->node_count == stage->node_count && old->copies == stage->copies;
    for (uint32_t n = 0; same && n < stage->node_count; n++)
        same = stage->nodes[n]->former == old->nodes[n] && same_inputs(engine, stage->nodes[n]);
    return same;
}

/* A plugin that cannot copy its state keeps it only by following, and then moving over. */
static bool must_follow(const Engine* engine, const Node* node)
{
    const BasinPlugin* plugin = node->built.plugin;
    return node->former && plugin->reset && !plugin->copy_state && same_expressions(node) &&
           engine->stages[node->stage].copies == engine->former->stages[node->former->stage].copies;
}

void takeover_plan(Engine* engine)
{
    const Engine* former = engine->former;
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        match_control(&engine->controls[i], former);

    for (Stage* stage = engine->stages; stage < engine->stages + engine->stage_count; stage++) {
        const bool same = same_stage(engine, stage);
        for (uint32_t n = 0; n < stage->node_count; n++)
            stage->nodes[n]->follows = same || must_follow(engine, stage->nodes[n]);
    }
    for (uint32_t i = 0; i < engine->info.output_count; i++) {
        const int old = engine_find_port(former->info.outputs, former->info.output_count,
                                         engine->info.outputs[i].name);
        engine->former_outputs[i] = old < 0 ? NULL : &former->output_feeds[old];
    }
}

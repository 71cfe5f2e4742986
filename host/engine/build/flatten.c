/* Lists the nodes of a patch and of all patches within it, and gives each patch its scope. */
#include "engine/build/steps.h"

#include "engine/run/built_in.h"
#include "util/hint.h"
#include "util/text.h"

typedef struct Flatten {
    Build* build;
    Arena* arena;
    Node *next_node, *next_helper;
    Scope** next_scope;
    Error* error;
} Flatten;

/* The helpers are the sends, and at most a sum for each output of an included patch. */
static void count(const Patch* patch, bool included, Graph* graph, size_t* helpers, size_t* patches)
{
    ++*patches;
    *helpers += patch->send_count + (included ? patch->output_count : 0);
    for (const PatchNode* node = patch->nodes; node < patch->nodes + patch->node_count; node++) {
        if (node->included)
            count(node->included, true, graph, helpers, patches);
        else
            graph->info.node_count++;
    }
}

static bool append(const Flatten* self, PatchNode* node, Tree value)
{
    Tree** link = &node->values;
    while (*link && !text_equal((*link)->key, value.key))
        link = &(*link)->next;
    value.next = *link ? (*link)->next : NULL;
    *link = ARENA_NEW(self->arena, Tree, 1);
    if (*link)
        **link = value;
    return *link || FAIL_MEMORY(self->error);
}

/* What a key such as wander.speed leaves for the node `wander`, or NULL if it is for another. */
static const char* key_within(const Patch* patch, const PatchNode* node, const char* key)
{
    char name[PATCH_MAX_NAME + 1];
    const size_t length = strcspn(key, ".");
    snprintf(name, sizeof name, "%.*s", (int)length, key);
    return key[length] && length < sizeof name && patch_find_node(patch, name) == node
               ? key + length + 1
               : NULL;
}

/* The node with its own list of values, in which those from the patch around it come last. */
static bool copy_node(const Flatten* self, const Scope* scope, const PatchNode* node,
                      const Tree* outer, PatchNode* copy)
{
    *copy = *node;
    bool changes = node->kind == NODE_LV2;
    for (const Tree* value = outer; value; value = value->next)
        changes |= key_within(scope->patch, node, value->key) != NULL;
    if (!changes)
        return true;
    copy->values = NULL;
    Tree uri = *node->plugin;
    uri.key = patch_kind_key(NODE_LV2);
    bool ok = node->kind != NODE_LV2 || append(self, copy, uri);
    for (const Tree* value = node->values; ok && value; value = value->next)
        ok = append(self, copy, *value);
    for (; ok && outer; outer = outer->next) {
        Tree value = *outer;
        value.key = key_within(scope->patch, node, outer->key);
        value.turn++;
        ok = !value.key || append(self, copy, value);
    }
    return ok;
}

static bool add_node(Flatten* self, Node* node, const Scope* scope, const char* label,
                     const PatchNode* source)
{
    node->source = *source;
    node->scope = scope;
    node->voicing = scope->voicing;
    node->built.name = arena_format(self->arena, "%s%s%s", label, scope->prefix, source->name);
    return node->built.name || FAIL_MEMORY(self->error);
}

static bool add_sum(Flatten* self, const Scope* inner, const PatchOutput* output, Alias* alias)
{
    Node* node = self->next_helper++;
    Tree value = *output->value;
    value.key = sum_plugin.ports.inputs->name;
    node->built_in = &sum_plugin;
    *alias = (Alias){.name = alias->name, .sum = node};
    return add_node(self, node, inner, "sum ",
                    &(PatchNode){.name = output->name, .plugin = output->value}) &&
           append(self, &node->source, value);
}

static Scope* new_scope(Flatten* self, const Patch* patch, const Scope* outer, const char* name)
{
    size_t aliases = patch->lets->count + (outer ? patch->input_count + patch->control_count : 0);
    for (uint32_t i = 0; i < patch->node_count; i++)
        aliases += patch->nodes[i].included ? patch->nodes[i].included->output_count : 0;
    Scope* scope = ARENA_NEW(&self->build->arena, Scope, 1);
    if (scope) {
        *scope = (Scope){
            .patch = patch,
            .included = outer != NULL,
            .prefix = outer ? arena_format(self->arena, "%s%s.", outer->prefix, name) : "",
            .voicing = outer ? outer->voicing : NULL,
            .aliases = ARENA_NEW(&self->build->arena, Alias, aliases),
        };
        *self->next_scope = scope;
        self->next_scope = &scope->next;
    }
    return (scope && scope->prefix && scope->aliases) || FAIL_MEMORY(self->error) ? scope : NULL;
}

static bool give_voices(const Flatten* self, Scope* scope, uint32_t voices, Place place)
{
    Graph* graph = self->build->graph;
    if (!voices)
        return true;
    if (scope->voicing)
        return FAIL_AT(self->error, place,
                       "a patch with voices cannot lie within another that has voices");
    scope->voicing = &graph->voicings[graph->voicing_count++];
    *scope->voicing = (Voicing){.name = scope->prefix, .count = voices};
    return true;
}

/* ---- What a node gives the patch that it includes ---- */

static Alias* find_port(const Scope* inner, const char* key)
{
    Alias* found = NULL;
    uint32_t alike = 0;
    for (Alias* alias = inner->aliases; alias < inner->aliases + inner->alias_count; alias++) {
        if (text_equal(alias->name, key))
            return alias;
        if (text_alike(alias->name, key) && !alike++)
            found = alias;
    }
    return alike == 1 ? found : NULL;
}

static bool connect_port(const Flatten* self, Alias* port, const Tree* value, const Scope* outer)
{
    if (port->value && port->scope == outer && !port->value->turn && !value->turn)
        return tree_fail_twice(port->value, value, self->error);
    if (!port->value || value->turn >= port->value->turn) {
        port->value = value;
        port->scope = outer;
    }
    return true;
}

static bool check_inner_node(const Flatten* self, const Scope* inner, const PatchNode* node,
                             const Tree* value)
{
    const Patch* patch = inner->patch;
    Hint hint = hint_for(value->key);
    for (uint32_t i = 0; i < inner->alias_count; i++)
        hint_offer(&hint, inner->aliases[i].name);
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (key_within(patch, &patch->nodes[i], value->key))
            return true;
    return FAIL_AT(self->error, value->key_place, "the patch '%s' has no %s '%s'%s",
                   node->plugin->text, strchr(value->key, '.') ? "node for" : "input or control",
                   value->key, strchr(value->key, '.') ? "" : hint_text(&hint));
}

static bool take_preset(const Flatten* self, const Scope* inner, const Tree* name)
{
    const Tree* preset = patch_find_preset(inner->patch, name->text, name->place, self->error);
    for (const Tree* value = preset ? preset->first : NULL; value; value = value->next) {
        Alias* port = find_port(inner, value->key);
        PatchControl control =
            port && port->control ? *port->control : patch_plain_control(value->key);
        if (!patch_control_put(&control, value, self->error))
            return false;
        if (port)
            port->number = control.value;
    }
    return preset != NULL;
}

/* A control of the patch hides the keys `voices` and `preset`. */
static bool connect(const Flatten* self, Scope* inner, const PatchNode* node, const Scope* outer)
{
    const Patch* patch = inner->patch;
    for (uint32_t i = 0; i < patch->input_count; i++)
        inner->aliases[inner->alias_count++] = (Alias){.name = patch->inputs[i]};
    for (const PatchControl* c = patch->controls; c < patch->controls + patch->control_count; c++)
        inner->aliases[inner->alias_count++] =
            (Alias){.name = c->name, .number = c->value, .control = c};

    int voices = (int)patch->voices;
    const Tree* preset = NULL;
    bool ok = true;
    for (const Tree* value = node->values; ok && value; value = value->next) {
        Alias* port = find_port(inner, value->key);
        if (port)
            ok = connect_port(self, port, value, outer);
        else if (text_alike(value->key, "voices"))
            ok = patch_whole_number(value, "voices", 1, PATCH_MAX_VOICES, &voices, self->error);
        else if (text_alike(value->key, "preset"))
            preset = value;
        else
            ok = check_inner_node(self, inner, node, value);
    }
    return ok && (!preset || take_preset(self, inner, preset)) &&
           give_voices(self, inner, (uint32_t)voices, node->plugin->place);
}

/* ---- The walk ---- */

static bool lay_out(Flatten* self, Scope* scope, const Tree* outer_values);

static bool include(Flatten* self, Scope* scope, const PatchNode* node)
{
    const Patch* patch = node->included;
    Scope* inner = new_scope(self, patch, scope, node->name);
    if (!inner || !connect(self, inner, node, scope) || !lay_out(self, inner, node->values))
        return false;
    for (const PatchOutput* out = patch->outputs; out < patch->outputs + patch->output_count;
         out++) {
        Alias* alias = &scope->aliases[scope->alias_count++];
        *alias = (Alias){.name = arena_format(self->arena, "%s.%s", node->name, out->name),
                         .value = out->value,
                         .scope = inner};
        if (!alias->name)
            return FAIL_MEMORY(self->error);
        if (inner->voicing != scope->voicing && !add_sum(self, inner, out, alias))
            return false;
    }
    return true;
}

static bool lay_out(Flatten* self, Scope* scope, const Tree* outer_values)
{
    const Patch* patch = scope->patch;
    const Node* nodes = self->build->graph->nodes;
    for (const Tree* let = patch->lets->first; let; let = let->next)
        scope->aliases[scope->alias_count++] =
            (Alias){.name = let->key, .value = let, .scope = scope};
    scope->first_node = (uint32_t)(self->next_node - nodes);
    for (const PatchNode* node = patch->nodes; node < patch->nodes + patch->node_count; node++) {
        PatchNode copy;
        if (!copy_node(self, scope, node, outer_values, &copy) ||
            !(node->included ? include(self, scope, &copy)
                             : add_node(self, self->next_node++, scope, "", &copy)))
            return false;
    }
    scope->end_node = (uint32_t)(self->next_node - nodes);
    for (const PatchNode* send = patch->sends; send < patch->sends + patch->send_count; send++) {
        self->next_helper->built_in = send_plugin(send->kind);
        if (!add_node(self, self->next_helper++, scope, SEND_PREFIX, send))
            return false;
    }
    return true;
}

bool build_flatten(Build* build, Error* error)
{
    Graph* graph = build->graph;
    const Patch* patch = graph->patch;
    size_t helpers = 0, patches = 0;
    count(patch, false, graph, &helpers, &patches);
    const size_t most = graph->info.node_count + helpers;
    graph->nodes = ARENA_NEW(&graph->arena, Node, most);
    graph->voicings = ARENA_NEW(&graph->arena, Voicing, patches);
    if (!graph->nodes || !graph->voicings ||
        !names_reserve(&graph->node_names, &graph->arena, most))
        return FAIL_MEMORY(error);

    Flatten self = {build,          &graph->arena,
                    graph->nodes,   graph->nodes + graph->info.node_count,
                    &build->scopes, error};
    Scope* scope = new_scope(&self, patch, NULL, NULL);
    if (!scope || !give_voices(&self, scope, patch->voices, (Place){0}) ||
        !lay_out(&self, scope, NULL))
        return false;
    graph->node_count = (uint32_t)(self.next_helper - graph->nodes);
    for (uint32_t i = 0; i < graph->node_count; i++)
        names_add(&graph->node_names, graph->nodes[i].built.name, NULL);
    names_sort(&graph->node_names);
    return true;
}

#include "engine/build/info.h"

#include "util/hint.h"
#include "util/text.h"

static int find_port(const EnginePort* ports, uint32_t count, const char* name)
{
    for (uint32_t i = 0; i < count; i++)
        if (text_equal(ports[i].name, name))
            return (int)i;
    return -1;
}

int info_find_input(const EngineInfo* info, const char* name)
{
    return find_port(info->inputs, info->input_count, name);
}

int info_find_output(const EngineInfo* info, const char* name)
{
    return find_port(info->outputs, info->output_count, name);
}

int info_find_control(const EngineInfo* info, const char* name)
{
    for (uint32_t i = 0; i < info->control_count; i++)
        if (text_equal(info->controls[i].name, name))
            return (int)i;
    return -1;
}

bool info_follows_song(const EngineInfo* info)
{
    const int sync = info_find_control(info, "sync");
    return info->reads_transport && (sync < 0 || info->controls[sync].value != 0);
}

const char* info_spell_control(const EngineInfo* info, const char* typed)
{
    const char* name = typed;
    uint32_t fitting = 0;
    for (uint32_t i = 0; i < info->control_count; i++)
        if (text_alike(typed, info->controls[i].name) && fitting++ == 0)
            name = info->controls[i].name;
    return fitting == 1 ? name : typed;
}

int info_require_control(const EngineInfo* info, const char* name, Error* error)
{
    const int index = info_find_control(info, name);
    if (index >= 0)
        return index;
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < info->control_count; i++)
        hint_offer(&hint, info->controls[i].name);
    (void)FAIL(error, "unknown control '%s'%s", name,
               info->control_count ? hint_text(&hint) : "; this patch has none");
    return -1;
}

const void* node_extension(const EngineNode* node, const char* name)
{
    return node->plugin->extension ? node->plugin->extension(node->instance, name) : NULL;
}

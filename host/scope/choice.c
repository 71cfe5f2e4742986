#include "scope/choice.h"

#include "analysis/neurons.h"
#include "util/hint.h"
#include "util/text.h"

#include <stdio.h>

/* By its name, or by its number from 1. */
static bool find_port(const EngineNode* node, const char* text, size_t length, uint32_t* port,
                      Error* error)
{
    char name[128], number[16];
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    Hint hint = hint_for(name);
    for (*port = 0; *port < node->ports->output_count; ++*port) {
        snprintf(number, sizeof number, "%u", *port + 1);
        if (text_equal(name, node->ports->outputs[*port].name) || text_equal(name, number))
            return true;
        hint_offer(&hint, node->ports->outputs[*port].name);
    }
    return FAIL(error, "--xy: '%s' has no output '%s'%s", node->name, name, hint_text(&hint));
}

static bool choose_ports(Choice* choice, const char* xy, Error* error)
{
    const BasinPorts* ports = choice->node->ports;
    if (xy) {
        const char* comma = strchr(xy, ',');
        if (!comma || strchr(comma + 1, ','))
            return FAIL(error, "--xy takes two outputs of a node, such as x,y, not '%s'", xy);
        return find_port(choice->node, xy, (size_t)(comma - xy), &choice->ports[0], error) &&
               find_port(choice->node, comma + 1, strlen(comma + 1), &choice->ports[1], error);
    }
    /* Triggers, steps and phases jump, and draw no orbit. */
    uint32_t found = 0;
    for (uint32_t i = 0; i < ports->output_count && found < 2; i++)
        if (ports->outputs[i].kind == BASIN_SIGNAL)
            choice->ports[found++] = i;
    if (found < 2)
        choice->ports[1] = choice->ports[0];
    return true;
}

static int merit(const Choice* choice)
{
    return 2 * (node_extension(choice->node, BASIN_EXTENSION_ACTIVITY) != NULL) +
           (choice->ports[0] != choice->ports[1]);
}

bool choice_make(Choice* choice, const Engine* engine, const char* node, const char* xy,
                 Error* error)
{
    const uint32_t count = engine_info(engine)->node_count;
    *choice = (Choice){0};
    if (count == 0)
        return !(node || xy) || FAIL(error, "%s: the patch has no nodes", node ? "--node" : "--xy");

    Hint hint = hint_for(node ? node : "");
    bool refused = false;
    for (uint32_t i = 0; i < count; i++) {
        Choice next = {engine_node(engine, i), i, {0, 0}};
        hint_offer(&hint, next.node->name);
        if (node && !text_equal(node, next.node->name))
            continue;
        Error later;
        if (!choose_ports(&next, xy, refused ? &later : error))
            refused = true;
        else if (!choice->node || merit(&next) > merit(choice))
            *choice = next;
    }
    return choice->node ||
           (!refused && FAIL(error, "--node: unknown node '%s'%s", node, hint_text(&hint)));
}

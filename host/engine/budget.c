#include "engine/budget.h"

#include "util/text.h"

#include <sys/resource.h>
#include <unistd.h>

#define MAX_UNITS 262144.0        /* nodes times channels */
#define MAX_NEURONS 5e7           /* of all nodes, which sets the time to build */
#define MAX_NEURON_COPIES 5e8     /* times channels */
#define MAX_REFERENCES 16777216.0 /* names in expressions, times channels */
#define LEAST_NEURON_BYTES 8.0    /* a voltage and what is left of the refractory period */

/* All that the host knows of a network's size is the custom of two settings' names. */
static double neurons_of(const Node* node)
{
    const BasinPlugin* plugin = node->built.plugin;
    double count = 0;
    for (uint32_t i = 0; i < plugin->setting_count; i++) {
        const BasinValue* value = &node->built.settings[i];
        if (text_equal(plugin->settings[i].name, "model") && text_equal(value->text, "ideal"))
            return 0;
        if (text_equal(plugin->settings[i].name, "neurons"))
            count = fmax(value->number, 0);
    }
    return count;
}

static bool check(const Engine* engine, double count, double most, const char* what, Error* error)
{
    return count <= most || FAIL_AT(error, (Place){.origin = engine->patch->origin},
                                    "that makes %.0f %s, and the limit is %.0f", count, what, most);
}

bool budget_check_outputs(const Engine* engine, const char* picks, Error* error)
{
    double outputs = picks || engine->patch->bare ? 1 : engine->patch->output_count;
    for (; picks && *picks; picks++)
        outputs += *picks == ',';
    return check(engine, outputs * engine->copies, ENGINE_MAX_CHANNELS, "output channels", error);
}

bool budget_check_nodes(const Engine* engine, Error* error)
{
    const double nodes = engine->patch->node_count, copies = engine->copies;
    double neurons = 0;
    for (uint32_t i = 0; i < engine->patch->node_count; i++)
        neurons += neurons_of(&engine->nodes[i]);
    return check(engine, nodes * copies, MAX_UNITS, "nodes over all channels", error) &&
           check(engine, neurons, MAX_NEURONS, "neurons in all nodes", error) &&
           check(engine, neurons * copies, MAX_NEURON_COPIES, "neurons over all channels", error);
}

static double memory_bytes(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    const double fitted = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : HUGE_VAL;
    struct rlimit cap;
    return getrlimit(RLIMIT_AS, &cap) == 0 ? fmin(fitted, (double)cap.rlim_cur) : fitted;
}

/* The bytes are too few on purpose, so that nothing is refused that would fit. */
bool budget_check_copies(const Engine* engine, Error* error)
{
    double references = 0, bytes = 0;
    for (const Node* node = engine->nodes; node < engine->nodes + engine->patch->node_count;
         node++) {
        const BasinPorts* ports = node->built.ports;
        const double copies = engine->stages[node->stage].copies;
        for (uint32_t i = 0; i < ports->input_count; i++)
            references += copies * link_reference_count(&node->links[i]);
        const size_t rows = (size_t)ports->input_count + ports->output_count;
        bytes += copies * ((double)(rows * ENGINE_BLOCK_FRAMES * sizeof(float)) +
                           neurons_of(node) * LEAST_NEURON_BYTES);
    }
    for (uint32_t i = 0; i < engine->output_count; i++)
        references += (double)engine->copies * link_reference_count(&engine->outputs[i].link);
    bytes += references * sizeof(ExprSource);
    return check(engine, references, MAX_REFERENCES, "names in expressions over all channels",
                 error) &&
           (bytes <= memory_bytes() ||
            FAIL_AT(error, (Place){.origin = engine->patch->origin},
                    "that needs more than %.0f MB of memory, and there are %.0f MB", bytes / 1e6,
                    memory_bytes() / 1e6));
}

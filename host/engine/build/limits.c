/* Refuses a patch that is too large as a whole. */
#include "engine/build/steps.h"

#include <sys/resource.h>
#include <unistd.h>

#define MAX_UNITS 262144.0        /* nodes times channels */
#define MAX_NEURONS 5e7           /* of all nodes, which sets the time to build */
#define MAX_NEURON_COPIES 5e8     /* times channels */
#define MAX_REFERENCES 16777216.0 /* names in expressions, times channels */

static BasinSize size_of(const Node* node)
{
    const BasinPlugin* plugin = node->built.plugin;
    const BasinSize size =
        plugin->size ? plugin->size(plugin, node->built.settings) : (BasinSize){0};
    return (BasinSize){.neurons = fmax(size.neurons, 0), .bytes = fmax(size.bytes, 0)};
}

static bool check(const Graph* graph, double count, double most, const char* what, Error* error)
{
    return count <= most || FAIL_AT(error, (Place){.origin = graph->patch->origin},
                                    "that makes %.0f %s, and the limit is %.0f", count, what, most);
}

bool build_check_output_limit(const Build* build, Error* error)
{
    const Graph* graph = build->graph;
    const char* picks = build->options->outputs;
    double outputs = picks || graph->patch->bare ? 1 : graph->patch->output_count;
    for (; picks && *picks; picks++)
        outputs += *picks == ',';
    return check(graph, outputs * graph->copies, ENGINE_MAX_CHANNELS, "output channels", error);
}

bool build_check_node_limits(const Build* build, Error* error)
{
    const Graph* graph = build->graph;
    const double nodes = graph->node_count, copies = graph->copies;
    double neurons = 0;
    for (uint32_t i = 0; i < graph->node_count; i++)
        neurons += size_of(&graph->nodes[i]).neurons;
    return check(graph, nodes * copies, MAX_UNITS, "nodes over all channels", error) &&
           check(graph, neurons, MAX_NEURONS, "neurons in all nodes", error) &&
           check(graph, neurons * copies, MAX_NEURON_COPIES, "neurons over all channels", error);
}

static double memory_bytes(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    const double fitted = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : HUGE_VAL;
    struct rlimit cap;
    return getrlimit(RLIMIT_AS, &cap) == 0 ? fmin(fitted, (double)cap.rlim_cur) : fitted;
}

/* The bytes are too few on purpose, so that nothing is refused that would fit. */
bool build_check_copy_limits(const Build* build, Error* error)
{
    const Graph* graph = build->graph;
    double references = 0, bytes = 0, units = 0, neurons = 0;
    for (const Node* node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        const BasinPorts* ports = node->ports;
        const double copies = node_copies(graph, node);
        for (uint32_t i = 0; i < node->link_count; i++)
            references += copies * node->links[i].voices * link_reference_count(&node->links[i]);
        units += copies;
        neurons += copies * size_of(node).neurons;
        const size_t rows = (size_t)ports->input_count + ports->output_count;
        bytes +=
            copies * ((double)(rows * ENGINE_BLOCK_FRAMES * sizeof(float)) + size_of(node).bytes);
    }
    for (uint32_t i = 0; i < graph->output_count; i++)
        references += (double)graph->copies * graph->outputs[i].link.voices *
                      link_reference_count(&graph->outputs[i].link);
    bytes += references * sizeof(ExprSource);
    return check(graph, units, MAX_UNITS, "nodes over all channels and voices", error) &&
           check(graph, neurons, MAX_NEURON_COPIES, "neurons over all channels and voices",
                 error) &&
           check(graph, references, MAX_REFERENCES, "names in expressions over all channels",
                 error) &&
           (bytes <= memory_bytes() ||
            FAIL_AT(error, (Place){.origin = graph->patch->origin},
                    "that needs more than %.0f MB of memory, and there are %.0f MB", bytes / 1e6,
                    memory_bytes() / 1e6));
}

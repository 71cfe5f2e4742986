/* The steps of a build, in the order in which build.c takes them. */
#ifndef BASIN_ENGINE_BUILD_STEPS_H
#define BASIN_ENGINE_BUILD_STEPS_H

#include "engine/build/graph.h"

/* What is needed only until the graph is built. */
typedef struct Build {
    Graph* graph;
    const EngineOptions* options;
    const Graph* former; /* of the same rate, or NULL */
    Names names;         /* of the graph's variables */
} Build;

/* limits.c: refuses a patch that is too large, before the time and the memory are spent. */
bool build_check_output_limit(const Build* build, Error* error);

/* resolve.c: opens each node's plugin, gives each key its one spelling, and reads the settings. */
bool build_resolve(const Build* build, Error* error);

bool build_check_node_limits(const Build* build, Error* error);

/* instances.c: creates each node's first instance, which tells its ports. */
bool build_instances(const Build* build, Error* error);

/* controls.c */
bool build_controls(const Build* build, Error* error);

/* links.c: declares the variables, and compiles the expressions. */
bool build_links(Build* build, Error* error);

/* order.c: finds the cycles, and sorts the nodes into stages. */
bool build_stages(const Build* build, Error* error);

bool build_check_copy_limits(const Build* build, Error* error);

/* instances.c: creates the instances of the further channels. */
bool build_copies(const Build* build, Error* error);

/* ports.c: names the inputs and outputs of all channels. */
bool build_ports(const Build* build, Error* error);

#endif

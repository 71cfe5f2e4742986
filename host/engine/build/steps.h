/* The steps of a build, in the order in which build.c takes them. */
#ifndef BASIN_ENGINE_BUILD_STEPS_H
#define BASIN_ENGINE_BUILD_STEPS_H

#include "engine/build/scope.h"

/* What is needed only until the graph is built. */
typedef struct Build {
    Graph* graph;
    const EngineOptions* options;
    const Graph* former; /* of the same rate, or NULL */
    Arena arena;
    Scope* scopes;  /* the first is that of the patch itself */
    uint32_t chain; /* of the aliases that are being expanded */
    double added;   /* operations, by expanding them */
} Build;

typedef struct BuiltInVariable {
    const char* name;
    VariableKind kind;
    Interval bounds;
    double first;
} BuiltInVariable;

enum { BUILT_IN_VARIABLES = 11 };
extern const BuiltInVariable built_in_variables[BUILT_IN_VARIABLES];

/* flatten.c: lists the nodes, also those of included patches. */
bool build_flatten(Build* build, Error* error);

/* limits.c: refuses a patch that is too large, before the time and the memory are spent. */
bool build_check_output_limit(const Build* build, Error* error);

/* resolve.c: opens each node's plugin, gives each key its one spelling, and reads the settings. */
bool build_resolve(const Build* build, Error* error);

bool build_check_node_limits(const Build* build, Error* error);

/* instances.c: creates each node's first instance, which tells its ports. */
bool build_instances(const Build* build, Error* error);

/* controls.c */
bool build_controls(const Build* build, Error* error);

/* variables.c */
bool build_variables(Build* build, Error* error);

/* links.c: compiles the expressions. */
bool build_links(Build* build, Error* error);

/* order.c: finds the cycles, and sorts the nodes into stages. */
bool build_stages(const Build* build, Error* error);

/* cycles.c */
bool build_cycles(const Build* build, Error* error);

/* idle.c */
bool build_check_idle(Build* build, Error* error);

/* voicing.c */
bool build_voicings(const Build* build, Error* error);

bool build_check_copy_limits(const Build* build, Error* error);

/* instances.c: creates the instances of the further channels and voices. */
bool build_copies(const Build* build, Error* error);

/* ports.c: names the inputs and outputs of all channels. */
bool build_ports(Build* build, Error* error);

#endif

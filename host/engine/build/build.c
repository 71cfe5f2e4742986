#include "engine/build/build.h"

#include "engine/build/expand.h"

static bool take_steps(Build* build, Error* error)
{
    return build_flatten(build, error) && build_check_output_limit(build, error) &&
           build_resolve(build, error) && build_check_node_limits(build, error) &&
           build_instances(build, error) && build_controls(build, error) &&
           build_variables(build, error) && build_links(build, error) &&
           build_stages(build, error) && build_cycles(build, error) &&
           build_check_idle(build, error) && build_voicings(build, error) &&
           build_check_copy_limits(build, error) && build_copies(build, error) &&
           build_ports(build, error);
}

bool graph_build(Graph* graph, const Patch* patch, const EngineOptions* options,
                 const Graph* former, Error* error)
{
    graph->patch = patch;
    graph->copies = options->channels ? options->channels : 1;
    graph->info = (EngineInfo){.rate_hz = options->rate_hz};
    if (graph->copies > 1 && patch->input_count != 1)
        return FAIL(error, "only a patch with one input can run once per channel, and %s has %u",
                    patch->origin, patch->input_count);
    Build build = {
        .graph = graph,
        .options = options,
        .former = former && former->info.rate_hz == options->rate_hz ? former : NULL,
    };
    graph->team = team_new(options->threads);
    const bool ok = take_steps(&build, error);
    if (options->real_time) {
        team_free(graph->team);
        graph->team = NULL;
    }
    expand_forget(&build);
    arena_free(&build.arena);
    return ok;
}

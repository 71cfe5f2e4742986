/* Finds an extension by name: one that the network offers, or one that the kit makes for it.
   Neurons are numbered through the populations, in the order in which those were built. */
#include "nef/population.h"
#include "nef/weights.h"

#include <string.h>

bool nef_add_view(Nef* nef, BasinView view)
{
    if (nef->views.count == NEF_MAX_VIEWS)
        return nef_fail(nef, NULL, "a network may have at most %d views", NEF_MAX_VIEWS);
    nef->view_list[nef->views.count] = view;
    nef->views = (BasinViews){
        .struct_size = sizeof(BasinViews), .count = nef->views.count + 1, .views = nef->view_list};
    return true;
}

bool nef_offer(Nef* nef, const char* name, const void* table)
{
    NefOffer* offer = nef_memory(nef, 1, sizeof *offer);
    if (offer) {
        *offer = (NefOffer){.name = name, .table = table, .next = nef->offers};
        nef->offers = offer;
    }
    return offer != NULL;
}

static void rates(void* instance, double stimulus, double* rates_hz)
{
    const Nef* nef = instance;
    for (const NefPopulation* p = nef->populations; p; p = p->next)
        if (!p->hidden)
            p->inspection->tuning(p, stimulus, rates_hz + p->first_neuron);
    for (uint32_t i = 0; i < nef->tuning.neurons; i++)
        rates_hz[i] /= NEF_STEP_S;
}

const void* nef_extension(void* instance, const char* name)
{
    Nef* nef = instance;
    for (const NefOffer* offer = nef->offers; offer; offer = offer->next)
        if (strcmp(name, offer->name) == 0)
            return offer->table;
    nef->kernel_name = (BasinKernel){.struct_size = sizeof(BasinKernel), .name = nef->kernel->name};
    if (strcmp(name, BASIN_EXTENSION_KERNEL) == 0)
        return &nef->kernel_name;
    if (strcmp(name, BASIN_EXTENSION_FLOW) == 0)
        return nef->flow.dimensions ? &nef->flow : NULL;
    if (strcmp(name, BASIN_EXTENSION_ACTIVITY) == 0 && nef->activity.neurons)
        return &nef->activity;
    if (strcmp(name, BASIN_EXTENSION_WARNINGS) == 0)
        return nef->warnings.count ? &nef->warnings : NULL;
    if (strcmp(name, BASIN_EXTENSION_VIEWS) == 0)
        return nef->views.count ? &nef->views : NULL;

    uint32_t neurons = 0;
    for (NefPopulation* p = nef->populations; p; p = p->next) {
        p->first_neuron = neurons;
        neurons += p->hidden ? 0 : p->neurons;
    }
    if (!neurons || nef->model == NEF_IDEAL)
        return NULL;
    const NefPopulation* first = nef->populations;
    const char* stimulus = first->stimulus          ? first->stimulus
                           : first->dimensions == 1 ? "x, in radii"
                                                    : "x along the preferred direction, in radii";
    nef_offer_activity(nef, neurons, nef->model == NEF_SPIKING);
    nef->tuning = (BasinTuning){.struct_size = sizeof(BasinTuning),
                                .neurons = neurons,
                                .stimulus = stimulus,
                                .rates = rates};
    nef->weights = (BasinWeights){
        .struct_size = sizeof(BasinWeights), .neurons = neurons, .fill = nef_fill_weights};
    if (strcmp(name, BASIN_EXTENSION_ACTIVITY) == 0)
        return &nef->activity;
    if (strcmp(name, BASIN_EXTENSION_TUNING) == 0)
        return &nef->tuning;
    return strcmp(name, BASIN_EXTENSION_WEIGHTS) == 0 ? &nef->weights : NULL;
}

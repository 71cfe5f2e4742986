#include "session/neuron_tap.h"

#include "util/text.h"

#include <stdlib.h>

struct Probe {
    Probe* next;
    const char* node;
    uint32_t neurons;
    NeuronTap* taps; /* the audio thread's own */
};

static void end_step(NeuronTap* tap)
{
    if (ring_room(tap->ring))
        ring_write(tap->ring, tap->step, 1);
    atomic_fetch_add_explicit(&tap->steps_run, 1, memory_order_relaxed);
    memset(tap->step, 0, tap->count * sizeof(float));
    tap->filled = 0;
    if (tap->sampled)
        tap->steps_wanted--;
}

static bool is_hungry(const NeuronTap* tap)
{
    return !tap->sampled || tap->steps_wanted > 0;
}

/* Each population reports on its own, so a step is over when the numbers start again. */
static void feed(NeuronTap* tap, uint32_t first, uint32_t count, const float* activity)
{
    if (tap->begun && first <= tap->latest_first)
        end_step(tap);
    if (!is_hungry(tap)) {
        tap->begun = false;
        neuron_tap_switch(tap);
        return;
    }
    for (; tap->filled < tap->count && tap->neurons[tap->filled] < first + count; tap->filled++)
        if (tap->neurons[tap->filled] >= first)
            tap->step[tap->filled] = activity[tap->neurons[tap->filled] - first];
    tap->latest_first = first;
    tap->begun = true;
}

static void watch(void* probe, uint32_t first, uint32_t count, const float* activity)
{
    for (NeuronTap* tap = ((Probe*)probe)->taps; tap; tap = tap->next_on_probe)
        if (is_hungry(tap))
            feed(tap, first, count, activity);
}

void neuron_tap_switch(const NeuronTap* tap)
{
    bool wanted = false;
    for (const NeuronTap* each = tap->probe->taps; each; each = each->next_on_probe)
        wanted |= is_hungry(each);
    if (tap->watch)
        tap->watch(tap->instance, wanted ? watch : NULL, tap->probe);
}

static Probe* find_or_add(Probes* probes, const char* node, uint32_t neurons)
{
    for (Probe* old = probes->first; old; old = old->next)
        if (old->neurons == neurons && text_equal(old->node, node))
            return old;
    Probe* probe = ARENA_NEW(&probes->arena, Probe, 1);
    const char* name = arena_text(&probes->arena, node, strlen(node));
    if (!probe || !name)
        return NULL;
    *probe = (Probe){.next = probes->first, .node = name, .neurons = neurons};
    return probes->first = probe;
}

Probe* probes_attach(Probes* probes, const EngineNode* node)
{
    const BasinActivity* activity = node_extension(node, BASIN_EXTENSION_ACTIVITY);
    Probe* probe = find_or_add(probes, node->name, activity->neurons);
    if (probe)
        activity->watch(node->instance, watch, probe);
    return probe;
}

void probes_free(Probes* probes)
{
    arena_free(&probes->arena);
}

void probe_disconnect_all(Probe* probe)
{
    probe->taps = NULL;
}

NeuronTap* neuron_tap_new(Probe* probe, const uint32_t* neurons, uint32_t count, uint32_t steps)
{
    NeuronTap* tap = calloc(1, sizeof *tap);
    if (!tap)
        return NULL;
    tap->probe = probe;
    tap->count = count;
    tap->neurons = ARENA_NEW(&tap->arena, uint32_t, count);
    tap->step = ARENA_NEW(&tap->arena, float, count);
    tap->ring = ring_new(steps, count * sizeof(float));
    if (!tap->neurons || !tap->step || !tap->ring) {
        neuron_tap_free(tap);
        return NULL;
    }
    memcpy(tap->neurons, neurons, count * sizeof *neurons);
    return tap;
}

void neuron_tap_free(NeuronTap* tap)
{
    ring_free(tap->ring);
    arena_free(&tap->arena);
    free(tap);
}

void neuron_tap_connect(NeuronTap* tap)
{
    tap->next_on_probe = tap->probe->taps;
    tap->probe->taps = tap;
}

size_t neuron_tap_waiting(const NeuronTap* tap)
{
    return ring_waiting(tap->ring);
}

void neuron_tap_read(NeuronTap* tap, float* step)
{
    ring_read(tap->ring, step, 1);
}

#include "session/taps.h"

static void feed(void* data, uint32_t frames)
{
    const Taps* taps = data;
    for (SignalTap* tap = taps->signals; tap; tap = tap->next)
        signal_tap_feed(tap, taps->engine, frames);
    for (const NeuronTap* tap = taps->neurons; tap; tap = tap->next)
        neuron_tap_switch(tap);
}

void taps_init(Taps* taps, Engine* engine, Probes* probes)
{
    *taps = (Taps){.engine = engine, .probes = probes};
    engine_set_hook(engine, (BlockHook){feed, taps});
}

void taps_free(Taps* taps)
{
    for (SignalTap *tap = taps->signals, *next = NULL; tap; tap = next) {
        next = tap->next;
        signal_tap_free(tap);
    }
    for (NeuronTap *tap = taps->neurons, *next = NULL; tap; tap = next) {
        next = tap->next;
        neuron_tap_free(tap);
    }
}

SignalTap* taps_add_signals(Taps* taps, const TapPoint* points, uint32_t count)
{
    SignalTap* tap = signal_tap_new(points, count, engine_info(taps->engine)->rate_hz);
    if (tap) {
        tap->next = taps->signals;
        taps->signals = tap;
    }
    return tap;
}

NeuronTap* taps_add_neurons(Taps* taps, uint32_t node, const uint32_t* neurons, uint32_t count,
                            uint32_t steps)
{
    const EngineNode* built = engine_node(taps->engine, node);
    const BasinActivity* activity = node_extension(built, BASIN_EXTENSION_ACTIVITY);
    /* Without copy_state, another instance may come to play for the node. */
    const bool switches = activity->struct_size > offsetof(BasinActivity, switches_instantly) &&
                          activity->switches_instantly && built->plugin->copy_state;
    Probe* probe = probes_attach(taps->probes, built);
    NeuronTap* tap = probe ? neuron_tap_new(probe, neurons, count, steps) : NULL;
    if (tap) {
        tap->instance = built->instance;
        tap->watch = switches ? activity->watch : NULL;
        tap->next = taps->neurons;
        taps->neurons = tap;
    }
    return tap;
}

void taps_connect(const Taps* taps)
{
    for (NeuronTap* tap = taps->neurons; tap; tap = tap->next)
        neuron_tap_connect(tap);
    for (const NeuronTap* tap = taps->neurons; tap; tap = tap->next)
        neuron_tap_switch(tap);
}

void taps_disconnect(const Taps* taps)
{
    for (const NeuronTap* tap = taps->neurons; tap; tap = tap->next)
        probe_disconnect_all(tap->probe);
}

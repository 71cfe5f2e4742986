/* The functions of libjack, which is loaded only to play. So all other commands run without it, and
 * JACK1, JACK2 and PipeWire each serve the same binary. */
#ifndef BASIN_JACK_LIBRARY_H
#define BASIN_JACK_LIBRARY_H

#include "util/error.h"

#include <jack/jack.h>
#include <jack/metadata.h>
#include <jack/midiport.h>

/* clang-format off */
#define JACK_NEEDED(X) \
    X(activate) \
    X(client_close) \
    X(client_name_size) \
    X(client_open) \
    X(connect) \
    X(deactivate) \
    X(disconnect) \
    X(free) \
    X(get_client_name) \
    X(get_ports) \
    X(get_sample_rate) \
    X(midi_clear_buffer) \
    X(midi_event_get) \
    X(midi_event_write) \
    X(midi_get_event_count) \
    X(midi_get_lost_event_count) \
    X(on_shutdown) \
    X(port_connected) \
    X(port_get_buffer) \
    X(port_get_latency_range) \
    X(port_name) \
    X(port_register) \
    X(port_set_latency_range) \
    X(port_short_name) \
    X(port_unregister) \
    X(recompute_total_latencies) \
    X(set_error_function) \
    X(set_freewheel_callback) \
    X(set_info_function) \
    X(set_latency_callback) \
    X(set_process_callback) \
    X(set_xrun_callback) \
    X(transport_query)

/* Older libraries lack these, which are then NULL. */
#define JACK_OPTIONAL(X) \
    X(port_uuid) \
    X(set_property) \
    X(remove_property) \
    X(port_rename)
/* clang-format on */

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a field */
#define JACK_FIELD(name) __typeof__(jack_##name)* name;

typedef struct JackLibrary {
    JACK_NEEDED(JACK_FIELD)
    JACK_OPTIONAL(JACK_FIELD)
} JackLibrary;

/* It stays loaded, since its threads may outlast a client. */
bool jack_library_load(JackLibrary* library, Error* error);

#endif

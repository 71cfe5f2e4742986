/* The plugins that the engine makes nodes of by itself. */
#ifndef BASIN_ENGINE_RUN_BUILT_IN_H
#define BASIN_ENGINE_RUN_BUILT_IN_H

#include "patch/patch.h"

#include <basin/plugin.h>

/* sum.c: holds the sum of a patch's voices, for the patch around it. */
extern const BasinPlugin sum_plugin;

/* send.c: turns signals into messages. That for MIDI has one BASIN_MIDI output. That for OSC has
   these two, and its address as its setting. */
enum { OSC_SEND_DUE, OSC_SEND_VALUE };

const BasinPlugin* send_plugin(NodeKind kind);

/* [audio] Its next frame ends the note that is sounding, and it sends nothing after that. */
void send_retire(void* instance);

/* [audio] Gives the end of the note that is sounding, if there is one, and forgets that note. */
bool send_release(void* instance, BasinMidi* message);

#endif

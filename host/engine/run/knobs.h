/* Reads controller messages as turns of knobs: plain ones, pairs of 14 bits, and NRPN. It also
 * tells a knob from the bank changes and parameter numbers around it. Real-time safe. */
#ifndef BASIN_ENGINE_RUN_KNOBS_H
#define BASIN_ENGINE_RUN_KNOBS_H

#include "util/midi.h"

enum { KNOBS_MOST_TURNS = 2 };

/* Start with a zeroed one. */
typedef struct Knobs {
    struct KnobChannel {
        uint8_t coarse[CC_FINE]; /* the latest upper 7 bits, plus 1; 0 if none has come */
        bool paired[CC_FINE];    /* they have been followed by the lower 7 */
        enum { NO_PARAMETER, REGISTERED, NON_REGISTERED } selected;
        uint8_t number[2]; /* of that parameter: the lower and the upper 7 bits */
        int data;          /* its value, in 14 bits; or -1 */
        BasinMidi last;
    } channels[MIDI_CHANNELS];
} Knobs;

typedef struct KnobTurn {
    int knob; /* a controller's number, or CC_NRPN plus a parameter's */
    int value, top;
    bool learnable;
} KnobTurn;

/* Takes every channel message, and gives how many turns it stands for. The first is the message as
   it is, and a second is the knob that it is a part of. */
uint32_t knobs_take_midi(Knobs* knobs, BasinMidi message, KnobTurn turns[KNOBS_MOST_TURNS]);

/* From 0 to 1. With `centred`, MIDI's middle value gives exactly a half. */
double knob_share(KnobTurn turn, bool centred);

#endif

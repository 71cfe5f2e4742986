#include "engine/run/knobs.h"

enum { COARSE_TOP = 127, FINE_TOP = 16383 };

typedef struct KnobChannel KnobChannel;

/* The number 16383 selects nothing. */
static void select_parameter(KnobChannel* channel, int cc, uint8_t value)
{
    const bool registered = cc >= CC_RPN_FINE;
    if (channel->selected != (registered ? REGISTERED : NON_REGISTERED))
        channel->number[0] = channel->number[1] = 0;
    const bool same = channel->selected && channel->number[cc % 2] == value;
    channel->number[cc % 2] = value;
    channel->selected = registered ? REGISTERED : NON_REGISTERED;
    channel->data = same ? channel->data : -1;
}

static int parameter_of(const KnobChannel* channel)
{
    return channel->number[1] << 7 | channel->number[0];
}

/* Gives whether it has moved a knob of its own. */
static bool enter_data(KnobChannel* channel, int cc, int value, KnobTurn* turn)
{
    if (cc != CC_DATA && channel->data < 0)
        return false;
    channel->data = cc == CC_DATA             ? value << 7
                    : cc == CC_DATA + CC_FINE ? (channel->data & ~COARSE_TOP) | value
                    : cc == CC_DATA_UP        ? channel->data + (channel->data < FINE_TOP)
                                              : channel->data - (channel->data > 0);
    *turn = (KnobTurn){.knob = CC_NRPN + parameter_of(channel),
                       .value = cc == CC_DATA ? value : channel->data,
                       .top = cc == CC_DATA ? COARSE_TOP : FINE_TOP,
                       .learnable = true};
    return channel->selected == NON_REGISTERED;
}

uint32_t knobs_take_midi(Knobs* knobs, BasinMidi message, KnobTurn turns[KNOBS_MOST_TURNS])
{
    KnobChannel* channel = &knobs->channels[midi_channel(message)];
    const BasinMidi last = channel->last;
    channel->last = message;
    const int cc = midi_controller(message), value = message.bytes[2];
    if (cc < 0)
        return 0;
    turns[0] = (KnobTurn){cc, value, COARSE_TOP, cc < CC_ALL_SOUND_OFF};

    /* Some desks use these numbers for plain knobs, which show themselves by moving on. */
    const bool selects = cc >= CC_NRPN_FINE && cc <= CC_RPN_COARSE;
    if (selects || cc == CC_BANK || cc == CC_BANK + CC_FINE)
        turns[0].learnable = midi_controller(last) == cc && last.bytes[2] != value;
    if (selects)
        select_parameter(channel, cc, message.bytes[2]);
    if (cc == CC_RESET)
        channel->selected = NO_PARAMETER;

    const bool enters =
        cc == CC_DATA || cc == CC_DATA + CC_FINE || cc == CC_DATA_UP || cc == CC_DATA_DOWN;
    if (enters && channel->selected && parameter_of(channel) != FINE_TOP) {
        turns[0].learnable = false;
        return 1 + enter_data(channel, cc, value, &turns[1]);
    }
    if (cc < CC_FINE)
        channel->coarse[cc] = (uint8_t)(value + 1);
    const int pair = cc - CC_FINE;
    if (pair < 0 || pair >= CC_FINE || !channel->coarse[pair])
        return 1;
    channel->paired[pair] |= midi_controller(last) == pair;
    if (!channel->paired[pair])
        return 1;
    turns[1] =
        (KnobTurn){pair, (channel->coarse[pair] - 1) << 7 | value, FINE_TOP, pair != CC_BANK};
    turns[0].learnable &= pair == CC_BANK;
    return 2;
}

double knob_share(KnobTurn turn, bool centred)
{
    const int middle = (turn.top + 1) / 2;
    if (!centred)
        return (double)turn.value / turn.top;
    return 0.5 + 0.5 * (turn.value - middle) / (turn.value < middle ? middle : middle - 1);
}

#include "control/inbox.h"

#include "control/osc.h"
#include "control/prompt.h"
#include "util/clock.h"
#include "util/text.h"

#include <math.h>
#include <poll.h>
#include <sys/socket.h>

enum {
    COMPLAINTS_A_SECOND = 20, /* a sender that is wrong is often wrong very fast */
    LARGEST_PACKET = 65536,
};
#define TURN_S 0.02 /* after which the recorder and the screen get theirs */

static bool move(void* desk, const char* control, double value, Error* error)
{
    const bool single = (double)(float)value == value && value != rint(value);
    return desk_move(desk, control, single ? text_number_meant((float)value) : value, error);
}

static void complain(Inbox* inbox, const char* what, const char* why)
{
    if (inbox->told++ < COMPLAINTS_A_SECOND)
        voice_say(desk_voice(inbox->desk), SPEECH_REMARK, "%s ignored: %s", what, why);
}

static void sum_up_complaints(Inbox* inbox)
{
    if (clock_now_s() < inbox->second_s + 1)
        return;
    if (inbox->told > COMPLAINTS_A_SECOND)
        voice_say(desk_voice(inbox->desk), SPEECH_REMARK, "%u more malformed messages were ignored",
                  inbox->told - COMPLAINTS_A_SECOND);
    const uint32_t lost = live_take_lost_midi(inbox->live);
    if (lost)
        voice_say(
            desk_voice(inbox->desk), SPEECH_REMARK,
            "warning: %u MIDI messages were lost, since more came in a period than JACK holds",
            lost);
    inbox->told = 0;
    inbox->second_s = clock_now_s();
}

static void serve_osc(Inbox* inbox)
{
    uint32_t packet[LARGEST_PACKET / sizeof(uint32_t)];
    for (const double end_s = clock_now_s() + TURN_S; clock_now_s() < end_s;) {
        const ssize_t size = recv(inbox->osc_fd, packet, sizeof packet, 0);
        Error error;
        if (size < 0)
            return;
        if (!osc_dispatch(packet, (size_t)size, move, inbox->desk, &error))
            complain(inbox, "OSC message", error.message);
    }
}

static const char* next_line(Inbox* inbox)
{
    const char* line = inbox->scope ? scope_read_line(inbox->scope) : NULL;
    return line ? line : lines_next(&inbox->lines, desk_voice(inbox->desk));
}

bool inbox_serve(Inbox* inbox, double patience_s, bool* served)
{
    struct pollfd sources[] = {
        {desk_owes_answer(inbox->desk) ? -1 : lines_fd(&inbox->lines), POLLIN, 0},
        {inbox->osc_fd, POLLIN, 0},
    };
    poll(sources, BASIN_COUNT(sources), (int)(1000 * patience_s));
    if (sources[1].revents)
        serve_osc(inbox);
    for (uint32_t count = live_take_bad_midi(inbox->live); count; count--)
        complain(inbox, "MIDI message", "its bytes do not make one whole message");
    sum_up_complaints(inbox);

    const double end_s = clock_now_s() + TURN_S;
    for (const char* line;
         !desk_owes_answer(inbox->desk) && clock_now_s() < end_s && (line = next_line(inbox));) {
        *served = true;
        if (!prompt_obey(inbox->desk, line))
            return false;
    }
    return true;
}

#include "control/listener.h"

#include "control/prompt.h"
#include "util/clock.h"

#include <math.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    COMPLAINTS_A_SECOND = 20, /* a sender that is wrong is often wrong very fast */
    LARGEST_PACKET = 65536,
};
#define TURN_S 0.02 /* after which the recorder and the screen get theirs */

static void complain(Listener* listener, const char* what, const char* why)
{
    if (listener->told++ < COMPLAINTS_A_SECOND)
        log_line(session_log(listener->session), LOG_MESSAGE, "%s ignored: %s", what, why);
}

static void sum_up_complaints(Listener* listener)
{
    if (clock_now_s() < listener->second_s + 1)
        return;
    if (listener->told > COMPLAINTS_A_SECOND)
        log_line(session_log(listener->session), LOG_MESSAGE,
                 "%u more malformed messages were ignored", listener->told - COMPLAINTS_A_SECOND);
    listener->told = 0;
    listener->second_s = clock_now_s();
}

static void serve_osc(Listener* listener)
{
    uint32_t packet[LARGEST_PACKET / sizeof(uint32_t)];
    for (const double end_s = clock_now_s() + TURN_S; clock_now_s() < end_s;) {
        const ssize_t size = recv(listener->osc_fd, packet, sizeof packet, 0);
        Error error;
        if (size < 0)
            return;
        if (!osc_in_take(&listener->osc, listener->session, packet, (size_t)size, &error))
            complain(listener, "OSC message", error.message);
    }
}

static const char* next_line(Listener* listener)
{
    const char* line = listener->typed.next ? listener->typed.next(listener->typed.data) : NULL;
    return line ? line : lines_next(&listener->lines, session_log(listener->session));
}

bool listener_serve(Listener* listener, double patience_s, bool* served)
{
    struct pollfd sources[] = {
        {session_owes_answer(listener->session) ? -1 : lines_fd(&listener->lines), POLLIN, 0},
        {listener->osc_fd, POLLIN, 0},
    };
    const double wait_s = fmax(0, fmin(patience_s, osc_in_wait_s(&listener->osc)));
    ppoll(sources, BASIN_COUNT(sources),
          &(struct timespec){(time_t)wait_s, (long)(1e9 * fmod(wait_s, 1))}, NULL);
    for (Error error; osc_in_wait_s(&listener->osc) <= 0;)
        if (!osc_in_move(&listener->osc, listener->session, &error))
            complain(listener, "OSC message", error.message);
    if (sources[1].revents)
        serve_osc(listener);
    for (uint32_t count = session_take_bad_midi(listener->session); count; count--)
        complain(listener, "MIDI message", "its bytes do not make one whole message");
    sum_up_complaints(listener);

    const double end_s = clock_now_s() + TURN_S;
    for (const char* line; !session_owes_answer(listener->session) && clock_now_s() < end_s &&
                           (line = next_line(listener));) {
        *served = true;
        if (!prompt_obey(listener->session, line))
            return false;
    }
    return true;
}

void listener_close(Listener* listener)
{
    if (listener->osc_fd >= 0)
        close(listener->osc_fd);
    osc_in_free(&listener->osc);
}

#include "control/osc_in.h"

#include "control/osc_pattern.h"
#include "util/text.h"

#include <stdlib.h>
#include <time.h>

#define PREFIX "/basin/"

enum { MOST_WAITING = 4096 };

typedef struct OscMove {
    double due_s, value;
    char control[PATCH_MAX_NAME + 1];
} OscMove;

typedef struct Taking {
    OscIn* in;
    Session* session;
    double now_s;
} Taking;

/* Time tags count on the wall clock. */
static double wall_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static bool put_off(OscIn* in, const char* control, double value, double due_s, Error* error)
{
    if (!in->waiting)
        in->waiting = calloc(MOST_WAITING, sizeof(OscMove));
    if (!in->waiting)
        return FAIL_MEMORY(error);
    if (in->count == MOST_WAITING)
        return FAIL(error, "%d messages wait for their time already", MOST_WAITING);
    OscMove* move = in->waiting + in->count++;
    for (; move > in->waiting && move[-1].due_s > due_s; move--)
        *move = move[-1];
    *move = (OscMove){.due_s = due_s, .value = value};
    snprintf(move->control, sizeof move->control, "%s", control);
    return true;
}

static bool move_or_put_off(const Taking* self, const char* control, const OscMessage* message,
                            Error* error)
{
    const double given = message->value;
    const bool single = (double)(float)given == given && given != rint(given);
    const double value = single ? text_number_meant((float)given) : given;
    if (message->due_s <= self->now_s)
        return session_move(self->session, control, value, error);
    return info_require_control(session_info(self->session), control, error) >= 0 &&
           put_off(self->in, control, value, message->due_s, error);
}

static bool take_message(void* data, const OscMessage* message, Error* error)
{
    const Taking* self = data;
    const char* address = message->address;
    if (!osc_is_pattern(address))
        return strncmp(address, PREFIX, strlen(PREFIX)) == 0
                   ? move_or_put_off(self, address + strlen(PREFIX), message, error)
                   : FAIL(error, "the address '%.200s' is not " PREFIX "NAME", address);
    const EngineInfo* info = session_info(self->session);
    bool matched = false;
    for (uint32_t i = 0; i < info->control_count; i++) {
        char own[OSC_LONGEST_ADDRESS + 1];
        snprintf(own, sizeof own, PREFIX "%s", info->controls[i].name);
        if (!osc_pattern_matches(address, own))
            continue;
        matched = true;
        if (!move_or_put_off(self, info->controls[i].name, message, error))
            return false;
    }
    return matched || FAIL(error, "the pattern '%.200s' matches no " PREFIX "NAME", address);
}

bool osc_in_take(OscIn* in, Session* session, void* packet, size_t size, Error* error)
{
    return osc_dispatch(packet, size, take_message, &(Taking){in, session, wall_s()}, error);
}

double osc_in_wait_s(const OscIn* in)
{
    return in->count ? in->waiting->due_s - wall_s() : HUGE_VAL;
}

bool osc_in_move(OscIn* in, Session* session, Error* error)
{
    const OscMove move = *in->waiting;
    memmove(in->waiting, in->waiting + 1, --in->count * sizeof move);
    return session_move(session, move.control, move.value, error);
}

void osc_in_free(OscIn* in)
{
    free(in->waiting);
}

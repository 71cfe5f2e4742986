#include "engine/run/transport.h"

#include <math.h>

#define JUMP_S 0.02     /* a report that is further off means that the transport has jumped */
#define CATCH_UP_S 0.05 /* longer than JUMP_S, so that the beat never runs backwards */

double transport_beat(const Transport* transport, uint64_t frame)
{
    if (transport->speed == 0)
        return transport->beat;
    const double frames = (double)(frame - transport->frame);
    const double share = frames / (CATCH_UP_S * transport->rate_hz);
    return transport->beat +
           frames * transport->bpm * transport->speed / (60 * transport->rate_hz) +
           transport->owed * (share < 1 ? share : 1);
}

void transport_follow(Transport* transport, const TransportPosition* report, uint64_t frame)
{
    if (!(report->bpm > 0) || !isfinite(report->bpm * report->speed) || !isfinite(report->beat))
        return;
    const double expected = transport_beat(transport, frame);
    const double owed =
        fmin(fmax(expected, report->beat), report->beat + report->resolution) - expected;
    const bool smooth = frame && transport->speed * report->speed > 0 &&
                        fabs(owed) < JUMP_S * fabs(report->speed) * report->bpm / 60;
    *transport = (Transport){
        .rate_hz = transport->rate_hz,
        .bpm = report->bpm,
        .beat = smooth ? expected : report->beat,
        .owed = smooth ? owed : 0,
        .frame = frame,
        .speed = report->speed,
        .metre = report->metre,
    };
}

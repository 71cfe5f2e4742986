#include "control/overload.h"

#include "util/clock.h"

#include <stdio.h>

#define REPEAT_S 30.0

void overload_check(Overload* overload, const Desk* desk, const Live* live)
{
    const uint32_t strain = live_strain(live);
    if (!strain)
        (void)desk_weigh(desk); /* so that only the time of trouble counts */
    if (strain < LIVE_OVERLOADED || clock_now_s() < overload->quiet_until_s)
        return;
    overload->quiet_until_s = clock_now_s() + REPEAT_S;
    const EngineWeight weight = desk_weigh(desk);
    char culprit[256] = "";
    if (weight.heaviest)
        snprintf(culprit, sizeof culprit,
                 " The heaviest node is '%s' (%s), with %.0f%% of the work; try fewer neurons or "
                 "less speed.",
                 weight.heaviest->name, weight.heaviest->plugin->name, 100 * weight.share);
    voice_say(desk_voice(desk), SPEECH_REMARK,
              "warning: the patch is too heavy for this machine, and the sound breaks up.%s",
              culprit);
}

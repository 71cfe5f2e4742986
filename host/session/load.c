#include "session/load.h"

#include "util/clock.h"

#include <stdio.h>
#include <string.h>

#define LAG_S 0.25
#define HEAVY 0.9 /* of the period: other programs need time too */
#define REPEAT_S 30.0

/* The strain passes this only if most cycles are too long, so that a machine that stalls now and
   then is not taken for a heavy patch. */
enum { OVERLOADED = 16, MOST_STRAIN = 2 * OVERLOADED };

static uint32_t next_strain(uint32_t strain, double share)
{
    if (share <= HEAVY)
        return strain > 2 ? strain - 2 : 0;
    strain += share > 4 ? 4 : 1;
    return strain < MOST_STRAIN ? strain : MOST_STRAIN;
}

void load_add(Load* load, double spent_s, double period_s)
{
    const double share = (double)load->share;
    load->share = (float)(share + (spent_s - share * period_s) / (LAG_S + period_s));
    load->strain = next_strain(load->strain, spent_s / period_s);
    timing_add(&load->timing, 1e6 * spent_s);
}

void load_check(Load* load, Engine* engine, const Log* log)
{
    const uint32_t strain = load->strain;
    if (!strain)
        (void)engine_heaviest_node(engine); /* so that only the time of trouble counts */
    if (strain < OVERLOADED || clock_now_s() < load->quiet_until_s)
        return;
    load->quiet_until_s = clock_now_s() + REPEAT_S;
    const NodeLoad heaviest = engine_heaviest_node(engine);
    char culprit[256] = "";
    if (heaviest.node)
        snprintf(culprit, sizeof culprit,
                 " The heaviest node is '%s' (%s), with %.0f%% of the work; try %s.",
                 heaviest.node->name, heaviest.node->plugin->name, 100 * heaviest.share,
                 strchr(heaviest.node->plugin->name, ':') ? "giving it lv2_block: 64"
                                                          : "fewer neurons or less speed");
    log_line(log, LOG_MESSAGE,
             "warning: the patch is too heavy for this machine, and the sound breaks up.%s",
             culprit);
}

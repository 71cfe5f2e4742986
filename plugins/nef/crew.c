#include "nef/crew.h"

#include <string.h>

enum {
    SWEEP_BLOCKS = (1 << 16) / NEF_BLOCK, /* whose decoders cannot overflow 32 bits */
    LINE = 64, /* of the cache: what different threads write stays that far apart */
};

/* One thread's part. Its scratch is its own. */
typedef struct Share {
    _Alignas(LINE) NefSpiking neurons;
    NefSweep sweep;
    int32_t* sums;
    double* totals;
    const float* margins;
    uint32_t *awake, awake_count;
} Share;

struct NefCrew {
    const NefKernel* kernel;
    const BasinTeam* team;
    Share* shares;
    uint32_t most;
};

NefCrew* nef_crew_new(Nef* nef, const NefSpiking* neurons, size_t blocks)
{
    const BasinTeam* team = basin_team(nef->config);
    if (team && (basin_is_real_time(nef->config) || blocks < 2 * (size_t)NEF_LEAST_SHARE))
        team = NULL;
    const uint32_t most = team ? team->threads : 1;
    NefCrew* crew = nef_memory(nef, 1, sizeof *crew);
    Share* shares = nef_memory(nef, most, sizeof *shares);
    if (!crew || !shares)
        return NULL;
    *crew = (NefCrew){nef->kernel, team, shares, most};
    for (Share* share = shares; share < shares + most; share++) {
        *share = (Share){.neurons = *neurons,
                         .sums = nef_memory(nef, neurons->terms + LINE, sizeof(int32_t)),
                         .totals = nef_memory(nef, neurons->terms + LINE, sizeof(double))};
        share->neurons.spread = nef_memory(nef, neurons->pairs, NEF_LANES * sizeof(int32_t));
        if (!share->sums || !share->totals || !share->neurons.spread)
            return NULL;
    }
    return crew;
}

/* Gives the number of shares. */
static uint32_t deal(const NefCrew* crew, const NefSweep* sweep)
{
    const size_t worth = sweep->count > NEF_LEAST_SHARE ? sweep->count / NEF_LEAST_SHARE : 1;
    const uint32_t count = worth < crew->most ? (uint32_t)worth : crew->most;
    for (size_t i = 0; i < count; i++) {
        NefSweep* own = &crew->shares[i].sweep;
        const size_t first = i * sweep->count / count;
        *own = *sweep;
        own->blocks += first;
        own->count = (i + 1) * sweep->count / count - first;
    }
    return count;
}

static void spike_share(void* data, uint32_t index)
{
    const NefCrew* crew = data;
    const Share* share = &crew->shares[index];
    const size_t count = share->sweep.count;
    memset(share->totals, 0, share->neurons.terms * sizeof(double));
    NefSweep piece = share->sweep;
    for (size_t done = 0; done < count; done += piece.count) {
        piece.count = count - done < SWEEP_BLOCKS ? count - done : SWEEP_BLOCKS;
        piece.blocks = share->sweep.blocks + (piece.backwards ? count - done - piece.count : done);
        crew->kernel->spike(&share->neurons, &piece, share->sums);
        for (uint32_t term = 0; term < share->neurons.terms; term++)
            share->totals[term] += share->sums[term];
    }
}

const double* nef_crew_spike(NefCrew* crew, const NefSweep* sweep)
{
    const uint32_t count = deal(crew, sweep);
    basin_share(crew->team, count, spike_share, crew);
    for (uint32_t i = 1; i < count; i++)
        for (uint32_t term = 0; term < crew->shares->neurons.terms; term++)
            crew->shares->totals[term] += crew->shares[i].totals[term];
    return crew->shares->totals;
}

static void list_share(void* data, uint32_t index)
{
    const NefCrew* crew = data;
    Share* share = &crew->shares[index];
    share->awake_count =
        crew->kernel->list_awake(&share->neurons, &share->sweep, share->margins, share->awake);
}

uint32_t nef_crew_list_awake(NefCrew* crew, const NefSweep* sweep, const float* margins,
                             uint32_t* awake)
{
    const uint32_t count = deal(crew, sweep);
    for (Share* share = crew->shares; share < crew->shares + count; share++) {
        share->margins = margins;
        share->awake = awake + (share->sweep.blocks - sweep->blocks);
    }
    basin_share(crew->team, count, list_share, crew);
    uint32_t listed = crew->shares->awake_count;
    for (const Share* share = crew->shares + 1; share < crew->shares + count; share++) {
        memmove(awake + listed, share->awake, share->awake_count * sizeof *awake);
        listed += share->awake_count;
    }
    return listed;
}

/* The inside of an integrator. A clean one can be taken out into local variables, for a loop of
 * many steps. */
#ifndef BASIN_NEF_FEEDBACK_H
#define BASIN_NEF_FEEDBACK_H

#include "nef/staggered.h"

struct NefIntegrator {
    NefIntegratorSpec spec;
    NefPopulation* state;
    NefPopulation* product; /* the second population of NEF_STAGED */
    double keep, lowest_gain, highest_gain;
    double bound;    /* of the synapse's state */
    double wall;     /* how much of it is fitted, from 0 to 1 */
    double faint;    /* below which x cannot be told from 0 */
    NefTiers* tiers; /* see nef_staggered_plain() */
    double offsets[2];
    uint32_t tuned;
};

typedef struct NefFeedback {
    NefTiers* tiers; /* NULL if this short cut cannot be taken now */
    double x, decoded;
    double keep, bound; /* the synapse's share of x that stays, and its limit */
    double faint;       /* as in nef_integrator_is_faint() */
} NefFeedback;

/* [audio] One that has tiers is put back before the integrator is used in any other way. */
NEF_INLINE NefFeedback nef_integrator_take(const NefIntegrator* self)
{
    const NefPopulation* state = self->state;
    const Nef* nef = state->nef;
    return (NefFeedback){.tiers = nef->steady || nef->probing || nef->watcher ? NULL : self->tiers,
                         .x = state->x[0],
                         .decoded = state->terms[0],
                         .keep = state->keep,
                         .bound = self->bound,
                         .faint = self->faint};
}

NEF_INLINE void nef_integrator_put_back(NefIntegrator* self, const NefFeedback* loop)
{
    self->state->x[0] = loop->x;
    self->state->terms[0] = loop->decoded;
}

/* The x of the next step, arranged so that the latest spikes wait for as little as possible. */
NEF_INLINE double nef_feedback_next(const NefFeedback* loop, double pole, double drive)
{
    const double held = nef_bounded(loop->x, loop->bound);
    return (loop->keep * held + drive) + (pole - loop->keep) * loop->decoded;
}

/* As nef_integrator_step(). */
NEF_INLINE void nef_feedback_step(NefFeedback* loop, double pole, double drive)
{
    loop->x = nef_feedback_next(loop, pole, drive);
    loop->decoded = nef_tiers_fire(loop->tiers, NEF_MOST_TIERS, loop->x, NULL);
}

#endif

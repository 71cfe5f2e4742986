#include "design.h"

enum {
    STATE_NEURONS = 128, /* for each state: four tiers of 16 on and 16 off */
    LEAST_STATE_NEURONS = 4,
    LEAST_GROUP = 8,
    JOINT_NEURONS = 600, /* for each value that it holds, up to five */
    USUAL_MOST = 6000,
};

#define LEAKY_REGULARISATION 0.002

typedef struct Attempt {
    double size, haste, regularisation; /* against the usual */
    bool plain_axes, together;
} Attempt;

/* Spike noise falls with a faster clock, and the error of the fit with more neurons. */
static const Attempt attempts[] = {
    {.size = 1, .haste = 1, .regularisation = 1},
    {.size = 2, .haste = 3, .regularisation = 1},
    {.size = 3, .haste = 2, .regularisation = 0.25, .plain_axes = true},
    {.size = 2, .haste = 8, .regularisation = 4},
    {.size = 3, .haste = 2, .regularisation = 1, .together = true},
};

/* With a radius the clock is the user's, and a linear system has nothing to fit. */
bool design_exists(const Survey* survey, const Wishes* wishes, uint32_t attempt)
{
    if (!attempt)
        return true;
    if (wishes->ideal || (survey->given && wishes->neurons && wishes->seeded))
        return false;
    return attempt < (wishes->joint || wishes->neurons ? 3 : BASIN_COUNT(attempts));
}

/* A ridge function's error falls steeply with the neurons in one dimension, and slowly in many. */
static double usual_size(const Group* group)
{
    static const double by_rank[] = {128, 384, 1024, 1600};
    return group->pull ? 384 : by_rank[group->rank < BASIN_COUNT(by_rank) ? group->rank - 1 : 3];
}

static void share_out(Layout* layout, uint32_t fixed, double size)
{
    const uint32_t n = layout->terms.equations->states, count = layout->groups.count;
    double wanted = 0;
    for (uint32_t i = 0; i < count; i++)
        wanted += usual_size(layout->groups.list[i]);
    uint32_t left = (uint32_t)(size * fmax(fmin(wanted, USUAL_MOST), 48.0 * count));
    layout->state_neurons = count ? STATE_NEURONS * n : JOINT_NEURONS * (n < 5 ? n : 5);
    if (fixed) {
        layout->state_neurons =
            count ? (uint32_t)fmax(LEAST_STATE_NEURONS * n, fmin(STATE_NEURONS * n, fixed / 3.0))
                  : fixed;
        left = fixed - layout->state_neurons;
    }
    for (uint32_t i = 0; i < count; i++) {
        const double own = usual_size(layout->groups.list[i]);
        const uint32_t spare = left - LEAST_GROUP * (count - i);
        layout->neurons[i] = i + 1 == count ? left : LEAST_GROUP + (uint32_t)(spare * own / wanted);
        left -= layout->neurons[i];
        wanted -= own;
    }
}

static bool has_room(const Layout* layout, uint32_t fixed)
{
    const double least = LEAST_GROUP * layout->groups.count;
    return !fixed || !layout->groups.count ||
           (fixed >= 1.5 * least &&
            fixed >= least + LEAST_STATE_NEURONS * layout->terms.equations->states);
}

/* An error of the fit adds up over a radian or so. That of the spikes never exceeds one of each
   neuron, and so counts for one step. */
static double spike_noise(const Survey* survey, double pace)
{
    return fmin(2e-3, fmax(3e-5, 0.15 * survey->rate * NEF_STEP_S / pace));
}

/* Too few neurons for a population each go into fewer populations. */
static const Layout* lay_out(Store* store, const Survey* survey, const Region* region, double pace,
                             bool joint, uint32_t fixed, Attempt attempt)
{
    Layout* layout = store_new(store, 1, sizeof *layout);
    Pull* pull = store_new(store, 1, sizeof *pull);
    if (!layout || !pull ||
        !terms_find(&layout->terms, store, survey->orbit.equations,
                    attempt.plain_axes ? 0 : region->logarithms))
        return NULL;
    axes_init(&layout->axes, survey, region, &layout->terms);
    if (region != &survey->home || !(layout->terms.count || joint) || !pull_find(pull, survey))
        pull = NULL;
    Grouping grouping = joint ? GROUP_WHOLE : attempt.together ? GROUP_TOGETHER : GROUP_APART;
    for (;; grouping++) {
        if (!groups_find(&layout->groups, store, &layout->axes, grouping, pull))
            return NULL;
        if (grouping == GROUP_WHOLE || has_room(layout, fixed))
            break;
    }
    layout->joint = grouping == GROUP_WHOLE;
    layout->regularisation =
        attempt.regularisation * (layout->joint ? LEAKY_REGULARISATION : spike_noise(survey, pace));
    const uint32_t rank = layout->joint ? layout->groups.list[0]->rank : 0;
    if (layout->joint)
        layout->neurons[0] =
            fixed ? fixed : (uint32_t)(attempt.size * JOINT_NEURONS * fmin(rank, 5));
    else
        share_out(layout, fixed, attempt.size);
    return layout;
}

static bool is_linear(const Equations* equations)
{
    bool linear = true;
    for (uint32_t d = 0; d < equations->states; d++)
        linear &= formula_is_affine(equations->formulas, equations->slopes[d],
                                    equations_state_variables(equations));
    return linear;
}

/* Only spikes gain from a slow clock, and it makes inputs late. */
static double pace_of(const Survey* survey, const Wishes* wishes, const Region* region,
                      double haste)
{
    const double pace = fmin(MAX_PACE, region->pace * (survey->given ? 1 : haste));
    return wishes->ideal || (survey->orbit.equations->driven && !wishes->joint) ? fmax(1, pace)
                                                                                : pace;
}

bool design_make(Design* self, Store* store, const Survey* survey, const Wishes* wishes,
                 uint32_t attempt)
{
    const Region* regions[] = {&survey->home, &survey->approach};
    *self =
        (Design){.draw = attempt, .linear = !wishes->joint && is_linear(survey->orbit.equations)};
    const uint32_t stages = survey->approach.free.end && !self->linear ? STAGES : 1;
    const uint32_t far = stages == STAGES ? wishes->neurons / 3 : 0;
    for (uint32_t stage = 0; stage < stages; stage++) {
        self->paces[stage] = pace_of(survey, wishes, regions[stage], attempts[attempt].haste);
        if (wishes->ideal)
            continue;
        const Layout* layout =
            lay_out(store, survey, regions[stage], self->paces[stage], wishes->joint,
                    stage == HOME ? wishes->neurons - far : far, attempts[attempt]);
        if (!layout)
            return false;
        self->layouts[stage] = layout;
        self->neurons += layout->state_neurons;
        for (uint32_t i = 0; i < layout->groups.count; i++)
            self->neurons += layout->neurons[i];
    }
    return true;
}

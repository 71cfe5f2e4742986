#include "regions.h"

#include "modes.h"

#define MARGIN 1.15 /* a radius, over half the range that it covers */
#define FAR 2.5     /* an approach this many times wider than the attractor is far off */

/* On the neurons' clock, in radians a second. */
#define USUAL_RATE (2 * NEF_PI)
#define FASTEST_MODE 40.0
#define TOO_FAST 150.0

/* Spikes err less when the state moves slowly, so a clock that is cheap enough runs faster still.
 */
#define OVERSAMPLING 4.0
#define CHEAP_PACE 100.0

Extent extent_join(Extent a, Extent b)
{
    for (uint32_t d = 0; d < MAX_STATES; d++) {
        a.low[d] = fmin(a.low[d], b.low[d]);
        a.high[d] = fmax(a.high[d], b.high[d]);
    }
    return a;
}

/* Gives a width to the axes that never move. */
static Extent widen(Extent box)
{
    for (uint32_t d = 0; d < MAX_STATES; d++)
        if (box.high[d] - box.low[d] <= 1e-6 * fabs(box.high[d]) + 1e-20) {
            const double half = fabs(box.high[d]) > 1e-20 ? fabs(box.high[d]) : 1;
            box.low[d] -= half;
            box.high[d] += half;
        }
    return box;
}

static void cover(const Orbit* orbit, Region* region, Extent box)
{
    for (uint32_t d = 0; d < orbit->equations->states; d++) {
        region->centre[d] = (box.low[d] + box.high[d]) / 2;
        region->radius[d] = MARGIN * (box.high[d] - box.low[d]) / 2;
        region->least[d] = box.low[d];
        region->most[d] = box.high[d];
    }
}

/* The end of the last point of the segment that is more than `times` half-widths from the middle of
   the box. Axes on which the box is flat do not count. */
static size_t end_of_approach(const Orbit* orbit, Segment segment, const Extent* box, double times)
{
    const Extent all = orbit_extent(orbit, segment);
    for (size_t k = segment.end; k > segment.first; k--)
        for (uint32_t d = 0; d < orbit->equations->states; d++) {
            const double half = (box->high[d] - box->low[d]) / 2;
            if (half > 1e-4 * (all.high[d] - all.low[d]) &&
                fabs(orbit_point(orbit, k - 1)[d] - box->low[d] - half) > times * half)
                return k;
        }
    return segment.first;
}

static Segment last_part(Segment run, size_t parts)
{
    return (Segment){run.end - (run.end - run.first + parts - 1) / parts, run.end};
}

bool regions_start_far(const Orbit* orbit, Segment run)
{
    const Extent late = orbit_extent(orbit, last_part(run, 2));
    return end_of_approach(orbit, run, &late, FAR) > run.first;
}

bool regions_keep_moving(const Orbit* orbit, Segment free)
{
    const Extent all = orbit_extent(orbit, free);
    const Extent late = orbit_extent(orbit, last_part(free, 2));
    const Extent last = orbit_extent(orbit, last_part(free, 4));
    for (uint32_t d = 0; d < orbit->equations->states; d++) {
        const double size = last.high[d] - last.low[d];
        if (size > 1e-4 * (all.high[d] - all.low[d]) && size > 0.6 * (late.high[d] - late.low[d]))
            return true;
    }
    return false;
}

static double share_below(const Survey* self, uint32_t d, double level)
{
    double below_s = 0, all_s = 0;
    for (size_t k = self->home.free.first; k < self->home.free.end; k++) {
        all_s += orbit_dwell_s(&self->orbit, k);
        below_s += orbit_point(&self->orbit, k)[d] < level ? orbit_dwell_s(&self->orbit, k) : 0;
    }
    return below_s / all_s;
}

/* The fastest mode that the region meets, leaving out the odd point on a jump. */
static double fastest_mode(const Orbit* orbit, const Region* region)
{
    const size_t first = region->free.first;
    const size_t end = region->driven.end ? region->driven.end : region->free.end;
    double top[3] = {0};
    size_t seen = 0;
    for (size_t k = first; k < end; k += 1 + (end - first) / 300) {
        if (region_distance(region, orbit->equations->states, orbit_point(orbit, k)) > 1)
            continue;
        double mode = modes_at(orbit->equations, orbit_point(orbit, k)).fastest;
        for (int rank = 0; rank < 3; rank++) {
            const double lesser = fmin(mode, top[rank]);
            top[rank] = fmax(mode, top[rank]);
            mode = lesser;
        }
        seen++;
    }
    return top[seen < 30 ? 0 : 2];
}

/* Not if something is added to it that dwarfs it, or that an input could turn negative. */
static bool grows_by_factors(const Survey* self, uint32_t d, double fastest)
{
    const Equations* equations = &self->equations;
    const Variables slope = equations->formulas->nodes[equations->slopes[d]].variables;
    bool suits = !formula_is_affine(equations->formulas, equations->slopes[d],
                                    equations_state_variables(equations));
    for (uint32_t i = 0; i < equations->inputs; i++)
        suits &= !self->ranges[i].adds || !(slope & variable_bit(equations->states + i));
    for (size_t k = self->home.free.first; suits && k < self->orbit.count; k += 1 + k / 500) {
        const double* point = orbit_point(&self->orbit, k);
        double slopes[MAX_STATES];
        equations_slope(equations, point, slopes);
        suits = fabs(slopes[d]) < 10 * fastest * point[d];
    }
    return suits;
}

/* Near 0 a small error decides when such a state, a population say, will next shoot up. */
static void choose_logarithms(Survey* self)
{
    Region* home = &self->home;
    const double fastest = fmax(fastest_mode(&self->orbit, home), self->rate);
    for (uint32_t d = 0; d < self->equations.states; d++) {
        const double low = home->least[d], high = home->most[d];
        if (low > 0 && high > 15 * low &&
            (self->lasting ? share_below(self, d, high / 8) > 0.2 : high > 15 * self->start[d]) &&
            grows_by_factors(self, d, fastest)) {
            home->logarithms |= variable_bit(d);
            home->least[d] = fmax(low, 1e-40 * high);
        }
    }
}

static double longest_pause_s(const Survey* self, Segment run)
{
    double since[MAX_STATES] = {0}, pause_s = 0, longest_s = 0;
    for (size_t k = run.first; k < run.end; k++) {
        if (region_move_on(&self->home, self->equations.states, orbit_point(&self->orbit, k),
                           since))
            pause_s = 0;
        pause_s += orbit_dwell_s(&self->orbit, k);
        longest_s = fmax(longest_s, pause_s);
    }
    return longest_s;
}

static Extent with_whole_turns(const Equations* equations, Extent box)
{
    for (uint32_t d = 0; d < equations->states; d++)
        if (equations->angles[d])
            box.low[d] = -NEF_PI, box.high[d] = NEF_PI;
    return box;
}

void regions_find(Survey* self, Extent usual)
{
    const Orbit* orbit = &self->orbit;
    const Equations* equations = &self->equations;
    Region* home = &self->home;
    const Segment free = home->free;
    const Extent all =
        with_whole_turns(equations, orbit_extent(orbit, (Segment){.end = orbit->count}));
    Extent stay = all;
    if (self->lasting)
        stay =
            with_whole_turns(equations, orbit_extent(orbit, (Segment){free.end / 2, orbit->count}));
    if (end_of_approach(orbit, free, &stay, FAR) > 0) {
        home->free.first = end_of_approach(orbit, free, &stay, 1.5);
        self->approach.free = (Segment){.end = home->free.first + 200};
        cover(orbit, &self->approach, widen(all));
    }
    const Extent covered =
        widen(extent_join(stay, orbit_extent(orbit, (Segment){home->free.first, orbit->count})));
    cover(orbit, home, covered);
    choose_logarithms(self);
    if (self->lasting && !equations->driven && !equations->timed)
        self->longest_pause_s = longest_pause_s(self, free);
    usual = with_whole_turns(equations, usual);
    for (uint32_t d = 0; d < equations->states; d++) {
        const bool flat = usual.high[d] - usual.low[d] < 1e-3 * home->radius[d];
        self->usual.low[d] = flat ? covered.low[d] : usual.low[d];
        self->usual.high[d] = flat ? covered.high[d] : usual.high[d];
    }
}

static bool set_pace(const Survey* self, Store* store, Region* region)
{
    const double fastest = region->fastest = fastest_mode(&self->orbit, region);
    region->pace = fmax(self->rate / USUAL_RATE, fastest / FASTEST_MODE);
    region->pace = fmax(region->pace, fmin(OVERSAMPLING * region->pace, CHEAP_PACE));
    if (region->pace < 1e-9 || (self->given && fastest < TOO_FAST))
        region->pace = 1;
    region->pace = fmin(region->pace, MAX_PACE);
    return fastest / region->pace < 2 * TOO_FAST ||
           store_fail(store, "equations",
                      "the system is too fast or too stiff: it has a time constant of %.2g s, and "
                      "the least is %.2g s",
                      1 / fastest, 1 / (2 * TOO_FAST * MAX_PACE));
}

bool regions_set_paces(Survey* survey, Store* store)
{
    return set_pace(survey, store, &survey->home) &&
           (!survey->approach.free.end || set_pace(survey, store, &survey->approach));
}

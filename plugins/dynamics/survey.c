#include "survey.h"

#include <string.h>

enum {
    FREE_POINTS = 24000, /* about a hundred orbits */
    TRIALS = 16,
    TRIAL_POINTS = 2000,
};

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
#define MAX_PACE 1280.0 /* the kit takes no more steps than this asks for */

static bool read_settings(Nef* nef, const Equations* equations, Survey* self)
{
    const uint32_t n = equations->states;
    const BasinValue *start = nef_setting(nef, "start"), *radius = nef_setting(nef, "radius");
    const BasinValue* span = nef_setting(nef, "span");
    if (start->present && start->count != n)
        return nef_fail(nef, "start", "start needs one number for each state: %u, not %u", n,
                        start->count);
    if (radius->present && radius->count != n && radius->count != 1)
        return nef_fail(nef, "radius",
                        "radius needs one number for all states or one for each: %u, not %u", n,
                        radius->count);
    if (span->count != 2 || span->list[0] >= span->list[1])
        return nef_fail(nef, "span", "span needs two numbers, the lower one first");
    self->given = radius->present;
    self->low = span->list[0];
    self->high = span->list[1];
    for (uint32_t i = 0; i < equations->inputs; i++)
        self->start[n + i] = fmin(self->high, fmax(self->low, 0));
    for (uint32_t d = 0; d < n; d++) {
        self->start[d] = start->present ? start->list[d] : 0;
        if (!self->given)
            continue;
        const double size = radius->list[radius->count > 1 ? d : 0];
        if (size <= 0)
            return nef_fail(nef, "radius", "the radius of %s must be above 0, not %g",
                            equations->names[d], size);
        self->home.radius[d] = self->usual.high[d] = size;
        self->usual.low[d] = -size;
    }
    return true;
}

static bool is_fixed_point(const Equations* equations, const double* values)
{
    double slope[MAX_STATES];
    bool fixed = equations_slope(equations, values, slope);
    const double rate = modes_at(equations, values).fastest;
    for (uint32_t d = 0; d < equations->states; d++)
        fixed &= fabs(slope[d]) <= rate * (1e-6 * fabs(values[d]) + 1e-30);
    return fixed;
}

static bool repels(const Equations* equations, const double* values)
{
    const Modes modes = modes_at(equations, values);
    return modes.growth > 1e-6 * modes.fastest;
}

static void nudge(const Equations* equations, Survey* self)
{
    for (uint32_t d = 0; d < equations->states; d++)
        self->nudged[d] += 0.003 * (1 + 0.3 * d) * (self->start[d] != 0 ? fabs(self->start[d]) : 1);
}

static bool choose_start(Nef* nef, const Equations* equations, Survey* self)
{
    const uint32_t n = equations->states;
    double slope[MAX_STATES];
    /* Zero is no use if the equations have no value there, or if nothing would ever happen. */
    if (!nef_setting(nef, "start")->present &&
        (!equations_slope(equations, self->start, slope) ||
         (!self->given && !equations->driven && is_fixed_point(equations, self->start))))
        for (uint32_t d = 0; d < n; d++)
            self->start[d] = 0.5 + 0.1 * d / n;
    equations_slope(equations, self->start, slope);
    for (uint32_t d = 0; d < n; d++)
        if (!isfinite(slope[d]))
            return nef_fail(nef, "equations",
                            "equation %u, for %s, has no finite value at the start; give "
                            "another `start`",
                            d + 1, equations->names[d]);

    memcpy(self->nudged, self->start, sizeof self->start);
    if (is_fixed_point(equations, self->start) && repels(equations, self->start))
        nudge(equations, self);
    if (!nef_setting(nef, "start")->present && !self->given)
        memcpy(self->start, self->nudged, sizeof self->start);
    return true;
}

/* A symmetric start may lead onto a saddle, on which no neurons could stay. */
static Ending run_free(Survey* self)
{
    Orbit* orbit = &self->orbit;
    const Ending ending = orbit_run(orbit, self->nudged, NULL, FREE_POINTS);
    const double* last = orbit_point(orbit, orbit->count - 1);
    if (self->given || !is_fixed_point(orbit->equations, last) || !repels(orbit->equations, last))
        return ending;
    nudge(orbit->equations, self);
    orbit->count = 0;
    return orbit_run(orbit, self->nudged, NULL, FREE_POINTS);
}

/* Steps and sines around the system's own rate. One that makes it diverge is tried more gently. */
static void drive(Survey* self, const double* from, double rate)
{
    Orbit* orbit = &self->orbit;
    const uint32_t n = orbit->equations->states;
    NefRandom random = {.state = 1}; /* the ports' scales do not depend on the seed */
    for (int trial = 0; trial < TRIALS; trial++)
        for (int halvings = 0; halvings < 4; halvings++) {
            const double strength = ldexp(1, -halvings);
            Drive drive = {.seconds = 60 / rate};
            for (uint32_t i = 0; i < orbit->equations->inputs; i++) {
                const double rest = self->start[n + i], half = (self->high - self->low) / 2;
                const bool steady = trial < 6;
                const double side = trial < 2 ? 2 * trial - 1 : nef_uniform(&random, -1, 1);
                const double level = self->low + half + (steady ? side * half : 0);
                drive.level[i] = rest + strength * (level - rest);
                drive.swing[i] = steady ? 0 : strength * half * (trial % 3 == 2 ? 0.4 : 1);
                drive.rate[i] = rate * (steady ? 1 : exp2((trial - 12) / 3.0));
                drive.phase[i] = nef_uniform(&random, 0, 2 * NEF_PI);
            }
            const size_t first = orbit->count;
            if (orbit_run(orbit, from, &drive, TRIAL_POINTS).outcome == MOVES)
                break;
            orbit->count = first;
        }
}

static Extent join(Extent a, Extent b)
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

static bool keeps_moving(const Orbit* orbit, Segment free)
{
    const Extent all = orbit_extent(orbit, free);
    const Extent late = orbit_extent(orbit, (Segment){.first = free.end / 2, .end = free.end});
    const Extent last = orbit_extent(orbit, (Segment){.first = free.end * 3 / 4, .end = free.end});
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

/* Near 0 a small error decides when such a state, a population say, will next shoot up. One that is
   fed an input keeps its plain axis, on which the input can be added. */
static void choose_logarithms(Survey* self, Extent covered)
{
    const Equations* equations = self->orbit.equations;
    const double* last = orbit_point(&self->orbit, self->home.free.end - 1);
    for (uint32_t d = 0; d < equations->states; d++) {
        const double low = covered.low[d], high = covered.high[d];
        bool suits = low > 0 && high > 15 * low && high < 1e12 * low &&
                     (self->lasting ? share_below(self, d, high / 8) > 0.2 : last[d] > 10 * low);
        for (uint32_t i = 0; i < equations->inputs; i++)
            suits &= !equations->expr->uses(equations->slopes[d], equations->states + i);
        if (suits) {
            self->home.log_centre[d] = log(low * high) / 2;
            self->home.log_radius[d] = MARGIN * log(high / low) / 2;
        }
    }
}

static void find_regions(Survey* self)
{
    const Orbit* orbit = &self->orbit;
    Region* home = &self->home;
    const Segment free = home->free, driven = home->driven;
    const Extent all = orbit_extent(orbit, (Segment){.end = orbit->count});
    Extent stay = all;
    if (self->lasting)
        stay = orbit_extent(orbit, (Segment){.first = free.end / 2, .end = orbit->count});
    if (end_of_approach(orbit, free, &stay, FAR) > 0) {
        home->free.first = end_of_approach(orbit, free, &stay, 1.5);
        self->approach.free = (Segment){.end = home->free.first + 200};
        cover(orbit, &self->approach, widen(all));
    }
    const Extent covered = widen(
        join(stay, orbit_extent(orbit, (Segment){.first = home->free.first, .end = driven.end})));
    cover(orbit, home, covered);
    choose_logarithms(self, covered);
    for (uint32_t d = 0; d < orbit->equations->states; d++) {
        const bool flat = stay.high[d] - stay.low[d] < 1e-3 * home->radius[d];
        self->usual.low[d] = flat ? covered.low[d] : stay.low[d];
        self->usual.high[d] = flat ? covered.high[d] : stay.high[d];
    }
}

static bool is_inside(const Orbit* orbit, const Region* region, const double* x)
{
    bool inside = true;
    for (uint32_t d = 0; d < orbit->equations->states; d++)
        inside &= fabs(x[d] - region->centre[d]) <= region->radius[d];
    return inside;
}

/* The fastest mode that the region meets, leaving out the odd point on a jump. */
static double fastest_mode(const Orbit* orbit, const Region* region)
{
    const size_t first = region->free.first;
    const size_t end = region->driven.end ? region->driven.end : region->free.end;
    double top[3] = {0};
    size_t seen = 0;
    for (size_t k = first; k < end; k += 1 + (end - first) / 300) {
        if (!is_inside(orbit, region, orbit_point(orbit, k)))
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

static bool set_pace(Nef* nef, const Survey* self, Region* region, double rate)
{
    const double fastest = fastest_mode(&self->orbit, region);
    region->pace = fmax(rate / USUAL_RATE, fastest / FASTEST_MODE);
    region->pace = fmax(region->pace, fmin(OVERSAMPLING * region->pace, CHEAP_PACE));
    if (region->pace < 1e-9 || (self->given && fastest < TOO_FAST))
        region->pace = 1;
    region->pace = fmin(region->pace, MAX_PACE);
    return fastest / region->pace < 2 * TOO_FAST ||
           nef_fail(nef, "equations",
                    "the system is too fast or too stiff: it has a time constant of %.2g s, and "
                    "the least is %.2g s",
                    1 / fastest, 1 / (2 * TOO_FAST * MAX_PACE));
}

bool survey_take(Nef* nef, const Equations* equations, Survey* self)
{
    const uint32_t width = equations->states + equations->inputs;
    const size_t most = FREE_POINTS + (equations->driven ? TRIALS * TRIAL_POINTS : 0);
    Orbit* orbit = &self->orbit;
    *orbit = (Orbit){.equations = equations,
                     .width = width,
                     .count = 0,
                     .rows = nef_memory(nef, most * (width + 1), sizeof(double))};
    if (!orbit->rows || !read_settings(nef, equations, self) || !choose_start(nef, equations, self))
        return false;

    const Ending ending = run_free(self);
    if (ending.outcome == DIVERGES && !self->given)
        return nef_fail(nef, "equations",
                        "the system diverges: %s grows without bound; give `radius` to say what "
                        "range the neurons should cover, or another `start`",
                        equations->names[ending.state]);
    if (ending.outcome == UNDEFINED && !self->given)
        return nef_fail(nef, "equations",
                        "the system diverges or reaches a place where its equations have no "
                        "finite value; give `radius`, or another `start`");
    const bool bounded = ending.outcome == RESTS || ending.outcome == MOVES;
    const Segment free = {.end = orbit->count};
    const double* last = orbit_point(orbit, bounded ? free.end - 1 : 0);
    self->lasting = ending.outcome == MOVES && keeps_moving(orbit, free);
    double rate = self->lasting
                      ? orbit_rate(orbit, (Segment){.first = free.end / 2, .end = free.end})
                      : modes_at(equations, last).slowest;
    if (equations->driven)
        drive(self, last, rate > 0 ? rate : 1);
    if (equations->driven && rate == 0)
        rate = USUAL_RATE;

    self->rate = rate;
    self->home.free = free;
    self->home.driven = (Segment){.first = free.end, .end = orbit->count};
    if (!self->given)
        find_regions(self);
    return set_pace(nef, self, &self->home, rate) &&
           (!self->approach.free.end || set_pace(nef, self, &self->approach, rate));
}

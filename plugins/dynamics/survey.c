#include "survey.h"

#include "modes.h"
#include "regions.h"

#include <string.h>

enum {
    LONG_POINTS = 4 * SURVEY_TRIAL_POINTS, /* chaos has rare excursions */
    SWINGS = 16,
    SWING_POINTS = 2000,
    LEVELS = 18,
    LEVEL_POINTS = 4000,
};

static bool read_radius(Survey* self, Store* store, const BasinValue* radius)
{
    const uint32_t n = self->equations.states;
    self->given = radius->present;
    if (self->given && radius->count != n && radius->count != 1)
        return store_fail(store, "radius",
                          "radius needs one number for all states or one for each: %u, not %u", n,
                          radius->count);
    for (uint32_t d = 0; self->given && d < n; d++) {
        const double size = radius->list[radius->count > 1 ? d : 0];
        if (size <= 0)
            return store_fail(store, "radius", "the radius of %s must be above 0, not %g",
                              self->equations.names[d], size);
        self->home.radius[d] = self->usual.high[d] = size;
        self->usual.low[d] = -size;
    }
    return true;
}

static bool measure_lags(Survey* self, Store* store)
{
    Equations* equations = &self->equations;
    NefRandom random = {.state = 1};
    for (int corner = 0; equations->delays && corner < 256; corner++) {
        double values[MAX_VALUES] = {0}, lags_s[MAX_DELAYS];
        for (uint32_t i = 0; i < equations->inputs; i++)
            values[equations->states + i] =
                nef_uniform(&random, 0, 1) < 0.5 ? self->ranges[i].low : self->ranges[i].high;
        program_run(&equations->lag_program, values, lags_s);
        for (uint32_t k = 0; k < equations->delays; k++) {
            if (!(lags_s[k] >= 0 && isfinite(lags_s[k])))
                return store_fail(store, "equations",
                                  "the delay of %s can be %g; only the past can be read. For a "
                                  "constant that moves, give its range, as in d = 2 in [1, 3]",
                                  equations->names[equations->delayed[k]], lags_s[k]);
            equations->longest_lag_s = fmax(equations->longest_lag_s, lags_s[k]);
        }
    }
    return true;
}

/* What the equations do with the time, such as (t > 50), happens at about their own numbers. */
static double find_horizon_s(const Equations* equations)
{
    const Formulas* formulas = equations->formulas;
    const Variables time = variable_bit(equations_time(equations));
    bool reached[MAX_FORMULAS] = {false};
    double largest = 5;
    for (uint32_t d = 0; d < equations->states; d++)
        formula_reach(formulas, equations->slopes[d], reached);
    for (uint32_t i = 0; i < formulas->count; i++) {
        const FormulaNode* node = &formulas->nodes[i];
        for (int k = 0; reached[i] && node->variables == time && k < MAX_OPERANDS; k++)
            if (node->operation != MULTIPLY)
                largest = fmax(largest, fabs(formulas->nodes[node->operands[k]].number));
    }
    return 2 * largest;
}

/* ---- The start ---- */

static bool is_fixed_point(const Equations* equations, const double* values)
{
    double slope[MAX_STATES];
    bool fixed = equations_slope(equations, values, slope) && !equations->timed;
    const double rate = modes_at(equations, values).fastest;
    for (uint32_t d = 0; d < equations->states; d++)
        fixed &= fabs(slope[d]) <= rate * (1e-6 * fabs(values[d]) + 1e-30);
    return fixed;
}

static bool is_unstable_fixed_point(const Equations* equations, const double* values)
{
    const Modes modes = modes_at(equations, values);
    return is_fixed_point(equations, values) && modes.growth > 1e-6 * modes.fastest;
}

static void nudge(Survey* self)
{
    for (uint32_t d = 0; d < self->equations.states; d++)
        self->nudged[d] += 0.003 * (1 + 0.3 * d) * (self->start[d] != 0 ? fabs(self->start[d]) : 1);
    equations_hold_past(&self->equations, self->nudged);
}

static bool choose_start(Survey* self, Store* store)
{
    const Equations* equations = &self->equations;
    const uint32_t n = equations->states;
    double slope[MAX_STATES];
    /* Zero is no use if the equations have no value there, or if nothing would ever happen. */
    bool fed = false;
    for (uint32_t i = 0; i < equations->inputs; i++)
        fed |= !self->ranges[i].constant || self->ranges[i].adds;
    if (!self->has_start && (!equations_slope(equations, self->start, slope) ||
                             (!self->given && !fed && is_fixed_point(equations, self->start))))
        for (uint32_t d = 0; d < n; d++)
            self->start[d] = 0.5 + 0.1 * d / n;
    equations_hold_past(equations, self->start);
    equations_slope(equations, self->start, slope);
    for (uint32_t d = 0; d < n; d++)
        if (!isfinite(slope[d] + self->start[d]))
            return store_fail(store, "equations",
                              "the equation for %s has no finite value at the start; give another "
                              "`start`",
                              equations->names[d]);

    memcpy(self->nudged, self->start, sizeof self->start);
    if (is_unstable_fixed_point(equations, self->start))
        nudge(self);
    if (!self->has_start && !self->given)
        memcpy(self->start, self->nudged, sizeof self->start);
    return true;
}

/* ---- Angles ---- */

static bool has_angles_name(const char* name)
{
    static const char* const names[] = {"\u03b8", "\u03d1", "\u03c6", "\u03d5", "\u03c8",
                                        "theta",  "phi",    "psi",    "phase",  "angle"};
    for (uint32_t i = 0; i < BASIN_COUNT(names); i++)
        if (strncmp(name, names[i], strlen(names[i])) == 0)
            return true;
    return false;
}

/* Of a state that nothing reads, only its name can tell. */
bool survey_is_periodic(const Survey* self, uint32_t state)
{
    const Equations* equations = &self->equations;
    NefRandom random = {.state = 1};
    bool read = false, periodic = true;
    for (int trial = 0; trial < 16; trial++) {
        double values[MAX_VALUES], slopes[3][MAX_STATES];
        for (uint32_t j = 0; j < self->orbit.width; j++)
            values[j] = self->start[j] + nef_uniform(&random, 0, 3);
        for (int k = 0; k < 3; k++) {
            equations_hold_past(equations, values);
            equations_slope(equations, values, slopes[k]);
            values[state] += k ? 1 : 2 * NEF_PI;
        }
        for (uint32_t i = 0; i < equations->states; i++) {
            periodic &= !(fabs(slopes[1][i] - slopes[0][i]) > 1e-9 * (1 + fabs(slopes[0][i])));
            read |= fabs(slopes[2][i] - slopes[0][i]) > 1e-6 * fabs(slopes[0][i]);
        }
    }
    return periodic && (read || has_angles_name(equations->names[state]));
}

/* Marks those that are still turning at the run's end, and tells whether there are new ones. */
static bool find_angles(Survey* self, size_t first, Ending ending)
{
    const Orbit* orbit = &self->orbit;
    const Extent late = orbit_extent(orbit, (Segment){(first + orbit->count) / 2, orbit->count});
    bool found = false;
    for (uint32_t d = 0; !self->given && ending.outcome != RESTS && d < self->equations.states; d++)
        if (!self->equations.angles[d] && late.high[d] - late.low[d] > 3 * NEF_PI &&
            survey_is_periodic(self, d))
            found = self->equations.angles[d] = true;
    return found;
}

/* ---- Runs ---- */

static bool is_bounded(Ending ending)
{
    return ending.outcome == RESTS || ending.outcome == MOVES;
}

static const double* last_point(const Survey* self)
{
    return orbit_point(&self->orbit, self->orbit.count - 1);
}

static Ending run_from_start(Survey* self, size_t points)
{
    self->orbit.count = 0;
    equations_wrap(&self->equations, self->nudged);
    return orbit_run(&self->orbit, self->nudged, NULL, points);
}

static Ending run_free(Survey* self)
{
    const Equations* equations = &self->equations;
    Ending ending = run_from_start(self, SURVEY_TRIAL_POINTS);
    /* A symmetric start may lead onto a saddle, on which no neurons could stay. */
    if (!self->given && is_unstable_fixed_point(equations, last_point(self))) {
        nudge(self);
        ending = run_from_start(self, SURVEY_TRIAL_POINTS);
    }
    while (find_angles(self, 0, ending))
        ending = run_from_start(self, SURVEY_TRIAL_POINTS);
    const bool may_be_chaotic = equations->states + equations->timed > 2 || equations->delays;
    if (self->given || self->brief || ending.outcome == RESTS || ending.outcome == UNDEFINED ||
        !may_be_chaotic || self->orbit.count < SURVEY_TRIAL_POINTS)
        return ending;
    const Ending longer = run_from_start(self, LONG_POINTS);
    return is_bounded(longer) ? longer : run_from_start(self, SURVEY_TRIAL_POINTS);
}

/* Steps and sines around the system's own rate. One that makes it diverge is tried more gently. */
static void swing_inputs(Survey* self, const double* from, double rate, bool* new_angles)
{
    Orbit* orbit = &self->orbit;
    NefRandom random = {.state = 1}; /* the ports' scales do not depend on the seed */
    for (int trial = 0; trial < SWINGS; trial++)
        for (int halvings = 0; halvings < 4; halvings++) {
            const double strength = ldexp(1, -halvings);
            Drive drive = {.seconds = 60 / rate};
            for (uint32_t i = 0; i < self->equations.inputs; i++) {
                const InputRange* range = &self->ranges[i];
                const double half = (range->high - range->low) / 2;
                const bool steady = trial < 6;
                const double side = trial < 2 ? 2 * trial - 1 : nef_uniform(&random, -1, 1);
                const double level = range->low + half + (steady ? side * half : 0);
                drive.level[i] = range->rest + strength * (level - range->rest);
                drive.swing[i] = steady ? 0 : strength * half * (trial % 3 == 2 ? 0.4 : 1);
                drive.rate[i] = rate * (steady ? 1 : exp2((trial - 12) / 3.0));
                drive.phase[i] = nef_uniform(&random, 0, 2 * NEF_PI);
            }
            const size_t first = orbit->count;
            const Ending ending = orbit_run(orbit, from, &drive, SWING_POINTS);
            *new_angles |= find_angles(self, first, ending);
            if (ending.outcome == MOVES)
                break;
            self->unstable = true;
            orbit->count = first;
        }
}

/* A parameter can stand anywhere in its range for long, and change what the system does. Each level
   is reached from the start, or from the level before. Gives the extent of where it then stays. */
static Extent hold_inputs(Survey* self, const double* rested, Extent stay, bool* new_angles)
{
    Orbit* orbit = &self->orbit;
    const uint32_t n = self->equations.states;
    const bool from_start = !regions_start_far(orbit, self->home.free) || !self->lasting;
    NefRandom random = {.state = 2};
    double values[MAX_VALUES];
    for (int trial = 0; trial < LEVELS; trial++) {
        const size_t first = orbit->count;
        memcpy(values,
               trial % 2    ? last_point(self)
               : from_start ? self->nudged
                            : rested,
               orbit->width * sizeof(double));
        for (uint32_t i = 0; i < self->equations.inputs; i++) {
            const double share = trial < 4 ? (trial == 1 || trial == 2)
                                 : i       ? fmin(1, fmax(0, nef_uniform(&random, -0.3, 1.3)))
                                           : (trial * 5 % (LEVELS - 4) + 0.5) / (LEVELS - 4);
            values[n + i] =
                self->ranges[i].low + share * (self->ranges[i].high - self->ranges[i].low);
        }
        Ending ending = orbit_run(orbit, values, NULL, LEVEL_POINTS);
        if (ending.outcome == DIVERGES &&
            orbit->count == first + LEVEL_POINTS) { /* or is only slow */
            orbit->count = first;
            ending = orbit_run(orbit, values, NULL, 3 * (size_t)LEVEL_POINTS);
        }
        *new_angles |= find_angles(self, first, ending);
        if (!is_bounded(ending)) {
            self->unstable = true;
            orbit->count = first;
            continue;
        }
        const Segment late = {(first + orbit->count) / 2, orbit->count};
        stay = extent_join(stay,
                           orbit_extent(orbit, self->lasting ? late : (Segment){first, late.end}));
        if (ending.outcome == MOVES && regions_keep_moving(orbit, (Segment){first, late.end}))
            self->rate = fmax(self->rate, orbit_rate(orbit, late));
    }
    return stay;
}

/* Gives the extent of what is usual: with what signals do to it, and where parameters put it. */
static Extent move_inputs(Survey* self, const double* rested, bool* new_angles)
{
    const Orbit* orbit = &self->orbit;
    Segment usual = {self->lasting ? orbit->count / 2 : 0, orbit->count};
    bool has_signal = false, has_parameter = false;
    for (uint32_t i = 0; i < self->equations.inputs; i++) {
        has_signal |= !self->ranges[i].constant;
        has_parameter |= self->ranges[i].constant || !self->ranges[i].adds;
    }
    if (self->equations.driven)
        swing_inputs(self, rested, self->rate > 0 ? self->rate : 1, new_angles);
    if (self->equations.driven && self->rate == 0)
        self->rate = 2 * NEF_PI;
    usual.end = has_signal ? orbit->count : usual.end;
    const Extent extent = orbit_extent(orbit, usual);
    const Extent held =
        has_parameter && !self->given ? hold_inputs(self, rested, extent, new_angles) : extent;
    return has_signal ? extent : held;
}

static bool refuse(Survey* self, Store* store, Ending ending)
{
    self->diverges = true;
    if (ending.outcome == DIVERGES)
        return store_fail(store, "equations",
                          "the system diverges: %s grows without bound; give `radius` to say what "
                          "range the neurons should cover, or another `start`",
                          self->equations.names[ending.state]);
    return store_fail(store, "equations",
                      "the system diverges or reaches a place where its equations have no finite "
                      "value; give `radius`, or another `start`");
}

static double own_rate(const Survey* self, const double* last)
{
    const Orbit* orbit = &self->orbit;
    if (self->lasting)
        return orbit_rate(orbit, (Segment){orbit->count / 2, orbit->count});
    const double slowest = modes_at(&self->equations, last).slowest;
    return self->equations.timed || self->equations.delays
               ? fmax(slowest, orbit_rate(orbit, (Segment){.end = orbit->count}))
               : slowest;
}

bool survey_take(Survey* self, Store* store, const BasinValue* radius)
{
    Equations* equations = &self->equations;
    const uint32_t width = equations_width(equations);
    const size_t most =
        LONG_POINTS + (equations->driven ? SWINGS * SWING_POINTS + 3 * LEVELS * LEVEL_POINTS : 0);
    Orbit* orbit = &self->orbit;
    *orbit = (Orbit){.equations = equations,
                     .width = width,
                     .rows = store_new(store, most * (width + 1), sizeof(double)),
                     .history = store_new(store, 1, history_size(equations)),
                     .horizon_s = find_horizon_s(equations)};
    self->trial_rows = store_new(store, (size_t)SURVEY_TRIAL_POINTS * (width + 1), sizeof(double));
    if (!orbit->rows || !orbit->history || !self->trial_rows || !read_radius(self, store, radius) ||
        !measure_lags(self, store) || !choose_start(self, store))
        return false;

    Extent usual = {0};
    for (bool new_angles = true; new_angles;) {
        const Ending ending = run_free(self);
        if (!is_bounded(ending) && !self->given)
            return refuse(self, store, ending);
        self->diverges = !is_bounded(ending);
        self->home.free = (Segment){.end = orbit->count};
        const double* last = self->diverges ? orbit_point(orbit, 0) : last_point(self);
        self->lasting = ending.outcome == MOVES && regions_keep_moving(orbit, self->home.free);
        self->rate = own_rate(self, last);
        new_angles = self->unstable = false;
        usual = move_inputs(self, last, &new_angles);
    }
    equations_wrap(equations, self->start);
    self->home.driven = (Segment){self->home.free.end, orbit->count};
    if (!self->given)
        regions_find(self, usual);
    return regions_set_paces(self, store);
}

Orbit survey_trial(const Survey* self)
{
    Orbit trial = self->orbit;
    trial.count = 0;
    trial.rows = self->trial_rows;
    return trial;
}

#include "groups.h"

#include <string.h>

enum { MAX_FORMS = MAX_VARIABLES, DRAWS = 4000 };

#define MARGIN 1.15

/* The sums of sources that a term reads, as directions of length 1, and the space that they span.
 */
typedef struct Forms {
    Variables sources;
    uint32_t count, rank;
    Direction list[MAX_FORMS], basis[MAX_FORMS];
} Forms;

static double dot(const Direction* a, const Direction* b, uint32_t count)
{
    double sum = 0;
    for (uint32_t j = 0; j < count; j++)
        sum += a->of[j] * b->of[j];
    return sum;
}

/* Gives the length that it had. */
static double normalise(Direction* direction, uint32_t count)
{
    const double length = sqrt(dot(direction, direction, count));
    for (uint32_t j = 0; length > 0 && j < count; j++)
        direction->of[j] /= length;
    return length;
}

/* Leaves what lies outside the basis, and tells whether there is any. */
static bool leaves_space(Direction* direction, const Direction* basis, uint32_t rank,
                         uint32_t count)
{
    for (uint32_t r = 0; r < rank; r++) {
        const double along = dot(direction, &basis[r], count);
        for (uint32_t j = 0; j < count; j++)
            direction->of[j] -= along * basis[r].of[j];
    }
    return normalise(direction, count) > 1e-9;
}

static void use_own_axes(Forms* forms)
{
    forms->rank = 0;
    for (uint32_t j = 0; j < MAX_VARIABLES; j++)
        if (forms->sources & variable_bit(j)) {
            forms->basis[forms->rank] = (Direction){0};
            forms->basis[forms->rank++].of[j] = 1;
        }
}

static void add_form(Forms* forms, const Axes* axes, Formula sum)
{
    Formulas* formulas = axes->terms->equations->formulas;
    const uint32_t count = axes->terms->sources;
    Direction direction = {0};
    for (uint32_t j = 0; j < count; j++) {
        Formula factor = FORMULA_ZERO, rest = FORMULA_ZERO;
        if (formulas->nodes[sum].variables & variable_bit(j))
            formula_separate(formulas, sum, j, &factor, &rest);
        direction.of[j] = formulas->nodes[factor].number * axes->radius[j];
    }
    if (!(normalise(&direction, count) > 0))
        return;
    if (forms->count < MAX_FORMS)
        forms->list[forms->count++] = direction;
    if (forms->rank < MAX_FORMS && leaves_space(&direction, forms->basis, forms->rank, count))
        forms->basis[forms->rank++] = direction;
}

static void find_forms(Forms* forms, const Axes* axes, Formula term)
{
    const Formulas* formulas = axes->terms->equations->formulas;
    bool open[MAX_FORMULAS] = {false};
    forms->sources = formulas->nodes[term].variables;
    forms->count = forms->rank = 0;
    open[term] = true;
    for (uint32_t i = term; i > 0; i--) {
        if (!open[i] || !formulas->nodes[i].variables)
            continue;
        if (formula_is_affine(formulas, (Formula)i, forms->sources))
            add_form(forms, axes, (Formula)i);
        else
            for (int k = 0; k < MAX_OPERANDS; k++)
                open[formulas->nodes[i].operands[k]] = true;
    }
    if (!forms->rank || forms->rank == (uint32_t)__builtin_popcountll(forms->sources))
        use_own_axes(forms);
}

static bool has_same_space(const Group* group, const Forms* forms)
{
    bool same = group->sources == forms->sources && group->rank == forms->rank;
    for (uint32_t r = 0; same && r < forms->rank; r++) {
        Direction direction = forms->basis[r];
        same = !leaves_space(&direction, group->basis, group->rank, group->axes->terms->sources);
    }
    return same;
}

static Group* add_group(Groups* self, Store* store, const Axes* axes, const Forms* forms)
{
    Group* group = store_new(store, 1, sizeof *group);
    Direction* directions = store_new(store, forms->rank + MAX_RIDGES, sizeof *directions);
    if (!group || !directions)
        return NULL;
    *group = (Group){.axes = axes,
                     .sources = forms->sources,
                     .rank = forms->rank,
                     .basis = memcpy(directions, forms->basis, forms->rank * sizeof *directions),
                     .ridges = directions + forms->rank};
    return self->list[self->count++] = group;
}

static void add_term(Group* group, const Forms* forms, Term term)
{
    const Terms* terms = group->axes->terms;
    group->sums[term.state] =
        formula_add(terms->equations->formulas, group->sums[term.state], term.formula);
    for (uint32_t i = 0; i < forms->count && group->ridge_count < MAX_RIDGES; i++) {
        Direction* ridge = &group->ridges[group->ridge_count];
        for (uint32_t r = 0; r < group->rank; r++)
            ridge->of[r] = dot(&forms->list[i], &group->basis[r], terms->sources);
        bool fresh = true;
        for (uint32_t k = 0; k < group->ridge_count; k++)
            fresh &= fabs(dot(ridge, &group->ridges[k], group->rank)) < 1 - 1e-9;
        group->ridge_count += fresh;
    }
}

static void add_linear_part(Group* group)
{
    const Terms* terms = group->axes->terms;
    Formulas* formulas = terms->equations->formulas;
    double places[MAX_VARIABLES], forcing[MAX_STATES];
    axes_place_others(group->axes, group->axes->survey->start, places, forcing);
    for (uint32_t d = 0; d < terms->equations->states; d++) {
        Formula sum = formula_add(formulas, group->sums[d], formula_number(formulas, forcing[d]));
        for (uint32_t j = 0; j < terms->equations->states; j++)
            sum = formula_add(formulas, sum,
                              formula_multiply(formulas,
                                               formula_number(formulas, terms->linear[d][j]),
                                               formula_variable(formulas, j)));
        group->sums[d] = sum;
    }
}

void group_draw(const Group* self, NefRandom* random, double* z)
{
    Direction places;
    axes_draw(self->axes, random, places.of);
    for (uint32_t r = 0; r < self->rank; r++)
        z[r] = (dot(&self->basis[r], &places, self->axes->terms->sources) - self->centre[r]) /
               self->radius[r];
}

bool group_results(const Group* self, const double* z, double* results)
{
    const Axes* axes = self->axes;
    double places[MAX_VARIABLES], sources[MAX_VARIABLES], pulled[MAX_STATES] = {0};
    for (uint32_t j = 0; j < axes->terms->sources; j++) {
        places[j] = 0;
        for (uint32_t r = 0; r < self->rank; r++)
            places[j] += self->basis[r].of[j] * (self->centre[r] + z[r] * self->radius[r]);
        sources[j] = axes->centre[j] + places[j] * axes->radius[j];
    }
    const bool finite = program_run(&self->program, sources, results);
    if (self->pull)
        pull_at(self->pull, axes, places, pulled);
    for (uint32_t i = 0; i < self->result_count; i++)
        results[i] = results[i] / axes->radius[self->states[i]] + pulled[self->states[i]];
    return finite;
}

double group_excess(const Group* self, const double* results)
{
    double excess = 0;
    for (uint32_t i = 0; i < self->result_count; i++)
        excess = isfinite(results[i])
                     ? fmax(excess, fabs(results[i] - self->middle[i]) / self->reach[i])
                     : HUGE_VAL;
    return excess;
}

/* Along a source's own axis, the span is known already. */
static void measure_space(Group* group)
{
    double low[MAX_VARIABLES], high[MAX_VARIABLES], z[MAX_VARIABLES];
    NefRandom random = {.state = 1};
    for (uint32_t r = 0; r < group->rank; r++)
        group->radius[r] = 1;
    if (group->rank == (uint32_t)__builtin_popcountll(group->sources))
        return;
    const bool given = group->axes->survey->given;
    for (uint32_t r = 0; r < group->rank; r++)
        low[r] = given ? -1 : HUGE_VAL, high[r] = -low[r];
    for (int k = 0; k < DRAWS; k++) {
        group_draw(group, &random, z);
        for (uint32_t r = 0; r < group->rank; r++)
            low[r] = fmin(low[r], z[r]), high[r] = fmax(high[r], z[r]);
    }
    for (uint32_t r = 0; r < group->rank; r++) {
        group->centre[r] = (low[r] + high[r]) / 2;
        group->radius[r] = fmax(MARGIN * (high[r] - low[r]) / 2, 0.02);
        for (uint32_t i = 0; i < group->ridge_count; i++)
            group->ridges[i].of[r] *= group->radius[r];
    }
}

static void measure_results(Group* group)
{
    double low[MAX_STATES], high[MAX_STATES], z[MAX_VARIABLES], results[MAX_STATES];
    NefRandom random = {.state = 1};
    for (uint32_t i = 0; i < group->result_count; i++)
        low[i] = HUGE_VAL, high[i] = -HUGE_VAL;
    for (int k = 0; k < DRAWS; k++) {
        group_draw(group, &random, z);
        for (uint32_t i = 0; group_results(group, z, results) && i < group->result_count; i++)
            low[i] = fmin(low[i], results[i]), high[i] = fmax(high[i], results[i]);
    }
    for (uint32_t i = 0; i < group->result_count; i++) {
        group->middle[i] = low[i] <= high[i] ? (low[i] + high[i]) / 2 : 0;
        group->reach[i] = fmax((high[i] - low[i]) / 2, 0) + 0.1 * group->axes->region->pace;
    }
}

static bool finish(Group* group, Store* store, bool all_states)
{
    const Terms* terms = group->axes->terms;
    Formula results[MAX_STATES];
    for (uint32_t d = 0; d < terms->equations->states; d++)
        if (all_states || group->sums[d] != FORMULA_ZERO) {
            results[group->result_count] = group->sums[d];
            group->states[group->result_count++] = d;
        }
    if (!program_compile(&group->program, store, terms->equations->formulas, terms->sources,
                         results, group->result_count))
        return false;
    measure_space(group);
    measure_results(group);
    return true;
}

static bool sort_apart(Groups* self, Store* store, const Axes* axes, Forms* forms)
{
    const Terms* terms = axes->terms;
    for (const Term* term = terms->nonlinear; term < terms->nonlinear + terms->count; term++) {
        find_forms(forms, axes, term->formula);
        uint32_t i = 0;
        while (i < self->count && !has_same_space(self->list[i], forms))
            i++;
        if (i == MAX_GROUPS) {
            self->count = 0;
            return true;
        }
        if (i == self->count && !add_group(self, store, axes, forms))
            return false;
        add_term(self->list[i], forms, *term);
    }
    return true;
}

static Group* add_group_over(Groups* self, Store* store, const Axes* axes, Forms* forms,
                             Variables sources)
{
    forms->sources = sources;
    use_own_axes(forms);
    return add_group(self, store, axes, forms);
}

static bool sort_together(Groups* self, Store* store, const Axes* axes, Forms* forms,
                          Variables sources)
{
    const Terms* terms = axes->terms;
    const Term* end = terms->nonlinear + terms->count;
    for (const Term* term = terms->nonlinear; term < end; term++)
        sources |= terms->equations->formulas->nodes[term->formula].variables;
    if (!sources)
        return true;
    Group* group = add_group_over(self, store, axes, forms, sources);
    for (const Term* term = terms->nonlinear; group && term < end; term++) {
        find_forms(forms, axes, term->formula);
        add_term(group, forms, *term);
    }
    return group != NULL;
}

bool groups_find(Groups* self, Store* store, const Axes* axes, Grouping grouping, const Pull* pull)
{
    const Variables states = variables_below(axes->terms->equations->states);
    const bool whole = grouping == GROUP_WHOLE;
    Forms* forms = store_new(store, 1, sizeof *forms);
    self->count = 0;
    if (!forms || (grouping == GROUP_APART && !sort_apart(self, store, axes, forms)) ||
        (!self->count && !sort_together(self, store, axes, forms, whole ? states : 0)))
        return false;
    if (whole)
        add_linear_part(self->list[0]);
    else if (pull && !add_group_over(self, store, axes, forms, states))
        return false;
    if (pull)
        self->list[self->count - 1]->pull = pull;
    for (uint32_t i = 0; i < self->count; i++)
        if (!finish(self->list[i], store, whole || self->list[i]->pull))
            return false;
    return true;
}

#include "circuit.h"

#include "fit.h"
#include "nef/population.h"

#include <string.h>

/* One source's share in one coordinate of a population. */
typedef struct Wire {
    uint32_t source;
    double* coordinate;
    double weight;
} Wire;

typedef struct Part {
    const Group* group;
    NefPopulation* population;
    uint32_t
        first; /* of the coordinates that are wired; those before are the population's own state */
    uint32_t wire_count;
    Wire* wires;
} Part;

struct Circuit {
    const Layout* layout;
    const Axes* axes;
    uint32_t states, sources, part_count;
    NefPopulation* holder; /* of the states */
    Part* parts;
    bool forced; /* by more than a constant */
    double bound;
    /* The slopes on the axes, but for what the parts decode and what the forcing adds. */
    double constant[MAX_STATES], *matrix;
};

static bool wire_up(Nef* nef, Part* part)
{
    const Group* group = part->group;
    part->wires =
        nef_memory(nef, group->rank * (size_t)__builtin_popcountll(group->sources), sizeof(Wire));
    for (uint32_t r = part->first; part->wires && r < group->rank; r++)
        for (uint32_t j = 0; j < group->axes->terms->sources; j++)
            if (group->basis[r].of[j] != 0)
                part->wires[part->wire_count++] = (Wire){j, nef_x(part->population) + r,
                                                         group->basis[r].of[j] / group->radius[r]};
    return part->wires != NULL;
}

static void encode(const Part* part, const double* places)
{
    const Group* group = part->group;
    double* z = part->population->x;
    for (uint32_t r = part->first; r < group->rank; r++)
        z[r] = -group->centre[r] / group->radius[r];
    for (const Wire* wire = part->wires; wire < part->wires + part->wire_count; wire++)
        *wire->coordinate += wire->weight * places[wire->source];
}

/* What is linear in a group's terms joins what is linear anyway. */
static void add_affine(Circuit* self, const Group* group, const double* affine)
{
    for (uint32_t i = 0; i < group->result_count; i++) {
        const uint32_t d = group->states[i];
        self->constant[d] += *affine++;
        for (uint32_t r = 0; r < group->rank; r++) {
            const double factor = *affine++ / group->radius[r];
            self->constant[d] -= factor * group->centre[r];
            for (uint32_t j = 0; j < self->sources; j++)
                self->matrix[d * self->sources + j] += factor * group->basis[r].of[j];
        }
    }
}

static void add_linear(Circuit* self, const double* forcing)
{
    const Axes* axes = self->axes;
    const Equations* equations = axes->terms->equations;
    const bool joint = self->layout->joint;
    for (uint32_t d = 0; d < self->states; d++) {
        /* A joint population decodes the forcing at rest. */
        self->constant[d] += (!self->forced - joint) * forcing[d] / axes->radius[d];
        for (uint32_t j = joint ? self->states : 0; j < self->states + equations->delays; j++) {
            const double factor = axes->terms->linear[d][j] / axes->radius[d];
            self->constant[d] += factor * axes->centre[j];
            self->matrix[d * self->sources + j] += factor * axes->radius[j];
        }
    }
}

static bool build_split(Nef* nef, Circuit* self, const double* places)
{
    const Layout* layout = self->layout;
    self->holder = nef_staggered(nef, layout->state_neurons, self->states, 1, places);
    for (uint32_t i = 0; self->holder && i < self->part_count; i++) {
        Part* part = &self->parts[i];
        double affine[MAX_STATES * (1 + MAX_VARIABLES)];
        part->group = layout->groups.list[i];
        part->population =
            fit_rectified(nef, part->group, layout->neurons[i], layout->regularisation, affine);
        if (!part->population || !wire_up(nef, part))
            return false;
        add_affine(self, part->group, affine);
        encode(part, places);
    }
    return self->holder != NULL;
}

static bool build_joint(Nef* nef, Circuit* self, const double* places)
{
    Part* part = self->parts;
    double z[MAX_VARIABLES];
    *part = (Part){.group = self->layout->groups.list[0], .first = self->states};
    for (uint32_t j = 0, r = 0; j < self->sources; j++)
        if (part->group->sources & variable_bit(j))
            z[r++] = places[j];
    self->holder = part->population =
        fit_leaky(nef, part->group, self->layout->neurons[0], self->layout->regularisation, z);
    return self->holder && wire_up(nef, part);
}

Circuit* circuit_new(Nef* nef, const Layout* layout, const double* values)
{
    const Equations* equations = layout->terms.equations;
    Circuit* self = nef_memory(nef, 1, sizeof *self);
    if (!self)
        return NULL;
    *self = (Circuit){
        .layout = layout,
        .axes = &layout->axes,
        .states = equations->states,
        .sources = layout->terms.sources,
        .part_count = layout->groups.count,
        .parts = nef_memory(nef, layout->groups.count, sizeof(Part)),
        .forced = equations->driven || equations->timed || equations->delays,
        .bound = layout->groups.count ? NONLINEAR_BOUND : LINEAR_BOUND,
        .matrix =
            nef_memory(nef, (size_t)equations->states * layout->terms.sources, sizeof(double)),
    };
    if (!self->parts || !self->matrix)
        return NULL;
    double places[MAX_VARIABLES] = {0}, forcing[MAX_STATES];
    for (uint32_t d = 0; d < self->states; d++)
        places[d] = axes_place(self->axes, d, values[d]);
    axes_place_others(self->axes, layout->axes.survey->start, places, forcing);
    add_linear(self, forcing);
    return (layout->joint ? build_joint : build_split)(nef, self, places) ? self : NULL;
}

static void find_slopes(const Circuit* self, const double* values, double* places, double* slopes)
{
    const uint32_t n = self->states;
    double forcing[MAX_STATES];
    if (self->forced)
        axes_place_others(self->axes, values, places, forcing);
    const bool joint = self->layout->joint;
    for (const Part* part = self->parts; part < self->parts + self->part_count; part++)
        encode(part, places);
    const double* decoded = joint ? places : nef_fire(self->holder);
    for (uint32_t d = 0; d < n; d++) {
        double slope = self->constant[d];
        if (self->forced && isfinite(forcing[d]))
            slope += forcing[d] / self->axes->radius[d];
        for (uint32_t j = joint ? n : 0; j < self->sources; j++)
            slope += self->matrix[d * self->sources + j] * (j < n ? decoded[j] : places[j]);
        slopes[d] = slope;
    }
    for (const Part* part = self->parts; part < self->parts + self->part_count; part++) {
        const double* results = nef_fire(part->population) + part->first;
        for (uint32_t i = 0; i < part->group->result_count; i++)
            slopes[part->group->states[i]] += results[i];
    }
}

void circuit_step(const Circuit* self, double* values, double dt_s)
{
    const Axes* axes = self->axes;
    const Equations* equations = axes->terms->equations;
    double *held = self->holder->x, places[MAX_VARIABLES], slopes[MAX_STATES];
    const bool others = self->forced || self->sources > self->states;
    find_slopes(self, values, others ? memcpy(places, held, self->states * sizeof(double)) : held,
                slopes);
    for (uint32_t d = 0; d < self->states; d++)
        slopes[d] = nef_bounded(slopes[d], self->bound / dt_s);
    nef_flow(self->holder, slopes, dt_s);
    for (uint32_t d = 0; d < self->states; d++) {
        held[d] = nef_bounded(held[d], self->bound);
        if (axes->terms->logarithms & variable_bit(d) && held[d] < -1) /* as good as 0 */
            held[d] = -1;
        values[d] = axes_value(axes, d, held[d]);
        if (equations->angles[d] && fabs(values[d]) > M_PI) {
            values[d] = remainder(values[d], 2 * M_PI);
            held[d] = axes_place(axes, d, values[d]);
        }
    }
    if (self->holder->nef->probing && !self->layout->joint) { /* the weights into the parts */
        memcpy(places, held, self->states * sizeof(double));
        for (const Part* part = self->parts; part < self->parts + self->part_count; part++)
            encode(part, places);
    }
}

void circuit_place(const Circuit* self, const double* values)
{
    for (uint32_t d = 0; d < self->states; d++)
        self->holder->x[d] = axes_place(self->axes, d, values[d]);
}

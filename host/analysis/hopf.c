#include "analysis/hopf.h"

#include <math.h>

enum { BISECTIONS = 24 };

static size_t count_growing(const FixedPoint* point, size_t states)
{
    size_t count = 0;
    for (const double* value = point->eigenvalues; value < point->eigenvalues + 2 * states;
         value += 2)
        count += value[0] > 1e-7 * fabs(value[1]);
    return count;
}

static bool has_crossing_pair(const FixedPoint* point, size_t states)
{
    for (const double* value = point->eigenvalues; value < point->eigenvalues + 2 * states;
         value += 2)
        if (fabs(value[0]) < 1e-3 * fabs(value[1]))
            return true;
    return false;
}

static const FixedPoint* nearest(const Field* field, const FixedPoints* found, const FixedPoint* to)
{
    const FixedPoint* best = NULL;
    for (const FixedPoint* point = found->points; point < found->points + found->count; point++)
        if (!best || field_distance(field, point->state, to->state) <
                         field_distance(field, best->state, to->state))
            best = point;
    return best;
}

/* Follows one point from `from` toward `to`, for as long as it keeps its kind. A fold ends that
   too, but there no pair is near the axis. */
static bool bisect(Branches* branches, const Field* field, const FixedPoints* near,
                   const FixedPoint* point, double from, double to, Error* error)
{
    const size_t growing = count_growing(point, field->states);
    const FixedPoint* beyond = NULL;
    for (int round = 0; round < BISECTIONS; round++) {
        const double middle = (from + to) / 2;
        const FixedPoints* found = branches->find(branches->data, middle, near, error);
        if (!found)
            return false;
        const FixedPoint* same = nearest(field, found, point);
        if (same && count_growing(same, field->states) == growing)
            near = found, point = same, from = middle;
        else
            beyond = same, to = middle;
    }
    if (has_crossing_pair(point, field->states) &&
        (!beyond || has_crossing_pair(beyond, field->states)))
        branches_note(branches, &branches->hopfs, (from + to) / 2);
    return true;
}

static bool search_step(Branches* branches, const Field* field, size_t from, size_t to,
                        Error* error)
{
    const FixedPoints *here = branches->points[from], *there = branches->points[to];
    for (const FixedPoint* point = here->points; point < here->points + here->count; point++) {
        const FixedPoint* same = nearest(field, there, point);
        const bool changes =
            !same || count_growing(same, field->states) != count_growing(point, field->states);
        /* Backward, only for a branch that is new: it may have its Hopf point right by its fold. */
        if (changes && !point->singular && (from < to || here->count > there->count) &&
            !bisect(branches, field, here, point, branches->values[from], branches->values[to],
                    error))
            return false;
    }
    return true;
}

bool hopf_find(Branches* branches, const Field* field, Error* error)
{
    for (size_t k = 1; k < branches->count; k++)
        if (branches->points[k - 1]->count <= branches->most_points &&
            branches->points[k]->count <= branches->most_points &&
            !(search_step(branches, field, k - 1, k, error) &&
              search_step(branches, field, k, k - 1, error)))
            return false;
    return true;
}

#include "analysis/folds.h"

#include <math.h>

typedef struct Sample {
    double value;
    const FixedPoints* found;
} Sample;

void branches_note(const Branches* branches, Bifurcations* list, double value)
{
    const double apart = 0.02 * (branches->values[1] - branches->values[0]);
    size_t at = list->count;
    for (size_t k = 0; k < at; k++)
        if (fabs(list->values[k] - value) < apart)
            return;
    if (at == BASIN_COUNT(list->values))
        return;
    for (list->count++; at && list->values[at - 1] > value; at--)
        list->values[at] = list->values[at - 1];
    list->values[at] = value;
}

/* Bisects for where `rich` loses points. That is a fold if two of them have come close, and not
   if one has only left the range of the search. */
static bool find_losses(Branches* branches, Sample rich, Sample end, Error* error)
{
    for (int loss = 0; loss < 4 && rich.found->count > end.found->count; loss++) {
        const double gap = rich.found->gap;
        Sample poor = end;
        for (int round = 0; round < 20; round++) {
            Sample middle = {(rich.value + poor.value) / 2, NULL};
            middle.found = branches->find(branches->data, middle.value, rich.found, error);
            if (!middle.found)
                return false;
            *(middle.found->count >= rich.found->count ? &rich : &poor) = middle;
        }
        if (rich.found->gap < 1e-3 || (isfinite(gap) && rich.found->gap < 0.1 * gap))
            branches_note(branches, &branches->folds, (rich.value + poor.value) / 2);
        rich = poor;
    }
    return true;
}

/* Two branches that cross leave the count as it was, but their gap closes. */
static bool find_crossing(Branches* branches, size_t k, Error* error)
{
    const FixedPoints *before = branches->points[k - 1], *here = branches->points[k],
                      *after = branches->points[k + 1];
    if (before->count != here->count || after->count != here->count || here->gap > before->gap ||
        here->gap > after->gap || here->gap >= 0.6 * fmax(before->gap, after->gap) ||
        here->points[0].singular)
        return true;
    double low = branches->values[k - 1], high = branches->values[k + 1], gaps[2] = {0};
    for (int round = 0; round < 20; round++) {
        const double tried[2] = {0.55 * low + 0.45 * high, 0.45 * low + 0.55 * high};
        for (int side = 0; side < 2; side++) {
            const FixedPoints* found = branches->find(branches->data, tried[side], here, error);
            if (!found)
                return false;
            gaps[side] = found->count < here->count ? 0 : found->gap;
        }
        if (gaps[0] < gaps[1])
            high = tried[1];
        else
            low = tried[0];
    }
    if (gaps[0] < 1e-2 * fmax(before->gap, after->gap))
        branches_note(branches, &branches->folds, (low + high) / 2);
    return true;
}

bool branches_follow(Branches* branches, Error* error)
{
    const FixedPoints** points = branches->points;
    for (size_t k = 0; k < branches->count; k++) {
        points[k] =
            branches->find(branches->data, branches->values[k], k ? points[k - 1] : NULL, error);
        if (!points[k])
            return false;
    }
    /* Back again, for points that the search only came upon later. */
    for (size_t k = branches->count - 1; k > 0; k--) {
        if (points[k]->count <= points[k - 1]->count || points[k]->count > branches->most_points)
            continue;
        const FixedPoints* again =
            branches->find(branches->data, branches->values[k - 1], points[k], error);
        if (!again)
            return false;
        if (again->count > points[k - 1]->count)
            points[k - 1] = again;
    }
    for (size_t k = 1; k < branches->count; k++) {
        const Sample a = {branches->values[k - 1], points[k - 1]},
                     b = {branches->values[k], points[k]};
        if (a.found->count > branches->most_points || b.found->count > branches->most_points)
            continue;
        if (!find_losses(branches, a, b, error) || !find_losses(branches, b, a, error) ||
            (k + 1 < branches->count && !find_crossing(branches, k, error)))
            return false;
    }
    return true;
}

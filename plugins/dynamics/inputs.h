/* The range in which each input moves, and so what the neurons have to cover. [build] */
#ifndef BASIN_DYNAMICS_INPUTS_H
#define BASIN_DYNAMICS_INPUTS_H

#include "notation/notation.h"

typedef struct InputRange {
    double low, high; /* equal for one that stands still, which is then built in as a number */
    double rest;      /* where it is taken to be at first */
    double slack;     /* by which it may leave the range unremarked */
    bool constant;    /* of the equations, and not from the setting `inputs` */
    bool adds;        /* what it does is the same at any state */
    bool stated;      /* the user gave the range */
    bool fixed;       /* the host must not make a control of it */
} InputRange;

static inline bool input_moves(const InputRange* range)
{
    return range->low < range->high;
}

/* Fills a range for each of the notation's inputs. `span` is that setting, and `usual` gets it or
   its default. */
bool inputs_find_ranges(InputRange* ranges, InputRange* usual, Store* store,
                        const Notation* notation, const BasinConfig* config,
                        const BasinValue* span);

#endif

/* Compares an output of a network with that of its exact equations. Chaos soon takes another path,
 * and a cycle another phase, so what keeps moving is compared by its statistics. */
#ifndef BASIN_ANALYSIS_FIDELITY_H
#define BASIN_ANALYSIS_FIDELITY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Course {
    const float* samples;
    size_t frames; /* at least 3 */
} Course;

/* The statistics are those of the last two thirds. */
typedef struct Fidelity {
    double mean, deviation, ideal_mean, ideal_deviation;
    const char* fault; /* such as "its mean differs"; NULL if it is faithful */
} Fidelity;

Fidelity fidelity_judge(Course network, Course ideal);

/* Whether it has come to rest, or has swung often enough for its statistics to be known. */
bool fidelity_is_settled(Course ideal);

/* How often it swings up through its mean, in the last two thirds. */
size_t fidelity_count_swings(Course course);

#endif

/* The fuzz targets. Each takes any bytes, and aborts if basin breaks a promise on them.
 * scripts/fuzz feeds them from libFuzzer, and replay.c from the files of seeds/ and findings/. */
#ifndef BASIN_TESTS_FUZZ_H
#define BASIN_TESTS_FUZZ_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each gives whether basin accepted the bytes, so that a seed cannot go stale unnoticed. */
bool fuzz_equations(const uint8_t* bytes, size_t size);
bool fuzz_expr(const uint8_t* bytes, size_t size);
bool fuzz_osc(const uint8_t* bytes, size_t size);
bool fuzz_patch(const uint8_t* bytes, size_t size);
bool fuzz_prompt(const uint8_t* bytes, size_t size);

#define PROMISE(condition)                                                                         \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: broken: %s\n", __FILE__, __LINE__, #condition), abort()))

#endif

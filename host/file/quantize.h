/* From floating point to the whole numbers of a 16- or 24-bit file. */
#ifndef BASIN_FILE_QUANTIZE_H
#define BASIN_FILE_QUANTIZE_H

#include <stddef.h>
#include <stdint.h>

/* Rounds to `bits`, which end up at the top of each int, and gives how many samples were clipped.
 *
 * 16 bits get triangular dither, which depends only on a sample's place in the stream: `first` is
 * that of samples[0]. A sample that fits exactly, such as silence, stays as it is. */
uint64_t quantize(int* out, const float* samples, size_t count, uint32_t bits, uint64_t first);

#endif

/* OSC's address patterns. liblo's matcher backtracks, so that one packet could stall the prompt. */
#ifndef BASIN_CONTROL_OSC_PATTERN_H
#define BASIN_CONTROL_OSC_PATTERN_H

#include <stdbool.h>

enum { OSC_LONGEST_ADDRESS = 127 };

/* Whether it has any of ? * [a-z] and {one,two}. */
bool osc_is_pattern(const char* text);

/* A pattern that is malformed matches nothing, nor does any match a longer address. */
bool osc_pattern_matches(const char* pattern, const char* address);

#endif

/* Checks how a Standard MIDI File is framed, and copies what is to be played into a plain one.
 *
 * libsmf trusts its input: it aborts on some damage, and plays half a file without a word. It also
 * refuses some of what is valid or usual: SMPTE time, unknown chunks, escapes, and a running status
 * that goes on after a meta event. It is only ever given the copy. */
#ifndef BASIN_FILE_MIDI_FRAMING_H
#define BASIN_FILE_MIDI_FRAMING_H

#include "util/bytes.h"
#include "util/error.h"

#include <stdio.h>

enum { META = 0xff, META_END = 0x2f, META_TEMPO = 0x51, META_METRE = 0x58 };

/* `copy` can seek, and the caller checks it for errors. */
bool framing_copy(const char* path, const uint8_t* bytes, size_t size, FILE* copy, Error* error);

/* A delta time, below 2^28. */
void framing_put_delta(FILE* stream, uint32_t ticks);

#endif

/* Writes Ogg Vorbis. libsndfile would too, but it holds seconds of quiet sound back for one page,
 * which a killed recording then lacks, and it takes the stream's serial number from the clock. */
#ifndef BASIN_FILE_VORBIS_H
#define BASIN_FILE_VORBIS_H

#include "util/byte_writer.h"
#include "util/error.h"

typedef struct Vorbis Vorbis;

/* Each failure is the writer's if that has one; else `error` has its bare cause. */
Vorbis* vorbis_open(uint32_t rate_hz, uint32_t channels, ByteWriter* writer, Error* error);
void vorbis_free(Vorbis* vorbis);

bool vorbis_write(Vorbis* vorbis, const float* samples, size_t frames, Error* error);
bool vorbis_finish(Vorbis* vorbis, Error* error);

#endif

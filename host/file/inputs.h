/* The sound files of a render, and which input of the patch each of their channels feeds. */
#ifndef BASIN_FILE_INPUTS_H
#define BASIN_FILE_INPUTS_H

#include "file/source.h"
#include "patch/patch.h"

typedef struct InputFile {
    Source* source;
    float* samples; /* the latest chunk, interleaved */
} InputFile;

typedef struct InputRoute {
    const InputFile* file; /* or NULL for silence */
    uint32_t channel;
} InputRoute;

typedef struct Inputs {
    Arena arena;
    InputFile* files;
    uint32_t file_count;
    InputRoute* routes; /* one for each input of the engine */
    uint32_t route_count;
    uint32_t copies; /* of the patch */
    double rate_hz;  /* 0 with no files and no rate given */
    uint64_t frames; /* of the longest file, as announced; or SOURCE_UNKNOWN_LENGTH */
    bool exact;      /* `frames` can be relied on */
    size_t chunk;    /* that `samples` has room for */
} Inputs;

/* Each argument is FILE or NAME=FILE, where one FILE may be `-`, and must outlive `inputs`. All
   files are brought to `rate_hz`, or if that is 0 to the first one's. Call inputs_close() whatever
   the result. */
bool inputs_open(Inputs* inputs, const Patch* patch, const char* const* arguments, uint32_t count,
                 double rate_hz, Error* error);
void inputs_close(Inputs* inputs);

/* Fills one buffer for each route with `frames` samples, which are zero past the end of a file.
   `*got` is how many the longest file still had. */
bool inputs_read(Inputs* inputs, float* const* buffers, size_t frames, size_t* got, Error* error);

#endif

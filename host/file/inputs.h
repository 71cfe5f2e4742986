/* The files that are played into a patch: which input each channel feeds, and a MIDI file. */
#ifndef BASIN_FILE_INPUTS_H
#define BASIN_FILE_INPUTS_H

#include "engine/build/info.h"
#include "file/midi/song.h"
#include "file/source.h"

typedef struct InputFile {
    const char* path;
    Source* source;
    const char* warning; /* from an earlier lap, or NULL */
    bool gave;           /* any frames in this lap */
    float* samples;      /* the latest chunk, interleaved */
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
    Song song; /* zeroed if there is none */
    SongCursor cursor;
    bool loops;
    uint64_t frames_read, last_frame;
    uint64_t least_frames; /* that they last, whatever the sound files have */
    uint32_t copies;       /* of the patch */
    double rate_hz;        /* 0 with no files and no rate given */
    uint64_t frames;       /* of the longest file, as announced; or SOURCE_UNKNOWN_LENGTH */
    bool exact;            /* `frames` can be relied on */
    size_t chunk;          /* that `samples` has room for */
} Inputs;

typedef struct InputsSpec {
    const char* const*
        arguments; /* FILE or NAME=FILE, where one FILE may be `-`; they outlive it */
    uint32_t count;
    double rate_hz;  /* to which all files are brought; 0 for the first one's */
    uint32_t copies; /* of a patch with one input; 0 for as many as there are channels */
    double bpm;      /* for the MIDI file; 0 for its own */
    bool loops;      /* each file, at its own length */
} InputsSpec;

/* Call inputs_close() whatever the result. */
bool inputs_open(Inputs* inputs, const Patch* patch, const InputsSpec* spec, Error* error);
void inputs_close(Inputs* inputs);

/* Before they are read, once the engine has its rate. They are cut off after `frames`, or padded up
   to it, unless that is UINT64_MAX. */
void inputs_begin(Inputs* inputs, double rate_hz, uint64_t frames);

/* Fills one buffer for each route with `frames` samples, which are zero past the end of a file.
   `*got` is how many the inputs still had. */
bool inputs_read(Inputs* inputs, float* const* buffers, size_t frames, size_t* got, Error* error);

/* Real-time safe, and independent of inputs_read(). The MIDI file's events in the next block. */
EventReader inputs_play_song(Inputs* inputs, uint32_t frames);

/* Before they are read. What the result is to keep of the first sound file that is fed in, or NULL.
   That is its layout too, if each of its channels stays one. */
const Metadata* inputs_metadata(Inputs* inputs, const EngineInfo* info, uint64_t frames);

/* What was amiss in what has been read of it, or NULL. */
const char* inputs_warning(const InputFile* file);

#endif

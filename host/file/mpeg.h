/* Where the frames of an MP3 file end. Without a Xing header libsndfile only guesses its length,
 * from the file's size and the first frame. */
#ifndef BASIN_FILE_MPEG_H
#define BASIN_FILE_MPEG_H

#include "file/byte_reader.h"

typedef struct MpegFrames {
    uint64_t end;    /* of the last one, in bytes */
    uint64_t frames; /* of sound, that they hold */
    bool cut;        /* the last is incomplete, or there are fewer than a header announces */
} MpegFrames;

/* The reader is seekable. */
MpegFrames mpeg_count_frames(ByteReader* reader);

#endif

/* Vorbis comments, which FLAC, Vorbis and Opus have. They hold only text, so a layout, the time
 * reference, a loop and markers go under the keys that other programs use for them. */
#ifndef BASIN_FILE_METADATA_COMMENTS_H
#define BASIN_FILE_METADATA_COMMENTS_H

#include "file/metadata/metadata.h"

#define COMMENT_ORIGIN "TIME_REFERENCE"

void comments_read(Metadata* metadata, Bytes packet);

/* Turns the tags with those keys, from any format, into what they stand for. */
void comments_interpret(Metadata* metadata);

/* Calls `put` on each comment until it gives false, and tells whether it never did. */
bool comments_each(const Metadata* metadata, bool with_layout,
                   bool (*put)(void* data, const char* key, const char* value), void* data);

#endif

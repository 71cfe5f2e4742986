/* Says why a file cannot be read as sound, and what to do about it. */
#ifndef BASIN_FILE_UNSUPPORTED_H
#define BASIN_FILE_UNSUPPORTED_H

#include "file/byte_reader.h"

/* Names the format by the file's content, where that is known; else gives `cause`. Always false. */
bool unsupported_refuse(ByteReader* reader, const char* cause, Error* error);

/* A shell command that makes a WAV file of this one. It is safe to paste, whatever the name. */
typedef struct Conversion {
    char command[1024];
} Conversion;

Conversion unsupported_conversion(const char* path);

#endif

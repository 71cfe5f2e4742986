/* Says why a file cannot be read as sound, and what to do about it. */
#ifndef BASIN_FILE_FOREIGN_H
#define BASIN_FILE_FOREIGN_H

#include "file/intake.h"

/* Names the format by the file's content, where that is known; else gives `cause`. Always false. */
bool foreign_refuse(Intake* intake, const char* cause, Error* error);

/* A shell command that makes a WAV file of this one. It is safe to paste, whatever the name. */
typedef struct Conversion {
    char command[1024];
} Conversion;

Conversion foreign_conversion(const char* path);

#endif

/* Answers HTTP requests for the page's files. Those of page/ are part of the program, and the
 * editor is the system's CodeMirror. */
#ifndef BASIN_WEB_FILES_H
#define BASIN_WEB_FILES_H

#include <stddef.h>

struct lws;

typedef struct PageFile {
    const char* path;
    const unsigned char* bytes;
    size_t size;
} PageFile;

/* From embed.py. It ends with a zeroed one. */
extern const PageFile page_files[];

/* `path` is what access_check() gave. Each gives what the library's callback is to return. */
int files_serve(struct lws* wsi, const char* path, const char* secret);
int files_refuse(struct lws* wsi);

#endif

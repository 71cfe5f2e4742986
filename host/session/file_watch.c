#include "session/file_watch.h"

#include "util/clock.h"
#include "util/text.h"

#define QUIET_S 0.03 /* longer than a tick of the clock that stamps files */

static bool alike(const struct stat* a, const struct stat* b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_ctim.tv_sec == b->st_ctim.tv_sec && a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

static struct stat look(const char* path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status : (struct stat){0};
}

void file_watch_mark(FileWatch* watch, const char* path)
{
    watch->known = watch->seen = look(path);
}

bool file_watch_changed(FileWatch* watch, const char* path)
{
    const struct stat now = look(path);
    if (!alike(&now, &watch->seen)) {
        watch->seen = now;
        watch->seen_s = clock_now_s();
    }
    return S_ISREG(now.st_mode) && !alike(&now, &watch->known) &&
           clock_now_s() - watch->seen_s >= QUIET_S;
}

typedef struct WatchedFile {
    const char* path;
    FileWatch watch;
    struct WatchedFile* next;
} WatchedFile;

FileWatch* file_watches_add(FileWatches* watches, const char* path)
{
    for (WatchedFile* file = watches->first; file; file = file->next)
        if (text_equal(file->path, path))
            return &file->watch;
    WatchedFile* file = ARENA_NEW(&watches->arena, WatchedFile, 1);
    const char* kept = arena_text(&watches->arena, path, strlen(path));
    if (!file || !kept)
        return NULL;
    *file = (WatchedFile){.path = kept, .next = watches->first};
    watches->first = file;
    file_watch_mark(&file->watch, path);
    return &file->watch;
}

bool file_watches_changed(const FileWatches* watches)
{
    bool changed = false;
    for (WatchedFile* file = watches->first; file; file = file->next)
        changed |= file_watch_changed(&file->watch, file->path);
    return changed;
}

void file_watches_clear(FileWatches* watches)
{
    arena_free(&watches->arena);
    *watches = (FileWatches){0};
}

#include "session/file_watch.h"

#include "util/clock.h"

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

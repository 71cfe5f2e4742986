#include "file/staged.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FLUSH_BYTES = 1 << 19 };

static bool cannot_write(const Staged* staged, Error* error)
{
    return FAIL(error, "cannot write '%s': %s", staged->path, strerror(errno));
}

static bool open_temporary(Staged* staged)
{
    const char* slash = strrchr(staged->target, '/');
    const int folder = slash ? (int)(slash + 1 - staged->target) : 0;
    for (int attempt = 0; attempt < 1000; attempt++) {
        if (snprintf(staged->temporary, PATH_MAX, "%.*s.basin-%d-%d.part", folder, staged->target,
                     (int)getpid(), attempt) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            break;
        }
        staged->fd = open(staged->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (staged->fd >= 0)
            return true;
        if (errno != EEXIST)
            break;
    }
    staged->temporary[0] = '\0';
    return false;
}

bool staged_open(Staged* staged, const char* path, Error* error)
{
    *staged = (Staged){.fd = -1, .path = path};
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT)
        return cannot_write(staged, error);
    if (exists && !S_ISREG(old.st_mode)) {
        staged->fd = open(path, O_WRONLY | O_CLOEXEC);
        return staged->fd >= 0 || cannot_write(staged, error);
    }
    if (!exists)
        snprintf(staged->target, PATH_MAX, "%s", path);
    else if (access(path, W_OK) != 0 || !realpath(path, staged->target))
        return cannot_write(staged, error);
    if (!open_temporary(staged))
        return cannot_write(staged, error);
    if (exists)
        (void)fchmod(staged->fd, old.st_mode & 0777); /* not every file system can */
    return true;
}

static void* flush(void* data)
{
    Staged* staged = data;
    if (fdatasync(staged->fd) != 0 && errno != EINVAL && !staged->flush_errno)
        staged->flush_errno = errno;
    return NULL;
}

static void await_flush(Staged* staged)
{
    if (staged->flushing)
        pthread_join(staged->flusher, NULL);
    staged->flushing = false;
}

void staged_flush_ahead(Staged* staged)
{
    const off_t size = staged->temporary[0] ? lseek(staged->fd, 0, SEEK_CUR) : 0;
    if (size < staged->flushed + FLUSH_BYTES ||
        (staged->flushing && pthread_tryjoin_np(staged->flusher, NULL) != 0))
        return;
    staged->flushed = size;
    staged->flushing = pthread_create(&staged->flusher, NULL, flush, staged) == 0;
}

bool staged_commit(Staged* staged, Error* error)
{
    if (!staged->temporary[0])
        return true;
    /* Without the flush, a crash could leave an empty file in place of the old one. */
    const int cause = fdatasync(staged->fd) != 0 && errno != EINVAL ? errno : 0;
    await_flush(staged);
    errno = cause ? cause : staged->flush_errno;
    if (errno || rename(staged->temporary, staged->target) != 0)
        return cannot_write(staged, error);
    staged->temporary[0] = '\0';
    return true;
}

void staged_close(Staged* staged)
{
    await_flush(staged);
    if (staged->fd >= 0)
        close(staged->fd);
    if (staged->temporary[0])
        unlink(staged->temporary);
    *staged = (Staged){.fd = -1};
}

bool same_file(const char* a, const char* b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

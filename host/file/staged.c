#include "file/staged.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FLUSH_BYTES = 1 << 19, MAX_LINKS = 40 };

static bool cannot_write(const Staged* staged, Error* error)
{
    return FAIL(error, "cannot write '%s': %s", staged->path, strerror(errno));
}

/* With its last slash. */
static int folder_length(const char* path)
{
    const char* slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Sets `path` to `name` in the folder of `neighbour`. */
static bool beside(char path[PATH_MAX], const char* neighbour, const char* name)
{
    errno = ENAMETOOLONG;
    return snprintf(path, PATH_MAX, "%.*s%s", folder_length(neighbour), neighbour, name) < PATH_MAX;
}

static int open_folder(const Staged* staged, int flags)
{
    char folder[PATH_MAX];
    return beside(folder, staged->target, ".") ? open(folder, flags | O_CLOEXEC, 0666) : -1;
}

/* realpath() would fail on a link to a file that is not there yet. */
static bool follow_links(Staged* staged)
{
    if (!beside(staged->target, "", staged->path))
        return false;
    for (int i = 0; i < MAX_LINKS; i++) {
        char link[PATH_MAX] = "", next[PATH_MAX];
        if (readlink(staged->target, link, sizeof link - 1) < 0)
            return true;
        if (!beside(next, link[0] == '/' ? "" : staged->target, link))
            return false;
        memcpy(staged->target, next, PATH_MAX);
    }
    errno = ELOOP;
    return false;
}

typedef struct Handle {
    char path[32];
} Handle;

static Handle handle_of(int fd)
{
    Handle handle;
    snprintf(handle.path, sizeof handle.path, "/proc/self/fd/%d", fd);
    return handle;
}

static bool link_as(const Staged* staged, const char* path)
{
    return linkat(AT_FDCWD, handle_of(staged->fd).path, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

/* Gives the open file a hidden name, or if there is none makes one. */
static bool take_hidden_name(Staged* staged)
{
    const bool is_open = staged->fd >= 0;
    for (int attempt = 0; attempt < 1000; attempt++) {
        char name[48];
        snprintf(name, sizeof name, ".basin-%d-%d.part", (int)getpid(), attempt);
        if (!beside(staged->temporary, staged->target, name))
            break;
        if (!is_open)
            staged->fd = open(staged->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (is_open ? link_as(staged, staged->temporary) : staged->fd >= 0)
            return true;
        if (errno != EEXIST)
            break;
    }
    staged->temporary[0] = '\0';
    return false;
}

static bool open_temporary(Staged* staged)
{
    staged->fd = open_folder(staged, O_TMPFILE | O_RDWR);
    if (staged->fd >= 0 && access(handle_of(staged->fd).path, F_OK) != 0) {
        close(staged->fd); /* without /proc it could never be named */
        staged->fd = -1;
    }
    staged->pending = staged->fd >= 0 || take_hidden_name(staged);
    return staged->pending;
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
    if ((exists && access(path, W_OK) != 0) || !follow_links(staged))
        return cannot_write(staged, error);
    if (!open_temporary(staged))
        return errno == EACCES ? FAIL(error, "cannot write '%s': %s to make a file in its folder",
                                      path, strerror(errno))
                               : cannot_write(staged, error);
    if (exists) { /* as far as the user's rights and the file system allow */
        (void)(fchown(staged->fd, old.st_uid, old.st_gid) == 0 ||
               fchown(staged->fd, (uid_t)-1, old.st_gid) == 0);
        (void)fchmod(staged->fd, old.st_mode & 0777);
    }
    return true;
}

bool staged_open_standard(Staged* staged, Error* error)
{
    *staged = (Staged){.fd = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), .path = "-"};
    return staged->fd >= 0 || cannot_write(staged, error);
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
    const off_t size = staged->pending ? lseek(staged->fd, 0, SEEK_CUR) : 0;
    if (size < staged->flushed + FLUSH_BYTES ||
        (staged->flushing && pthread_tryjoin_np(staged->flusher, NULL) != 0))
        return;
    staged->flushed = size;
    staged->flushing = pthread_create(&staged->flusher, NULL, flush, staged) == 0;
}

/* A link cannot replace a file; only a rename can. */
static bool take_name(Staged* staged)
{
    if (!staged->temporary[0] && link_as(staged, staged->target))
        return true;
    return (staged->temporary[0] || take_hidden_name(staged)) &&
           rename(staged->temporary, staged->target) == 0;
}

bool staged_commit(Staged* staged, Error* error)
{
    if (!staged->pending)
        return true;
    /* Without the flush, a crash could leave an empty file in place of the old one. */
    const int cause = fdatasync(staged->fd) != 0 && errno != EINVAL ? errno : 0;
    await_flush(staged);
    errno = cause ? cause : staged->flush_errno;
    if (errno || !take_name(staged))
        return cannot_write(staged, error);
    staged->pending = false;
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

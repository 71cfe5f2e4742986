#include "util/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FLUSH_BYTES = 1 << 19, MAX_LINKS = 40 };

static bool cannot_write(const AtomicFile* file, Error* error)
{
    return FAIL(error, "cannot write '%s': %s", file->path, strerror(errno));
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

static int open_folder(const AtomicFile* file, int flags)
{
    char folder[PATH_MAX];
    return beside(folder, file->target, ".") ? open(folder, flags | O_CLOEXEC, 0666) : -1;
}

/* realpath() would fail on a link to a file that is not there yet. */
static bool follow_links(AtomicFile* file)
{
    if (!beside(file->target, "", file->path))
        return false;
    for (int i = 0; i < MAX_LINKS; i++) {
        char link[PATH_MAX] = "", next[PATH_MAX];
        if (readlink(file->target, link, sizeof link - 1) < 0)
            return true;
        if (!beside(next, link[0] == '/' ? "" : file->target, link))
            return false;
        memcpy(file->target, next, PATH_MAX);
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

static bool link_as(const AtomicFile* file, const char* path)
{
    return linkat(AT_FDCWD, handle_of(file->fd).path, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

/* Gives the open file a hidden name, or if there is none makes one. */
static bool take_hidden_name(AtomicFile* file)
{
    const bool is_open = file->fd >= 0;
    for (int attempt = 0; attempt < 1000; attempt++) {
        char name[48];
        snprintf(name, sizeof name, ".basin-%d-%d.part", (int)getpid(), attempt);
        if (!beside(file->temporary, file->target, name))
            break;
        if (!is_open)
            file->fd = open(file->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (is_open ? link_as(file, file->temporary) : file->fd >= 0)
            return true;
        if (errno != EEXIST)
            break;
    }
    file->temporary[0] = '\0';
    return false;
}

static bool open_temporary(AtomicFile* file)
{
    file->fd = open_folder(file, O_TMPFILE | O_RDWR);
    if (file->fd >= 0 && access(handle_of(file->fd).path, F_OK) != 0) {
        close(file->fd); /* without /proc it could never be named */
        file->fd = -1;
    }
    file->pending = file->fd >= 0 || take_hidden_name(file);
    return file->pending;
}

bool atomic_file_open(AtomicFile* file, const char* path, Error* error)
{
    *file = (AtomicFile){.fd = -1, .path = path};
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT)
        return cannot_write(file, error);
    if (exists && !S_ISREG(old.st_mode)) {
        file->fd = open(path, O_WRONLY | O_CLOEXEC);
        return file->fd >= 0 || cannot_write(file, error);
    }
    if ((exists && access(path, W_OK) != 0) || !follow_links(file))
        return cannot_write(file, error);
    if (!open_temporary(file))
        return errno == EACCES ? FAIL(error, "cannot write '%s': %s to make a file in its folder",
                                      path, strerror(errno))
                               : cannot_write(file, error);
    if (exists) { /* as far as the user's rights and the file system allow */
        (void)(fchown(file->fd, old.st_uid, old.st_gid) == 0 ||
               fchown(file->fd, (uid_t)-1, old.st_gid) == 0);
        (void)fchmod(file->fd, old.st_mode & 0777);
    }
    return true;
}

bool atomic_file_open_standard(AtomicFile* file, Error* error)
{
    *file = (AtomicFile){.fd = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), .path = "-"};
    return file->fd >= 0 || cannot_write(file, error);
}

static void* flush(void* data)
{
    AtomicFile* file = data;
    if (fdatasync(file->fd) != 0 && errno != EINVAL && !file->flush_errno)
        file->flush_errno = errno;
    return NULL;
}

static void await_flush(AtomicFile* file)
{
    if (file->flushing)
        pthread_join(file->flusher, NULL);
    file->flushing = false;
}

void atomic_file_flush_ahead(AtomicFile* file)
{
    const off_t size = file->pending ? lseek(file->fd, 0, SEEK_CUR) : 0;
    if (size < file->flushed + FLUSH_BYTES ||
        (file->flushing && pthread_tryjoin_np(file->flusher, NULL) != 0))
        return;
    file->flushed = size;
    file->flushing = pthread_create(&file->flusher, NULL, flush, file) == 0;
}

/* A link cannot replace a file; only a rename can. */
static bool take_name(AtomicFile* file)
{
    if (!file->temporary[0] && link_as(file, file->target))
        return true;
    return (file->temporary[0] || take_hidden_name(file)) &&
           rename(file->temporary, file->target) == 0;
}

bool atomic_file_commit(AtomicFile* file, Error* error)
{
    if (!file->pending)
        return true;
    /* Without the flush, a crash could leave an empty file in place of the old one. */
    const int cause = fdatasync(file->fd) != 0 && errno != EINVAL ? errno : 0;
    await_flush(file);
    errno = cause ? cause : file->flush_errno;
    if (errno || !take_name(file))
        return cannot_write(file, error);
    file->pending = false;
    file->temporary[0] = '\0';
    return true;
}

void atomic_file_close(AtomicFile* file)
{
    await_flush(file);
    if (file->fd >= 0)
        close(file->fd);
    if (file->temporary[0])
        unlink(file->temporary);
    *file = (AtomicFile){.fd = -1};
}

bool same_file(const char* a, const char* b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

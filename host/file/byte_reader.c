#include "file/byte_reader.h"

#include "util/byte_writer.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_WINDOW = 64 << 20, SPOOL_BYTES = 1 << 16 };

bool byte_reader_open(ByteReader* reader, const char* path, Error* error)
{
    const bool standard = text_equal(path, "-");
    *reader = (ByteReader){.path = path};
    reader->fd =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (reader->fd < 0 || fstat(reader->fd, &status) != 0)
        return FAIL(error, "cannot read '%s': %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return FAIL(error, "cannot read '%s': %s", path, strerror(EISDIR));
    if (isatty(reader->fd))
        return FAIL(error, "'%s' is a terminal; pipe sound into basin, or name a file", path);
    reader->seekable = S_ISREG(status.st_mode) && lseek(reader->fd, 0, SEEK_CUR) == 0;
    reader->size = (uint64_t)status.st_size;
    return true;
}

void byte_reader_close(ByteReader* reader)
{
    if (reader->fd >= 0)
        close(reader->fd);
    free(reader->window);
    *reader = (ByteReader){.fd = -1};
}

static size_t fetch(ByteReader* reader, uint64_t offset, unsigned char* bytes, size_t size)
{
    size_t done = 0;
    while (done < size && !reader->failure && !reader->ended) {
        const ssize_t got =
            reader->seekable ? pread(reader->fd, bytes + done, size - done, (off_t)(offset + done))
                             : read(reader->fd, bytes + done, size - done);
        if (got > 0) {
            done += (size_t)got;
        } else if (got == 0) {
            reader->ended = !reader->seekable;
            break;
        } else if (errno == EAGAIN) { /* some callers hand over a pipe that does not block */
            poll(&(struct pollfd){reader->fd, POLLIN, 0}, 1, -1);
        } else if (errno != EINTR) {
            reader->failure = errno;
        }
    }
    return done;
}

static void hold(ByteReader* reader, size_t size)
{
    if (size > reader->capacity) {
        unsigned char* grown = realloc(reader->window, 2 * size);
        if (!grown) {
            reader->failure = ENOMEM;
            return;
        }
        reader->window = grown;
        reader->capacity = 2 * size;
    }
    if (size > reader->held)
        reader->held += fetch(reader, 0, reader->window + reader->held, size - reader->held);
}

size_t byte_reader_read(ByteReader* reader, uint64_t offset, void* bytes, size_t size)
{
    if (reader->seekable)
        return fetch(reader, offset, bytes, size);
    if (offset < reader->start || offset - reader->start > MAX_WINDOW)
        return 0;
    const size_t first = (size_t)(offset - reader->start);
    hold(reader, first + size);
    if (first >= reader->held)
        return 0;
    const size_t got = reader->held - first < size ? reader->held - first : size;
    memcpy(bytes, reader->window + first, got);
    return got;
}

void byte_reader_forget(ByteReader* reader, uint64_t offset)
{
    if (!reader->held || offset <= reader->start)
        return;
    const size_t gone =
        offset - reader->start < reader->held ? (size_t)(offset - reader->start) : reader->held;
    reader->held -= gone;
    reader->start += gone;
    memmove(reader->window, reader->window + gone, reader->held);
}

bool byte_reader_spool(ByteReader* reader, Error* error)
{
    if (reader->seekable)
        return true;
    const char* chosen = getenv("TMPDIR");
    const char* folder = chosen && chosen[0] ? chosen : "/tmp";
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/basin-XXXXXX", folder);
    ByteWriter copy = {.fd = mkostemp(name, O_CLOEXEC), .seekable = true};
    if (copy.fd < 0)
        copy.failure = errno;
    else
        unlink(name);
    while (reader->held && byte_writer_write(&copy, reader->window, reader->held)) {
        reader->held = 0;
        hold(reader, SPOOL_BYTES);
    }
    close(reader->fd);
    reader->fd = copy.fd;
    reader->seekable = true;
    reader->ended = false;
    reader->size = copy.size;
    if (copy.failure || lseek(copy.fd, 0, SEEK_SET) != 0)
        return FAIL(error, "cannot keep a copy of '%s' in %s: %s", reader->path, folder,
                    strerror(copy.failure ? copy.failure : errno));
    return byte_reader_check(reader, error);
}

bool byte_reader_check(const ByteReader* reader, Error* error)
{
    return !reader->failure ||
           FAIL(error, "cannot read '%s': %s", reader->path, strerror(reader->failure));
}

#include "file/intake.h"

#include "file/outlet.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_WINDOW = 64 << 20, SPOOL_BYTES = 1 << 16 };

bool intake_open(Intake* intake, const char* path, Error* error)
{
    const bool standard = text_equal(path, "-");
    *intake = (Intake){.path = path};
    intake->fd =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (intake->fd < 0 || fstat(intake->fd, &status) != 0)
        return FAIL(error, "cannot read '%s': %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return FAIL(error, "cannot read '%s': %s", path, strerror(EISDIR));
    if (isatty(intake->fd))
        return FAIL(error, "'%s' is a terminal; pipe sound into basin, or name a file", path);
    intake->seekable = S_ISREG(status.st_mode) && lseek(intake->fd, 0, SEEK_CUR) == 0;
    intake->size = (uint64_t)status.st_size;
    return true;
}

void intake_close(Intake* intake)
{
    if (intake->fd >= 0)
        close(intake->fd);
    free(intake->window);
    *intake = (Intake){.fd = -1};
}

static size_t fetch(Intake* intake, uint64_t offset, unsigned char* bytes, size_t size)
{
    size_t done = 0;
    while (done < size && !intake->failure && !intake->ended) {
        const ssize_t got =
            intake->seekable ? pread(intake->fd, bytes + done, size - done, (off_t)(offset + done))
                             : read(intake->fd, bytes + done, size - done);
        if (got > 0) {
            done += (size_t)got;
        } else if (got == 0) {
            intake->ended = !intake->seekable;
            break;
        } else if (errno == EAGAIN) { /* some callers hand over a pipe that does not block */
            poll(&(struct pollfd){intake->fd, POLLIN, 0}, 1, -1);
        } else if (errno != EINTR) {
            intake->failure = errno;
        }
    }
    return done;
}

static void hold(Intake* intake, size_t size)
{
    if (size > intake->capacity) {
        unsigned char* grown = realloc(intake->window, 2 * size);
        if (!grown) {
            intake->failure = ENOMEM;
            return;
        }
        intake->window = grown;
        intake->capacity = 2 * size;
    }
    if (size > intake->held)
        intake->held += fetch(intake, 0, intake->window + intake->held, size - intake->held);
}

size_t intake_read(Intake* intake, uint64_t offset, void* bytes, size_t size)
{
    if (intake->seekable)
        return fetch(intake, offset, bytes, size);
    if (offset < intake->start || offset - intake->start > MAX_WINDOW)
        return 0;
    const size_t first = (size_t)(offset - intake->start);
    hold(intake, first + size);
    if (first >= intake->held)
        return 0;
    const size_t got = intake->held - first < size ? intake->held - first : size;
    memcpy(bytes, intake->window + first, got);
    return got;
}

void intake_forget(Intake* intake, uint64_t offset)
{
    if (!intake->held || offset <= intake->start)
        return;
    const size_t gone =
        offset - intake->start < intake->held ? (size_t)(offset - intake->start) : intake->held;
    intake->held -= gone;
    intake->start += gone;
    memmove(intake->window, intake->window + gone, intake->held);
}

bool intake_spool(Intake* intake, Error* error)
{
    if (intake->seekable)
        return true;
    const char* chosen = getenv("TMPDIR");
    const char* folder = chosen && chosen[0] ? chosen : "/tmp";
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/basin-XXXXXX", folder);
    Outlet copy = {.fd = mkostemp(name, O_CLOEXEC), .seekable = true};
    if (copy.fd < 0)
        copy.failure = errno;
    else
        unlink(name);
    while (intake->held && outlet_write(&copy, intake->window, intake->held)) {
        intake->held = 0;
        hold(intake, SPOOL_BYTES);
    }
    close(intake->fd);
    intake->fd = copy.fd;
    intake->seekable = true;
    intake->ended = false;
    intake->size = copy.size;
    if (copy.failure || lseek(copy.fd, 0, SEEK_SET) != 0)
        return FAIL(error, "cannot keep a copy of '%s' in %s: %s", intake->path, folder,
                    strerror(copy.failure ? copy.failure : errno));
    return intake_check(intake, error);
}

bool intake_check(const Intake* intake, Error* error)
{
    return !intake->failure ||
           FAIL(error, "cannot read '%s': %s", intake->path, strerror(intake->failure));
}

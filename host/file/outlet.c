#include "file/outlet.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

bool outlet_write(Outlet* outlet, const void* bytes, size_t size)
{
    const uint64_t start = outlet->at;
    for (size_t done = 0; done < size && !outlet->failure;) {
        const ssize_t put = write(outlet->fd, (const char*)bytes + done, size - done);
        if (put > 0) {
            done += (size_t)put;
            outlet->at += (uint64_t)put;
        } else if (put < 0 && errno == EAGAIN) {
            poll(&(struct pollfd){outlet->fd, POLLOUT, 0}, 1, -1);
        } else if (put == 0 || errno != EINTR) {
            outlet->failure = put ? errno : ENOSPC;
        }
    }
    /* Half a row or half a FLAC frame would spoil the file's end. */
    if (outlet->failure && outlet->seekable && start == outlet->size && outlet->at > start &&
        ftruncate(outlet->fd, (off_t)start) == 0)
        outlet->at = start;
    outlet->size = outlet->at > outlet->size ? outlet->at : outlet->size;
    return !outlet->failure;
}

bool outlet_seek(Outlet* outlet, uint64_t offset)
{
    if (offset == outlet->at)
        return true;
    if (!outlet->seekable)
        return false;
    if (lseek(outlet->fd, (off_t)offset, SEEK_SET) < 0 && !outlet->failure)
        outlet->failure = errno;
    outlet->at = offset;
    return true;
}

void outlet_cut(Outlet* outlet)
{
    if (outlet->at < outlet->size && ftruncate(outlet->fd, (off_t)outlet->at) == 0)
        outlet->size = outlet->at;
}

#include "util/byte_writer.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

bool byte_writer_write(ByteWriter* writer, const void* bytes, size_t size)
{
    const uint64_t start = writer->at;
    for (size_t done = 0; done < size && !writer->failure;) {
        const ssize_t put = write(writer->fd, (const char*)bytes + done, size - done);
        if (put > 0) {
            done += (size_t)put;
            writer->at += (uint64_t)put;
        } else if (put < 0 && errno == EAGAIN) {
            poll(&(struct pollfd){writer->fd, POLLOUT, 0}, 1, -1);
        } else if (put == 0 || errno != EINTR) {
            writer->failure = put ? errno : ENOSPC;
        }
    }
    /* Half a row or half a FLAC frame would spoil the file's end. */
    if (writer->failure && writer->seekable && start == writer->size && writer->at > start &&
        ftruncate(writer->fd, (off_t)start) == 0)
        writer->at = start;
    writer->size = writer->at > writer->size ? writer->at : writer->size;
    return !writer->failure;
}

bool byte_writer_seek(ByteWriter* writer, uint64_t offset)
{
    if (offset == writer->at)
        return true;
    if (!writer->seekable)
        return false;
    if (lseek(writer->fd, (off_t)offset, SEEK_SET) < 0 && !writer->failure)
        writer->failure = errno;
    writer->at = offset;
    return true;
}

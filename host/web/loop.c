#include "web/loop.h"

#include "file/player.h"
#include "util/byte_writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_CHANNELS = 16, MOST_PERIOD = 1 << 14 };

struct Loop {
    Upload upload;
    char path[32];
    const char* argument;
    Inputs inputs;
    Player* player;
    Supply file, supply;
    bool reported;
    const float* channels[MOST_CHANNELS + 1];
    float mix[MOST_PERIOD];
};

void upload_discard(Upload* upload)
{
    if (upload->fd >= 0)
        close(upload->fd);
    *upload = (Upload){.fd = -1};
}

bool upload_begin(Upload* upload, const char* name, Error* error)
{
    upload_discard(upload);
    snprintf(upload->name, sizeof upload->name, "%s", name);
    upload->fd = memfd_create("upload", MFD_CLOEXEC);
    return upload->fd >= 0 || FAIL(error, "cannot keep '%s': %s", upload->name, strerror(errno));
}

void upload_add(Upload* upload, const void* bytes, size_t size)
{
    ByteWriter writer = {.fd = upload->fd};
    upload->size += size;
    if (upload->fd >= 0 && upload->size <= UPLOAD_MOST_BYTES &&
        !byte_writer_write(&writer, bytes, size))
        upload->failure = writer.failure;
}

static SupplyBlock play(void* data, uint32_t frames, bool may_wait)
{
    Loop* loop = data;
    const SupplyBlock block = loop->file.play(loop->file.data, frames, may_wait);
    if (!block.channels || frames > MOST_PERIOD)
        return (SupplyBlock){0};
    const uint32_t count = loop->file.count;
    memset(loop->mix, 0, frames * sizeof(float));
    for (uint32_t k = 0; k < count; k++) {
        loop->channels[k] = block.channels[k];
        for (uint32_t i = 0; i < frames; i++)
            loop->mix[i] += block.channels[k][i] / (float)count;
    }
    loop->channels[count] = loop->mix;
    return (SupplyBlock){.channels = loop->channels};
}

/* The readers know it by its place in memory. Their advice is a command, which no page can run. */
static void reword(const Loop* loop, Error* error)
{
    char *message = error->message, *path = strstr(message, loop->path);
    if (!path)
        return;
    char* rest = path + strlen(loop->path);
    *path = rest[strcspn(rest, ";")] = '\0';
    (void)FAIL(error, "%s%s%s", message, loop->upload.name, rest);
}

static bool start(Loop* loop, double rate_hz, Error* error)
{
    const Upload* upload = &loop->upload;
    if (upload->fd < 0)
        return FAIL(error, "a file has to be announced by the request 'upload'");
    if (upload->size > UPLOAD_MOST_BYTES)
        return FAIL(error, "'%s' is larger than %d MiB", upload->name, UPLOAD_MOST_BYTES >> 20);
    if (upload->failure)
        return FAIL(error, "cannot keep '%s': %s", upload->name, strerror(upload->failure));
    snprintf(loop->path, sizeof loop->path, "/proc/self/fd/%d", upload->fd);
    loop->argument = loop->path;
    const InputsSpec spec = {
        .arguments = &loop->argument, .count = 1, .rate_hz = rate_hz, .loops = true};
    if (!inputs_open(&loop->inputs, &(Patch){.input_count = 1}, &spec, error))
        return false;
    if (loop->inputs.route_count > MOST_CHANNELS)
        return FAIL(error, "'%s' has more than %d channels", upload->name, MOST_CHANNELS);
    inputs_begin(&loop->inputs, rate_hz, UINT64_MAX);
    loop->player = player_new(&loop->inputs, &(EngineInfo){.rate_hz = rate_hz}, error);
    if (!loop->player)
        return false;
    loop->file = player_supply(loop->player);
    loop->supply =
        (Supply){.data = loop, .count = loop->file.count, .feeds_all = true, .play = play};
    return true;
}

Loop* loop_new(Upload* upload, double rate_hz, Error* error)
{
    Loop* loop = calloc(1, sizeof *loop);
    if (!loop) {
        upload_discard(upload);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    loop->upload = *upload;
    *upload = (Upload){.fd = -1};
    if (start(loop, rate_hz, error))
        return loop;
    if (loop->path[0])
        reword(loop, error);
    loop_free(loop);
    return NULL;
}

void loop_free(Loop* loop)
{
    if (!loop)
        return;
    player_free(loop->player);
    inputs_close(&loop->inputs);
    upload_discard(&loop->upload);
    free(loop);
}

const char* loop_name(const Loop* loop)
{
    return loop ? loop->upload.name : NULL;
}

const Supply* loop_supply(const Loop* loop)
{
    return loop ? &loop->supply : NULL;
}

void loop_report(Loop* loop, const Log* log)
{
    Error error;
    if (!loop || loop->reported || player_check(loop->player, &error))
        return;
    loop->reported = true;
    reword(loop, &error);
    log_line(log, LOG_MESSAGE, "warning: %s", error.message);
}

#include "file/inputs.h"

#include "engine/engine.h"
#include "util/hint.h"
#include "util/text.h"

#include <stdio.h>
#include <unistd.h>

enum { UNNAMED = -1 };

/* Splits NAME=FILE. A file that exists under the whole argument is just a file. */
static bool read_argument(const Patch* patch, const char* argument, int* input, const char** path,
                          Error* error)
{
    const size_t length = text_name_length(argument);
    *input = UNNAMED;
    *path = argument;
    if (!length || argument[length] != '=' || access(argument, F_OK) == 0)
        return true;

    char name[PATCH_MAX_NAME + 2];
    snprintf(name, sizeof name, "%.*s", (int)length, argument);
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < patch->input_count; i++) {
        if (text_equal(patch->inputs[i], name)) {
            *input = (int)i;
            *path = argument + length + 1;
            return true;
        }
        hint_offer(&hint, patch->inputs[i]);
    }
    return FAIL(error, "-i %s: the patch has no input '%s'%s", argument, name, hint_text(&hint));
}

static uint32_t channels_of(const InputFile* file)
{
    return source_info(file->source)->channels;
}

static bool route_named(Inputs* inputs, const Patch* patch, const int* names, Error* error)
{
    for (uint32_t i = 0; i < inputs->file_count; i++) {
        if (names[i] == UNNAMED)
            continue;
        const InputFile* file = &inputs->files[i];
        const char* name = patch->inputs[names[i]];
        if (inputs->routes[names[i]].file)
            return FAIL(error, "the input '%s' is given two files", name);
        if (channels_of(file) != 1)
            return FAIL(
                error,
                "the input '%s' takes one channel, and '%s' has %u; without '%s=' they feed "
                "the inputs in order",
                name, source_info(file->source)->path, channels_of(file), name);
        inputs->routes[names[i]].file = file;
    }
    return true;
}

/* The channels of unnamed files feed the free inputs in order. A single one feeds them all. */
static bool route_unnamed(Inputs* inputs, const int* names, Error* error)
{
    uint32_t channels = 0, free_inputs = 0;
    for (uint32_t i = 0; i < inputs->file_count; i++)
        channels += names[i] == UNNAMED ? channels_of(&inputs->files[i]) : 0;
    for (uint32_t i = 0; i < inputs->route_count; i++)
        free_inputs += !inputs->routes[i].file;
    if (channels && channels != free_inputs && !(channels == 1 && free_inputs))
        return FAIL(error, "the files have %u channel%s for %u input%s of the patch", channels,
                    channels == 1 ? "" : "s", free_inputs, free_inputs == 1 ? "" : "s");

    uint32_t file = 0, channel = 0;
    for (uint32_t i = 0; channels && i < inputs->route_count; i++) {
        if (inputs->routes[i].file)
            continue;
        while (names[file] != UNNAMED || channel == channels_of(&inputs->files[file])) {
            file++;
            channel = 0;
        }
        inputs->routes[i] = (InputRoute){&inputs->files[file], channel};
        channel += channels > 1;
    }
    return true;
}

static bool route(Inputs* inputs, const Patch* patch, int* names, Error* error)
{
    if (patch->input_count == 1 && inputs->file_count) {
        inputs->copies = 0;
        for (uint32_t i = 0; i < inputs->file_count; i++) {
            inputs->copies += channels_of(&inputs->files[i]);
            names[i] = UNNAMED;
        }
    }
    inputs->route_count = patch->input_count * inputs->copies;
    inputs->routes = ARENA_NEW(&inputs->arena, InputRoute, inputs->route_count);
    if (!inputs->routes)
        return FAIL_MEMORY(error);
    return !inputs->route_count ||
           (route_named(inputs, patch, names, error) && route_unnamed(inputs, names, error));
}

bool inputs_open(Inputs* inputs, const Patch* patch, const char* const* arguments, uint32_t count,
                 double rate_hz, Error* error)
{
    *inputs = (Inputs){.copies = 1, .exact = true, .rate_hz = rate_hz};
    inputs->files = ARENA_NEW(&inputs->arena, InputFile, count);
    int* names = ARENA_NEW(&inputs->arena, int, count);
    if (!inputs->files || !names)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0, piped = 0; i < count; i++) {
        const char* path = NULL;
        if (!read_argument(patch, arguments[i], &names[i], &path, error))
            return false;
        piped += text_equal(path, "-");
        if (piped > 1)
            return FAIL(error, "standard input can be read only once; give - to one -i");
        Source* source = source_open(path, rate_hz, error);
        if (!source)
            return false;
        inputs->files[inputs->file_count++].source = source;
        if (inputs->rate_hz == 0)
            inputs->rate_hz = source_info(source)->rate_hz;
        if (!source_set_rate(source, inputs->rate_hz, error))
            return false;
        inputs->exact &= source_info(source)->exact;
        if (source_info(source)->frames > inputs->frames)
            inputs->frames = source_info(source)->frames;
    }
    return route(inputs, patch, names, error);
}

void inputs_close(Inputs* inputs)
{
    for (uint32_t i = 0; i < inputs->file_count; i++)
        source_close(inputs->files[i].source);
    arena_free(&inputs->arena);
}

bool inputs_read(Inputs* inputs, float* const* buffers, size_t frames, size_t* got, Error* error)
{
    *got = 0;
    for (InputFile* file = inputs->files; file < inputs->files + inputs->file_count; file++) {
        const size_t channels = channels_of(file);
        if (frames > inputs->chunk)
            file->samples = ARENA_NEW(&inputs->arena, float, frames* channels);
        if (!file->samples)
            return FAIL_MEMORY(error);
        size_t read = 0;
        if (!source_read(file->source, file->samples, frames, &read, error))
            return false;
        memset(file->samples + read * channels, 0, (frames - read) * channels * sizeof(float));
        *got = read > *got ? read : *got;
    }
    inputs->chunk = frames > inputs->chunk ? frames : inputs->chunk;

    for (uint32_t i = 0; i < inputs->route_count; i++) {
        const InputRoute route = inputs->routes[i];
        const size_t channels = route.file ? channels_of(route.file) : 0;
        for (size_t frame = 0; frame < frames; frame++)
            buffers[i][frame] =
                route.file ? route.file->samples[frame * channels + route.channel] : 0;
    }
    return true;
}

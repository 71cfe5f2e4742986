#include "file/inputs.h"

#include "engine/engine.h"
#include "util/hint.h"
#include "util/text.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { UNNAMED = -1 };

#define SHORTEST_LAP_S 0.001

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
    const uint32_t wanted = inputs->copies;
    inputs->copies = wanted ? wanted : 1;
    if (patch->input_count == 1 && inputs->file_count) {
        inputs->copies = 0;
        for (uint32_t i = 0; i < inputs->file_count; i++) {
            inputs->copies += channels_of(&inputs->files[i]);
            names[i] = UNNAMED;
        }
        inputs->copies = wanted ? wanted : inputs->copies;
    }
    inputs->route_count = patch->input_count * inputs->copies;
    inputs->routes = ARENA_NEW(&inputs->arena, InputRoute, inputs->route_count);
    if (!inputs->routes)
        return FAIL_MEMORY(error);
    return !inputs->route_count ||
           (route_named(inputs, patch, names, error) && route_unnamed(inputs, names, error));
}

static bool open_song(Inputs* inputs, const char* path, double bpm, Error* error)
{
    if (inputs->song.path)
        return FAIL(error, "only one MIDI file can be played, and '%s' is a second", path);
    return song_read(&inputs->song, &inputs->arena, path, bpm, error) &&
           (!inputs->loops || inputs->song.seconds >= SHORTEST_LAP_S ||
            FAIL(error, "the MIDI file '%s' has no length, so it cannot be looped", path));
}

static bool can_be_read_again(const char* path)
{
    struct stat status;
    return !text_equal(path, "-") && (stat(path, &status) != 0 || S_ISREG(status.st_mode));
}

static bool open_sound(Inputs* inputs, const char* path, double rate_hz, Error* error)
{
    for (uint32_t i = 0; i < inputs->file_count; i++)
        if (text_equal(path, "-") && text_equal(inputs->files[i].path, "-"))
            return FAIL(error, "standard input can be read only once; give - to one -i");
    if (inputs->loops && !can_be_read_again(path))
        return FAIL(error, "--loop needs a file, and '%s' can be read only once", path);
    Source* source = source_open(path, rate_hz, error);
    if (!source)
        return false;
    inputs->files[inputs->file_count++] = (InputFile){.path = path, .source = source};
    if (inputs->rate_hz == 0)
        inputs->rate_hz = source_info(source)->rate_hz;
    if (!source_set_rate(source, inputs->rate_hz, error))
        return false;
    inputs->exact &= source_info(source)->exact;
    if (source_info(source)->frames > inputs->frames)
        inputs->frames = source_info(source)->frames;
    return true;
}

bool inputs_open(Inputs* inputs, const Patch* patch, const InputsSpec* spec, Error* error)
{
    *inputs = (Inputs){
        .copies = spec->copies, .exact = true, .rate_hz = spec->rate_hz, .loops = spec->loops};
    inputs->files = ARENA_NEW(&inputs->arena, InputFile, spec->count);
    int* names = ARENA_NEW(&inputs->arena, int, spec->count);
    if (!inputs->files || !names)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < spec->count; i++) {
        const char* path = spec->arguments[i];
        const bool ok = song_is_file(path)
                            ? open_song(inputs, path, spec->bpm, error)
                            : read_argument(patch, spec->arguments[i], &names[inputs->file_count],
                                            &path, error) &&
                                  open_sound(inputs, path, spec->rate_hz, error);
        if (!ok)
            return false;
    }
    return route(inputs, patch, names, error);
}

void inputs_begin(Inputs* inputs, double rate_hz, uint64_t frames)
{
    inputs->rate_hz = rate_hz;
    inputs->last_frame = frames;
    inputs->least_frames = (uint64_t)llround(inputs->song.seconds * rate_hz);
    inputs->cursor = (SongCursor){
        .song = &inputs->song, .rate_hz = rate_hz, .loops = inputs->loops, .last_frame = frames};
    if (inputs->least_frames > inputs->frames)
        inputs->frames = inputs->least_frames;
    if (frames != UINT64_MAX || inputs->loops) {
        inputs->frames = inputs->least_frames = frames;
        inputs->exact = frames != UINT64_MAX;
    }
}

const Metadata* inputs_metadata(Inputs* inputs, const EngineInfo* info, uint64_t frames)
{
    for (uint32_t i = 0; info->reads_input && i < inputs->file_count; i++) {
        Metadata* metadata = source_info(inputs->files[i].source)->metadata;
        if (!metadata)
            continue;
        bool kept =
            metadata->channels == info->output_count && inputs->route_count >= info->output_count;
        for (uint32_t k = 0; kept && k < info->output_count; k++)
            kept = inputs->routes[k].file == &inputs->files[i] && !info->outputs[k].cv;
        metadata->speakers = kept ? metadata->speakers : 0;
        metadata_fit(metadata, info->rate_hz, frames);
        return metadata;
    }
    return NULL;
}

EventReader inputs_play_song(Inputs* inputs, uint32_t frames)
{
    return inputs->song.path ? song_play(&inputs->cursor, frames) : (EventReader){0};
}

const char* inputs_warning(const InputFile* file)
{
    return file->warning ? file->warning : source_warning(file->source);
}

void inputs_close(Inputs* inputs)
{
    for (uint32_t i = 0; i < inputs->file_count; i++)
        source_close(inputs->files[i].source);
    arena_free(&inputs->arena);
}

static bool start_lap(Inputs* inputs, InputFile* file, Error* error)
{
    if (!file->warning && source_warning(file->source))
        file->warning = arena_format(&inputs->arena, "%s", source_warning(file->source));
    Source* source = source_open(file->path, inputs->rate_hz, error);
    if (!source)
        return false;
    const uint32_t channels = channels_of(file);
    source_close(file->source);
    file->source = source;
    file->gave = false;
    return (channels_of(file) == channels ||
            FAIL(error, "'%s' has changed while it was looped", file->path)) &&
           source_set_rate(source, inputs->rate_hz, error);
}

static bool read_file(Inputs* inputs, InputFile* file, size_t frames, size_t* read, Error* error)
{
    for (*read = 0; *read < frames;) {
        size_t more = 0;
        if (!source_read(file->source, file->samples + *read * channels_of(file), frames - *read,
                         &more, error))
            return false;
        *read += more;
        file->gave |= more > 0;
        if (*read == frames || !inputs->loops || !file->gave)
            break;
        if (!start_lap(inputs, file, error))
            return false;
    }
    return true;
}

/* Of `frames` more, how many come before `end`. */
static size_t frames_before(const Inputs* inputs, uint64_t end, size_t frames)
{
    const uint64_t left = end > inputs->frames_read ? end - inputs->frames_read : 0;
    return left < frames ? (size_t)left : frames;
}

bool inputs_read(Inputs* inputs, float* const* buffers, size_t frames, size_t* got, Error* error)
{
    const size_t wanted = frames_before(inputs, inputs->last_frame, frames);
    *got = frames_before(inputs, inputs->least_frames, frames);
    for (InputFile* file = inputs->files; file < inputs->files + inputs->file_count; file++) {
        const size_t channels = channels_of(file);
        if (frames > inputs->chunk)
            file->samples = ARENA_NEW(&inputs->arena, float, frames* channels);
        if (!file->samples)
            return FAIL_MEMORY(error);
        size_t read = 0;
        if (!read_file(inputs, file, wanted, &read, error))
            return false;
        memset(file->samples + read * channels, 0, (frames - read) * channels * sizeof(float));
        *got = read > *got ? read : *got;
    }
    inputs->frames_read += frames;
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

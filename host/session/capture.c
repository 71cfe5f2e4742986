#include "session/capture.h"

#include "util/text.h"

bool capture_name_channels(CaptureChannels* channels, const EngineInfo* first)
{
    channels->count = first->output_count;
    channels->names = ARENA_NEW(&channels->arena, const char*, channels->count);
    channels->buffers = ARENA_NEW(&channels->arena, const float*, channels->count);
    bool ok = channels->names && channels->buffers;
    for (uint32_t i = 0; ok && i < channels->count; i++) {
        channels->names[i] = arena_format(&channels->arena, "%s", first->outputs[i].name);
        ok = channels->names[i] != NULL;
    }
    return ok;
}

int* capture_find_outputs(const CaptureChannels* channels, const EngineInfo* info, Arena* arena)
{
    int* outputs = ARENA_NEW(arena, int, channels->count);
    for (uint32_t i = 0; outputs && i < channels->count; i++)
        outputs[i] = info_find_output(info, channels->names[i]);
    return outputs;
}

static bool has_channel(const CaptureChannels* channels, const char* name)
{
    for (uint32_t i = 0; i < channels->count; i++)
        if (text_equal(channels->names[i], name))
            return true;
    return false;
}

void capture_check_edit(const CaptureChannels* channels, const EngineInfo* former,
                        const EngineInfo* info, Error* warning)
{
    for (uint32_t i = 0; i < channels->count; i++) {
        const char* name = channels->names[i];
        if (info_find_output(info, name) < 0 && info_find_output(former, name) >= 0) {
            (void)FAIL(
                warning,
                "the output '%s' has gone, so its channel of the recording is silent from here on",
                name);
            return;
        }
    }
    for (uint32_t i = 0; channels->count && i < info->output_count; i++) {
        const char* name = info->outputs[i].name;
        if (info_find_output(former, name) < 0 && !has_channel(channels, name))
            (void)FAIL(warning, "the recording has no channel for the new output '%s'", name);
    }
}

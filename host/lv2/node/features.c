#include "lv2/node/features.h"

#include "util/text.h"

#include <lv2/atom/atom.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/parameters/parameters.h>
#include <lv2/state/state.h>
#include <stdlib.h>

/* What a plugin that is run a frame at a time is told, since many size their work by these. */
enum { USUAL_FRAMES = 256, MOST_FRAMES = 4096 };

static LV2_URID add_uri(Features* self, const char* uri)
{
    char** uris = (char**)realloc((void*)self->uris, (self->uri_count + 1) * sizeof *uris);
    if (!uris)
        return 0;
    self->uris = uris;
    uris[self->uri_count] = strdup(uri);
    return uris[self->uri_count] ? ++self->uri_count : 0;
}

static LV2_URID map_uri(LV2_URID_Map_Handle handle, const char* uri)
{
    Features* self = handle;
    pthread_mutex_lock(&self->lock);
    uint32_t index = 0;
    while (index < self->uri_count && !text_equal(self->uris[index], uri))
        index++;
    const LV2_URID urid = index < self->uri_count ? index + 1 : add_uri(self, uri);
    pthread_mutex_unlock(&self->lock);
    return urid;
}

static const char* unmap_uri(LV2_URID_Unmap_Handle handle, LV2_URID urid)
{
    Features* self = handle;
    pthread_mutex_lock(&self->lock);
    const char* uri = urid && urid <= self->uri_count ? self->uris[urid - 1] : NULL;
    pthread_mutex_unlock(&self->lock);
    return uri;
}

__attribute__((format(printf, 3, 0))) static int log_list(LV2_Log_Handle handle, LV2_URID type,
                                                          const char* format, va_list args)
{
    Features* self = handle;
    if (!self->building || type != self->log_error || self->complaint[0] || !format)
        return 0;
    const int length = vsnprintf(self->complaint, sizeof self->complaint, format, args);
    self->complaint[strcspn(self->complaint, "\n")] = '\0';
    return length;
}

__attribute__((format(printf, 3, 4))) static int log_words(LV2_Log_Handle handle, LV2_URID type,
                                                           const char* format, ...)
{
    va_list args;
    va_start(args, format);
    const int length = log_list(handle, type, format, args);
    va_end(args);
    return length;
}

static void set_options(Features* self, uint32_t block_frames)
{
    const bool fixed = block_frames > 1;
    self->least_frames = (int32_t)block_frames;
    self->usual_frames = fixed ? (int32_t)block_frames : USUAL_FRAMES;
    self->most_frames = fixed ? (int32_t)block_frames : MOST_FRAMES;
    self->sequence_bytes = FEATURES_SEQUENCE_BYTES;
    const struct {
        const char *key, *type;
        const void* value;
    } options[] = {
        {LV2_PARAMETERS__sampleRate, LV2_ATOM__Float, &self->rate_hz},
        {LV2_BUF_SIZE__minBlockLength, LV2_ATOM__Int, &self->least_frames},
        {LV2_BUF_SIZE__maxBlockLength, LV2_ATOM__Int, &self->most_frames},
        {LV2_BUF_SIZE__nominalBlockLength, LV2_ATOM__Int, &self->usual_frames},
        {LV2_BUF_SIZE__sequenceSize, LV2_ATOM__Int, &self->sequence_bytes},
    };
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        self->options[i] = (LV2_Options_Option){.context = LV2_OPTIONS_INSTANCE,
                                                .key = features_urid(self, options[i].key),
                                                .size = sizeof(int32_t),
                                                .type = features_urid(self, options[i].type),
                                                .value = options[i].value};
}

void features_init(Features* self, double rate_hz, uint32_t block_frames)
{
    self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->map = (LV2_URID_Map){self, map_uri};
    self->unmap = (LV2_URID_Unmap){self, unmap_uri};
    self->log = (LV2_Log_Log){self, log_words, log_list};
    self->log_error = features_urid(self, LV2_LOG__Error);
    self->building = true;
    self->schedule = worker_schedule(&self->worker);
    self->rate_hz = (float)rate_hz;
    set_options(self, block_frames);
    const bool fixed = block_frames > 1, power_of_2 = fixed && !(block_frames & (block_frames - 1));
    const LV2_Feature offers[] = {
        {LV2_URID__map, &self->map},
        {LV2_URID__unmap, &self->unmap},
        {LV2_LOG__log, &self->log},
        {LV2_OPTIONS__options, self->options},
        {LV2_WORKER__schedule, &self->schedule},
        {LV2_STATE__loadDefaultState, NULL},
        {LV2_BUF_SIZE__boundedBlockLength, NULL},
        {fixed ? LV2_BUF_SIZE__fixedBlockLength : NULL, NULL},
        {fixed ? LV2_BUF_SIZE__coarseBlockLength : NULL, NULL},
        {power_of_2 ? LV2_BUF_SIZE__powerOf2BlockLength : NULL, NULL},
    };
    for (size_t i = 0, count = 0; i < sizeof offers / sizeof *offers; i++)
        if (offers[i].URI) {
            self->entries[count] = offers[i];
            self->list[count] = &self->entries[count];
            count++;
        }
}

void features_free(Features* self)
{
    for (uint32_t i = 0; i < self->uri_count; i++)
        free(self->uris[i]);
    free((void*)self->uris);
}

static bool is_among(const char* uri, const char* const* uris)
{
    while (*uris && !text_equal(*uris, uri))
        uris++;
    return *uris != NULL;
}

bool features_need_blocks(const LilvPlugin* plugin)
{
    static const char* const blocks[] = {LV2_BUF_SIZE__fixedBlockLength,
                                         LV2_BUF_SIZE__powerOf2BlockLength,
                                         LV2_BUF_SIZE__coarseBlockLength, NULL};
    bool needs = false;
    LilvNodes* required = lilv_plugin_get_required_features(plugin);
    LILV_FOREACH(nodes, i, required)
    needs |= is_among(lilv_node_as_string(lilv_nodes_get(required, i)), blocks);
    lilv_nodes_free(required);
    return needs;
}

/* These ask for nothing that basin does not do anyway, or for what lilv adds to a restore. */
static bool is_offered(const Features* self, const char* uri)
{
    static const char* const granted[] = {LV2_CORE__isLive,
                                          LV2_CORE__inPlaceBroken,
                                          LV2_CORE__hardRTCapable,
                                          LV2_STATE__mapPath,
                                          LV2_STATE__freePath,
                                          LV2_STATE__threadSafeRestore,
                                          NULL};
    for (const LV2_Feature* const* feature = self->list; *feature; feature++)
        if (text_equal((*feature)->URI, uri))
            return true;
    return is_among(uri, granted);
}

bool features_check(const Features* self, const LilvPlugin* plugin, Error* error)
{
    bool ok = true;
    LilvNodes* required = lilv_plugin_get_required_features(plugin);
    LILV_FOREACH(nodes, i, required)
    {
        const char* uri = lilv_node_as_string(lilv_nodes_get(required, i));
        ok = ok && (is_offered(self, uri) ||
                    FAIL(error, "the LV2 plugin '%s' needs the feature '%s', which basin lacks",
                         lilv_node_as_uri(lilv_plugin_get_uri(plugin)), uri));
    }
    lilv_nodes_free(required);
    return ok;
}

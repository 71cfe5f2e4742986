/* The LV2 plugin in every bundle: it builds the engine that the bundle's recipe describes. */
#include "lv2/events.h"
#include "lv2/layout.h"
#include "lv2/recipe.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <lv2/atom/util.h>
#include <lv2/core/lv2_util.h>
#include <lv2/log/logger.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

enum { MIN_RATE_HZ = 100, MAX_RATE_HZ = 768000 };

static const char uri[ADAPTER_URI_BYTES] = ADAPTER_BLANK_URI;

typedef struct Adapter {
    Arena arena;
    LV2_Log_Logger logger;
    Patch* patch;
    Engine* engine;
    Layout layout;
    Events events;
    void** buffers; /* the host's, for each port; or NULL */
    float* seen;    /* each control port, as it last was */
    const float** inputs;
    float** outputs;
    uint64_t frame;
    float unheard[ENGINE_BLOCK_FRAMES]; /* for outputs that are not connected */
} Adapter;

/* Serial OpenBLAS hands out its work space without a lock, so two threads that solve at once get
 * wrong decoders. Every bundle has its own copy of this code, and they share no variable that could
 * be a mutex. They do share the process's folder in /proc, which can be locked. */
static Engine* build_in_turn(const Recipe* recipe, const Patch* patch, Error* error)
{
    int lock = open("/proc/self", O_RDONLY | O_CLOEXEC);
    if (lock < 0)
        lock = open(recipe->folder, O_RDONLY | O_CLOEXEC);
    while (lock >= 0 && flock(lock, LOCK_EX) != 0 && errno == EINTR)
        continue;
    Engine* engine = engine_new(patch, &recipe->options, error);
    if (lock >= 0) {
        flock(lock, LOCK_UN); /* closing would not do, had the host forked meanwhile */
        close(lock);
    }
    return engine;
}

static bool build(Adapter* self, double rate_hz, const char* bundle, Error* error)
{
    if (!(rate_hz >= MIN_RATE_HZ && rate_hz <= MAX_RATE_HZ))
        return FAIL(error, "the sample rate must lie between %d and %d Hz, not %.0f", MIN_RATE_HZ,
                    MAX_RATE_HZ, rate_hz);
    Recipe recipe;
    if (!recipe_read(&recipe, &self->arena, bundle, error))
        return false;
    recipe.options.rate_hz = rate_hz;
    self->patch = recipe_patch(&recipe, error);
    self->engine = self->patch ? build_in_turn(&recipe, self->patch, error) : NULL;
    if (!self->engine)
        return false;
    const EngineInfo* info = engine_info(self->engine);
    if (!layout_make(&self->layout, &self->arena, info, error))
        return false;
    if (!text_equal(self->layout.signature, recipe.signature))
        return FAIL(error, "the ports of '%s' have changed; write the bundle anew with 'basin lv2'",
                    self->patch->origin);
    self->buffers = ARENA_NEW(&self->arena, void*, self->layout.count);
    self->seen = ARENA_NEW(&self->arena, float, info->control_count);
    self->inputs = ARENA_NEW(&self->arena, const float*, info->input_count);
    self->outputs = ARENA_NEW(&self->arena, float*, info->output_count);
    return (self->buffers && self->seen && self->inputs && self->outputs) || FAIL_MEMORY(error);
}

static void log_warnings(LV2_Handle handle)
{
    Adapter* self = handle;
    for (const char* warning; (warning = engine_next_warning(self->engine));)
        lv2_log_warning(&self->logger, "%s: warning: %s\n", uri, warning);
}

static void cleanup(LV2_Handle handle)
{
    Adapter* self = handle;
    engine_free(self->engine);
    patch_free(self->patch);
    arena_free(&self->arena);
    free(self);
}

static void activate(LV2_Handle handle)
{
    Adapter* self = handle;
    const EngineInfo* info = engine_info(self->engine);
    engine_reset(self->engine);
    events_reset(&self->events);
    self->frame = 0;
    for (uint32_t i = 0; i < info->control_count; i++) {
        engine_set_control(self->engine, i, info->controls[i].value);
        self->seen[i] = NAN;
    }
}

static LV2_Handle instantiate(const LV2_Descriptor* descriptor, double rate_hz, const char* bundle,
                              const LV2_Feature* const* features)
{
    LV2_URID_Map* map = lv2_features_data(features, LV2_URID__map);
    LV2_Log_Logger logger;
    lv2_log_logger_init(&logger, map, map ? lv2_features_data(features, LV2_LOG__log) : NULL);
    Error error = {"out of memory"};
    Adapter* self = calloc(1, sizeof *self);
    if (!self || !build(self, rate_hz, bundle, &error)) {
        lv2_log_error(&logger, "%s: %s\n", descriptor->URI, error.message);
        if (self)
            cleanup(self);
        return NULL;
    }
    self->logger = logger;
    events_start(&self->events, map);
    log_warnings(self);
    return self;
}

static void connect_port(LV2_Handle handle, uint32_t port, void* buffer)
{
    Adapter* self = handle;
    if (port < self->layout.count)
        self->buffers[port] = buffer;
}

/* Only a port that has moved is passed on, or it would undo what a MIDI controller did. */
static void read_controls(Adapter* self)
{
    const EngineInfo* info = engine_info(self->engine);
    for (uint32_t i = 0; i < info->control_count; i++) {
        const float* port = self->buffers[self->layout.controls + i];
        if (!port || *port == self->seen[i])
            continue;
        self->seen[i] = *port;
        engine_set_control(self->engine, i, layout_from_port(&info->controls[i], *port));
    }
}

static void play(Adapter* self, uint32_t from, uint32_t to)
{
    const EngineInfo* info = engine_info(self->engine);
    while (from < to) {
        const uint32_t frames = to - from < ENGINE_BLOCK_FRAMES ? to - from : ENGINE_BLOCK_FRAMES;
        for (uint32_t i = 0; i < info->input_count; i++) {
            const float* buffer = self->buffers[i];
            self->inputs[i] = buffer ? buffer + from : NULL;
        }
        for (uint32_t i = 0; i < info->output_count; i++) {
            float* buffer = self->buffers[self->layout.outputs + i];
            self->outputs[i] = buffer ? buffer + from : self->unheard;
        }
        engine_run(self->engine, self->inputs, self->outputs, frames);
        self->frame += frames;
        from += frames;
    }
}

static void run(LV2_Handle handle, uint32_t frames)
{
    Adapter* self = handle;
    const Layout* layout = &self->layout;
    const LV2_Atom_Sequence* sequence =
        layout->events < layout->count ? events_in(&self->events, self->buffers[layout->events])
                                       : NULL;
    read_controls(self);
    uint32_t done = 0;
    if (sequence) {
        LV2_ATOM_SEQUENCE_FOREACH(sequence, event)
        {
            const int64_t time = event->time.frames;
            const uint32_t at = time < done ? done : time > frames ? frames : (uint32_t)time;
            play(self, done, at);
            done = at;
            events_play(&self->events, self->engine, &event->body, self->frame);
        }
    }
    play(self, done, frames);
    float* latency = self->buffers[layout->latency];
    if (latency)
        *latency = (float)engine_info(self->engine)->latency_frames;
}

/* The standard allows NULL in place of this, and not every host does. */
static const void* extension_data(const char* name)
{
    (void)name;
    return NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor descriptor = {
        .URI = uri,
        .instantiate = instantiate,
        .connect_port = connect_port,
        .activate = activate,
        .run = run,
        .deactivate = log_warnings,
        .cleanup = cleanup,
        .extension_data = extension_data,
    };
    return index == 0 ? &descriptor : NULL;
}

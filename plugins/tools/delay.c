/* A delay line whose time may move at audio rate.
 *
 * A time that moves smoothly bends the pitch, as on a tape. One that jumps would click, so the head
 * that read the old time stays there and fades out. */
#include "tools/fraction.h"
#include "tools/tool.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

enum { IN, TIME };
enum { OLD_HEADS = 4 };

#define FADE_S 0.02
#define LEAST_JUMP 0.25 /* frames */
#define HEADROOM 1e30F  /* so that no filter overflows */

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "longest", .unit = "s", .type = BASIN_NUMBER, .min = 0.001, .max = 120, .fallback = "2",
     .help = "the longest time"},
};

static const BasinPort inputs[] = {
    [IN] =   {.name = "in", .help = "the sound"},
    [TIME] = {.name = "time", .unit = "s", .min = 0, .max = 2, .fallback = 0.25,
              .help = "up to `longest`; it may move at audio rate"},
};
/* clang-format on */

static const BasinPort outputs[] = {{.name = "out", .help = "the sound, that much later"}};

typedef struct Head {
    double frames, weight;
    uint32_t fade_left;
} Head;

typedef struct Playing {
    size_t at; /* where the next sample goes */
    bool begun, too_long, told;
    double frames, velocity, bends[2]; /* of the time, and its latest changes of velocity */
    Head old[OLD_HEADS];
} Playing;

typedef struct Delay {
    BasinPort inputs[BASIN_COUNT(inputs)];
    BasinPorts ports;
    BasinEcho echo;
    BasinWarnings warnings;
    const char* warning;
    char warning_text[96];
    double rate_hz;
    uint32_t fade_frames;
    size_t length;
    Fractions fractions;
    Playing playing;
    float line[]; /* its first FRACTION_TAPS samples are repeated after its end */
} Delay;

/* `at` is where the sample after the present one goes. */
static float read_at(const Delay* self, size_t at, double frames)
{
    const size_t whole = (size_t)frames,
                 skipped = whole > FRACTION_CENTRE ? whole - FRACTION_CENTRE : 0;
    const size_t back = skipped + FRACTION_TAPS;
    return fractions_read(&self->fractions,
                          self->line + (at >= back ? at : at + self->length) - back,
                          frames - (double)skipped);
}

static double weight_now(const Delay* self, const Head* head)
{
    const double left = (double)head->fade_left / self->fade_frames;
    return head->weight * left * left * (3 - 2 * left);
}

/* The head that was reading becomes an old one, in place of the faintest. */
static void leave_head(Delay* self)
{
    Playing* now = &self->playing;
    Head* faintest = now->old;
    double weight = 1;
    for (Head* head = now->old; head < now->old + OLD_HEADS; head++) {
        weight -= weight_now(self, head);
        if (weight_now(self, head) < weight_now(self, faintest))
            faintest = head;
    }
    if (weight > weight_now(self, faintest))
        *faintest = (Head){now->frames, weight + weight_now(self, faintest), self->fade_frames};
}

/* A jump is a change of velocity that those just before it do not lead up to. */
static void move_to(Delay* self, double frames)
{
    Playing* now = &self->playing;
    const double velocity = now->begun ? frames - now->frames : 0,
                 bend = fabs(velocity - now->velocity);
    if (bend > LEAST_JUMP && bend > LEAST_JUMP + 4 * fmax(now->bends[0], now->bends[1]))
        leave_head(self);
    now->bends[1] = now->bends[0];
    now->bends[0] = bend;
    now->velocity = velocity;
    now->frames = frames;
    now->begun = true;
}

/* A time that is a whole number of frames, but for its 32 bits, is taken for one. */
static double frames_of(const Delay* self, float time_s)
{
    const double frames = basin_clamp(&self->inputs[TIME], (double)time_s) * self->rate_hz;
    const double whole = (double)(int64_t)(frames + 0.5);
    return fabs(frames - whole) <= frames * (double)FLT_EPSILON ? whole : frames;
}

static size_t after(const Delay* self, size_t at)
{
    return at + 1 < self->length ? at + 1 : 0;
}

static float play(Delay* self, size_t at, float time_s)
{
    Playing* now = &self->playing;
    now->too_long |= time_s > (float)self->echo.longest_s;
    move_to(self, frames_of(self, time_s));
    const double fresh = (double)read_at(self, at, now->frames);
    double sample = fresh;
    for (Head* head = now->old; head < now->old + OLD_HEADS; head++)
        if (head->fade_left) {
            sample += weight_now(self, head) * ((double)read_at(self, at, head->frames) - fresh);
            head->fade_left--;
        }
    return (float)sample;
}

static void take(void* instance, const float* samples, uint32_t frames)
{
    Delay* self = instance;
    Playing* now = &self->playing;
    for (uint32_t i = 0; i < frames; i++, now->at = after(self, now->at)) {
        self->line[now->at] =
            fabsf(samples[i]) < HEADROOM ? samples[i] : copysignf(HEADROOM, samples[i]);
        if (now->at < FRACTION_TAPS)
            self->line[self->length + now->at] = self->line[now->at];
    }
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Delay* self = instance;
    for (uint32_t i = 0; i < frames; i++) {
        take(self, in[IN].samples + i, 1);
        out->samples[i] = play(self, self->playing.at, in[TIME].samples[i]);
    }
}

static void give(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Delay* self = instance;
    size_t at = self->playing.at;
    for (uint32_t i = 0; i < frames; i++) {
        at = after(self, at);
        out->samples[i] = play(self, at, in[TIME].samples[i]);
    }
}

/* Until a head would read what has yet to come. Any time so far may be left behind as a head. */
static uint32_t reach(const void* instance, const BasinInput* in, uint32_t frames)
{
    const Delay* self = instance;
    const Playing* now = &self->playing;
    double nearest = now->begun ? now->frames : HUGE_VAL;
    for (const Head* head = now->old; head < now->old + OLD_HEADS; head++)
        nearest = head->fade_left && head->frames < nearest ? head->frames : nearest;
    for (uint32_t i = 0; i < frames; i++) {
        const double time = frames_of(self, in[TIME].samples[i]);
        nearest = time < nearest ? time : nearest;
        if (nearest < i + 1 + FRACTION_CENTRE)
            return i;
    }
    return frames;
}

static uint32_t take_warning(void* instance)
{
    Playing* now = &((Delay*)instance)->playing;
    const bool due = now->too_long && !now->told;
    now->told = now->too_long;
    return due ? 0 : 1;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    const double longest_s = config->settings->number;
    const size_t length = (size_t)(longest_s * config->sample_rate_hz) + 2 * (size_t)FRACTION_TAPS;
    Delay* self = tool_new(sizeof *self + (length + FRACTION_TAPS) * sizeof(float), error);
    if (!self)
        return NULL;
    memcpy(self->inputs, inputs, sizeof inputs);
    self->inputs[TIME].max = longest_s;
    self->inputs[TIME].fallback = fmin(inputs[TIME].fallback, longest_s);
    self->ports = (BasinPorts)BASIN_PORTS(self->inputs, outputs);
    self->echo = (BasinEcho){.struct_size = sizeof(BasinEcho), .longest_s = longest_s};
    snprintf(self->warning_text, sizeof self->warning_text,
             "its time has gone beyond %g s, and stays there; raise the setting `longest`",
             longest_s);
    self->warning = self->warning_text;
    self->warnings = (BasinWarnings){sizeof(BasinWarnings), 1, &self->warning, take_warning};
    self->rate_hz = config->sample_rate_hz;
    self->fade_frames = (uint32_t)ceil(FADE_S * self->rate_hz);
    self->length = length;
    fractions_design(&self->fractions);
    /* The system hands out memory when it is first written, which must not be while playing. */
    for (size_t i = 0; i < length; i += 512)
        ((volatile float*)self->line)[i] = 0;
    return self;
}

static void reset(void* instance)
{
    Delay* self = instance;
    self->playing = (Playing){0};
    memset(self->line, 0, (self->length + FRACTION_TAPS) * sizeof(float));
}

static void copy_state(void* to, const void* from)
{
    Delay* self = to;
    const Delay* other = from;
    self->playing = other->playing;
    memcpy(self->line, other->line, (self->length + FRACTION_TAPS) * sizeof(float));
}

static const BasinPorts* get_ports(const void* instance)
{
    return &((const Delay*)instance)->ports;
}

static const void* extension(void* instance, const char* name)
{
    static const BasinAhead ahead = {sizeof ahead, reach, give, take};
    const Delay* self = instance;
    if (strcmp(name, BASIN_EXTENSION_AHEAD) == 0)
        return &ahead;
    if (strcmp(name, BASIN_EXTENSION_ECHO) == 0)
        return &self->echo;
    return strcmp(name, BASIN_EXTENSION_WARNINGS) == 0 ? &self->warnings : NULL;
}

/* The rate is not known yet, so this is for the lowest that is usual. */
static BasinSize size(const BasinPlugin* plugin, const BasinValue* values)
{
    (void)plugin;
    return (BasinSize){.bytes = sizeof(Delay) + values->number * 44100 * sizeof(float)};
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "delay",
    .about = "A delay line, for echoes, flangers and strings.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    .destroy = free,
    .run = run,
    .reset = reset,
    .get_ports = get_ports,
    .copy_state = copy_state,
    .extension = extension,
    .size = size,
};

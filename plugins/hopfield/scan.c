/* A staircase is a sum of steps, so a low-pass turns it into a sum of that filter's step responses.
 * Each sample adds up those of the edges near it. No past samples are kept, and so the pitch may
 * move freely. */
#include "scan.h"

/* The filter is a sinc under a Blackman window. It reaches REACH samples each way. */
enum { REACH = 12, POINTS_PER_SAMPLE = 128, POINTS = 2 * REACH * POINTS_PER_SAMPLE };

#define CUTOFF 0.39 /* of the sample rate */
#define GLIDE_S 0.003
#define GLIDES_TO_ARRIVE 20

struct Scanner {
    uint32_t length, glide_frames;
    double rate_hz, glide;
    double response[POINTS + 2]; /* to a step, as it rises from 0 to 1 */
    double *aims, *levels;
    struct ScanStatus {
        double phase;
        uint32_t gliding; /* for this many more frames */
    } * status;
};

static void fill_response(double* response)
{
    for (int i = 0; i < POINTS; i++) {
        const double samples = (i + 0.5) / POINTS_PER_SAMPLE - REACH;
        const double angle = NEF_PI * samples / REACH;
        const double window = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle);
        response[i + 1] = response[i] + window * sin(2 * NEF_PI * CUTOFF * samples) / samples;
    }
    for (int i = 0; i <= POINTS; i++)
        response[i] /= response[POINTS];
    response[POINTS + 1] = 1;
}

Scanner* scan_new(Nef* nef, uint32_t length)
{
    Scanner* self = nef_memory(nef, 1, sizeof *self);
    if (!self)
        return NULL;
    self->length = length;
    self->rate_hz = nef_config(nef)->sample_rate_hz;
    self->glide = -expm1(-1 / (GLIDE_S * self->rate_hz));
    self->glide_frames = (uint32_t)ceil(GLIDES_TO_ARRIVE * GLIDE_S * self->rate_hz);
    self->aims = nef_state(nef, length, sizeof(double));
    self->levels = nef_state(nef, length, sizeof(double));
    self->status = nef_state(nef, 1, sizeof *self->status);
    fill_response(self->response);
    return self->aims && self->levels && self->status ? self : NULL;
}

void scan_aim(const Scanner* self, const double* values)
{
    for (uint32_t i = 0; i < self->length; i++)
        self->aims[i] = values[i] < -1 ? -1 : values[i] > 1 ? 1 : values[i];
    self->status->gliding = self->glide_frames;
}

static void glide(const Scanner* self)
{
    if (!self->status->gliding)
        return;
    const double share = --self->status->gliding ? self->glide : 1;
    for (uint32_t i = 0; i < self->length; i++)
        self->levels[i] += share * (self->aims[i] - self->levels[i]);
}

/* floor(), without a call. */
static int64_t whole_below(double x)
{
    const int64_t whole = (int64_t)x;
    return whole - ((double)whole > x);
}

/* The filtered staircase at `centre`, where a sample is `width` long. Both are in treads. */
static double read_at(const Scanner* self, double centre, double width)
{
    const double from = centre - REACH * width, to = centre + REACH * width;
    const double points_per_tread = POINTS_PER_SAMPLE / width;
    const int64_t first = whole_below(from), last = whole_below(to), length = self->length;
    int64_t tread = first >= 0 && first < length ? first : (first % length + length) % length;
    double level = self->levels[tread], sum = level;
    for (int64_t edge = first + 1; edge <= last; edge++) {
        tread = tread + 1 < length ? tread + 1 : 0;
        const double place = (to - (double)edge) * points_per_tread;
        const int point = (int)place;
        const double* near = self->response + point;
        sum += (self->levels[tread] - level) * (near[0] + (place - point) * (near[1] - near[0]));
        level = self->levels[tread];
    }
    return sum;
}

double scan_next(const Scanner* self, double pitch_hz)
{
    glide(self);
    const double turns = pitch_hz / self->rate_hz, phase = self->status->phase;
    self->status->phase = phase + turns - (double)whole_below(phase + turns);

    /* A sample stands for the time up to the next, so at one sample a tread it meets the middles.
       The least width keeps the filter far wider than a rounding error. */
    const double width = turns * self->length;
    return read_at(self, (phase + turns / 2) * self->length, width > 1e-6 ? width : 1e-6);
}

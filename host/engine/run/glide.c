#include "engine/run/glide.h"

#include <math.h>

/* After x time constants, (1 + x) exp(-x) of a step is left. */
#define LAGS_TO_ONE_PERCENT 6.64
#define LAGS_TO_THE_END 20.0 /* 4e-8, which a float cannot show */

void glide_init(Glide* glide, double value, double time_s, double rate_hz)
{
    const double lag_frames = time_s * rate_hz / LAGS_TO_ONE_PERCENT;
    glide->rate = lag_frames > 0 ? -expm1(-1 / lag_frames) : 1;
    glide->frames = (uint32_t)ceil(LAGS_TO_THE_END * lag_frames);
    glide_jump(glide, value);
}

void glide_jump(Glide* glide, double value)
{
    glide->target = glide->between = glide->value = value;
    glide->frames_left = 0;
}

void glide_to(Glide* glide, double target)
{
    if (!glide->frames) {
        glide_jump(glide, target);
    } else if (target != glide->target) {
        glide->target = target;
        glide->frames_left = glide->frames;
    }
}

void glide_continue(Glide* glide, const Glide* from)
{
    glide_jump(glide, from->target);
    if (glide->frames && from->frames_left) {
        glide->between = from->between;
        glide->value = from->value;
        glide->frames_left = glide->frames == from->frames ? from->frames_left : glide->frames;
    }
}

void glide_run(Glide* glide, uint32_t frames)
{
    glide->steady = !glide->frames_left;
    glide->row[0] = glide->value;
    const double keep = 1 - glide->rate;
    for (uint32_t i = 0; !glide->steady && i < frames; i++) {
        if (glide->frames_left > 1) {
            glide->frames_left--;
            /* Weighted sums, since the difference of two huge values may overflow. */
            glide->between = keep * glide->between + glide->rate * glide->target;
            glide->value = keep * glide->value + glide->rate * glide->between;
        } else {
            glide_jump(glide, glide->target);
        }
        glide->row[i] = glide->value;
    }
}

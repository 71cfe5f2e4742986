/* What the neurons do: spikes as dots, or rates as shades.
 *
 * Time is counted in the network's own steps, so that the picture is the same at any speed. Columns
 * begin at multiples of their width, so that it scrolls without shimmering. */
#include "scope/panels.h"

#include <stdio.h>

#define LEAST_STEPS 1000.0 /* about a second of the model's time */
#define RATE_STEPS 4000.0

/* Which steps are shown: a column ends at `end`, and `columns` of them have been filled. */
typedef struct Window {
    const Activity* activity;
    uint64_t end;
    int steps, columns;
} Window;

static Window window_of(const Activity* activity, int across, int steps)
{
    const uint64_t whole = activity->steps ? (activity->steps - 1) / (uint64_t)steps : 0;
    const double kept = floor((ACTIVITY_STEPS - 1.0) / steps) - 1;
    return (Window){activity, whole * (uint64_t)steps, steps,
                    (int)fmin(fmin(across, (double)whole), kept)};
}

/* `back` counts columns from the latest. */
static float window_at(Window window, int back, int place)
{
    const uint64_t step = window.end - (uint64_t)back * (uint64_t)window.steps;
    return window.activity->past[step % ACTIVITY_STEPS].of[place];
}

static int place_of(const Sample* sample, int row, int rows)
{
    return (int)sample->order[(2 * row + 1) * (int)sample->count / (2 * rows)];
}

/* For one neuron in one step. */
static double mean_spikes(const Activity* activity, const Sample* sample)
{
    const Window window = window_of(activity, ACTIVITY_STEPS / 2, 1);
    double sum = 0;
    for (int i = 0; window.columns && i < (int)sample->count; i++) {
        const float spikes = window_at(window, 0, i) - window_at(window, window.columns, i);
        sum += (double)(spikes < 0 ? spikes + ACTIVITY_WRAP : spikes);
    }
    return sum / fmax(1, (double)window.columns * sample->count);
}

/* The power of two, up to `most`, that is near `ideal`; but `old` while that is not far off. */
static int settle(int old, double ideal, double most)
{
    if (old > 0 && old <= most && ideal < 1.8 * old && old < 1.8 * ideal)
        return old;
    return (int)exp2(fmax(0, fmin(round(log2(ideal)), floor(log2(most)))));
}

/* Gives the number of neurons shown. */
static int draw_spikes(Painter* painter, Box box, const Sample* sample, const Activity* activity,
                       Raster* raster)
{
    /* Sparse spikes get a longer window. Dense ones are thinned, or they would merge. */
    const int across = box.width * DOTS_ACROSS, down = box.height * DOTS_DOWN;
    const double density = painter->unicode ? 0.2 : 0.1, mean = mean_spikes(activity, sample);
    raster->steps_per_column =
        settle(raster->steps_per_column, fmax(LEAST_STEPS / across, density / (mean + 1e-9)),
               ACTIVITY_STEPS / (across + 2.0));
    raster->spikes_per_dot =
        settle(raster->spikes_per_dot, fmax(1, mean * raster->steps_per_column / density), 1024);

    const Window window = window_of(activity, across, raster->steps_per_column);
    const int rows = down < (int)sample->count ? down : (int)sample->count;
    canvas_begin(painter, box);
    for (int row = 0; row < rows; row++) {
        const int place = place_of(sample, row, rows);
        for (int back = 0; back < window.columns; back++)
            if ((int)window_at(window, back, place) / raster->spikes_per_dot !=
                (int)window_at(window, back + 1, place) / raster->spikes_per_dot)
                canvas_dot(painter, across - 1 - back, down - 1 - row * down / rows);
    }
    canvas_show(painter, INK_YELLOW);
    return rows;
}

static int draw_rates(const Painter* painter, Box box, const Sample* sample,
                      const Activity* activity, Raster* raster, Axis* range)
{
    raster->steps_per_column = (int)ceil(RATE_STEPS / box.width);
    const Window window = window_of(activity, box.width, raster->steps_per_column);
    for (int back = 0; back < window.columns; back++)
        for (int i = 0; i < (int)sample->count; i++) {
            range->low = fmin(range->low, (double)window_at(window, back, i));
            range->high = fmax(range->high, (double)window_at(window, back, i));
        }
    const int rows = box.height < (int)sample->count ? box.height : (int)sample->count;
    for (int y = 0; rows > 0 && range->high > range->low && y < box.height; y++) {
        const int place = place_of(sample, y * rows / box.height, rows);
        for (int back = 0; back < window.columns; back++) {
            const long shade =
                lround(4 * axis_share(*range, (double)window_at(window, back, place)));
            paint_glyph(painter, box.x + box.width - 1 - back, box.y + box.height - 1 - y,
                        INK_YELLOW, L" ░▒▓█"[shade], " .:+#"[shade]);
        }
    }
    return rows;
}

void raster_draw(Painter* painter, Box box, const ScopeInput* input, const Activity* activity,
                 Raster* raster)
{
    Box heading = box_cut_top(&box, 1);
    if (box.width == 0 || box.height == 0)
        return;
    const Sample* sample = &input->sample;
    char title[160], scale[64] = "", note[160];
    Axis range = {0, 0};
    const int rows = sample->spiking ? draw_spikes(painter, box, sample, activity, raster)
                                     : draw_rates(painter, box, sample, activity, raster, &range);
    if (!sample->spiking)
        snprintf(scale, sizeof scale, ", %.3g to %.3g", range.low, range.high);
    else if (raster->spikes_per_dot > 1)
        snprintf(scale, sizeof scale, ", %d spikes a dot", raster->spikes_per_dot);

    const double steps = raster->steps_per_column * box.width * (sample->spiking ? DOTS_ACROSS : 1);
    const bool moving = activity->steps_per_s > 0;
    snprintf(title, sizeof title, "%s of %s", sample->spiking ? "spikes" : "rates", input->node);
    snprintf(note, sizeof note, "%d of %u neurons%s%s%s", rows, sample->neurons, scale,
             moving ? ", " : "", moving ? label_time(steps / activity->steps_per_s).text : "");
    paint_heading(painter, &heading, title, note);
}

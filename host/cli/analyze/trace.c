#include "cli/analyze/analyze.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_POINTS = 200000, /* of a curve against another */
    TIME_COLUMNS = 2000,
    MAX_PANELS = 16,
};

static double sample_at(const Recording* recording, size_t frame, size_t channel)
{
    return (double)recording->samples[frame * recording->channels + channel];
}

static bool read_pair(const char* text, uint32_t channels, size_t pair[2], Error* error)
{
    char* end = NULL;
    pair[0] = strtoul(text, &end, 10) - 1;
    pair[1] = *end == ',' ? strtoul(end + 1, &end, 10) - 1 : channels;
    return (!*end && pair[0] < channels && pair[1] < channels) ||
           FAIL(error, "--xy takes two channels from 1 to %u, such as 1,%u, not '%s'", channels,
                channels, text);
}

static void draw_xy(Plot* plot, const Recording* recording, const size_t pair[2])
{
    plot_text(plot, "set xlabel ", recording->names[pair[0]], "\n");
    plot_text(plot, "set ylabel ", recording->names[pair[1]], "\nplot '-' with lines lw 0.6\n");
    const size_t stride = recording->frames / MAX_POINTS + 1;
    for (size_t frame = 0; frame < recording->frames; frame += stride)
        plot_script(plot, "%.7g %.7g\n", sample_at(recording, frame, pair[0]),
                    sample_at(recording, frame, pair[1]));
    plot_script(plot, "e\n");
}

/* Of each stretch, the lowest and the highest sample, in their order: no peak is lost. */
static void draw_channel(Plot* plot, const Recording* recording, size_t channel, double from_s)
{
    plot_script(plot, "plot '-' with lines lt %zu\n", channel % 7 + 1);
    const size_t stride = recording->frames / TIME_COLUMNS + 1;
    for (size_t first = 0; first < recording->frames; first += stride) {
        size_t low = first, high = first;
        for (size_t i = first; i < first + stride && i < recording->frames; i++) {
            low = sample_at(recording, i, channel) < sample_at(recording, low, channel) ? i : low;
            high =
                sample_at(recording, i, channel) > sample_at(recording, high, channel) ? i : high;
        }
        const size_t ends[2] = {low < high ? low : high, low < high ? high : low};
        for (int k = 0; k < 2; k++)
            plot_script(plot, "%.12g %.7g\n", from_s + (double)ends[k] / recording->rate_hz,
                        sample_at(recording, ends[k], channel));
    }
    plot_script(plot, "e\n");
}

static bool draw(const Options* options, const Recording* recording, Error* error)
{
    size_t pair[2] = {0};
    const uint32_t panels = recording->channels;
    if (options->xy
            ? !read_pair(options->xy, panels, pair, error)
            : panels > MAX_PANELS &&
                  !FAIL(error, "%u channels are too many for one plot; pick one with --channel",
                        panels))
        return false;
    Plot* plot = options->xy ? analyze_plot(options, 700, 620, error)
                             : analyze_plot(options, 1000, 160 + 140 * (int)panels, error);
    if (!plot)
        return false;
    if (options->xy) {
        draw_xy(plot, recording, pair);
        return plot_finish(plot, error);
    }
    plot_script(plot,
                "unset title\nset multiplot layout %u,1 title name margins screen 0.09, 0.97, char "
                "4, screen %g spacing char 1.2\n"
                "set xrange [%.12g:%.12g]\nset format x ''\n"
                "set offsets 0, 0, graph 0.05, graph 0.05\n",
                panels, 1 - 40.0 / (160 + 140 * panels), options->from_s,
                options->from_s + (double)recording->frames / recording->rate_hz);
    for (uint32_t i = 0; i < panels; i++) {
        plot_text(plot, "set ylabel ", recording->names[i], "\n");
        if (i + 1 == panels)
            plot_script(plot, "set format x\nset xlabel 'time (s)'\n");
        draw_channel(plot, recording, i, options->from_s);
    }
    plot_script(plot, "unset multiplot\n");
    return plot_finish(plot, error);
}

static bool analyze(const Options* options, const Recording* recording, Error* error)
{
    if (options->plot && !draw(options, recording, error))
        return false;
    json_t* channels = options->json ? json_array() : NULL;
    if (!options->json)
        printf("%-12s %12s %12s %12s %12s\n", "", "min", "max", "mean", "deviation");
    for (uint32_t i = 0; i < recording->channels; i++) {
        double min = HUGE_VAL, max = -HUGE_VAL, mean = 0, squares = 0;
        for (size_t frame = 0; frame < recording->frames; frame++) {
            const double sample = sample_at(recording, frame, i), off = sample - mean;
            min = fmin(min, sample);
            max = fmax(max, sample);
            mean += off / (double)(frame + 1);
            squares += off * (sample - mean);
        }
        const double deviation = sqrt(squares / (double)recording->frames);
        if (options->json)
            json_array_append_new(channels, json_pack("{s:f, s:f, s:f, s:f}", "min", min, "max",
                                                      max, "mean", mean, "deviation", deviation));
        else
            printf("%-12s %12.6g %12.6g %12.6g %12.6g\n", recording->names[i], min, max, mean,
                   deviation);
    }
    return !options->json ||
           json_print(json_pack("{s:f, s:I, s:o}", "rate_hz", recording->rate_hz, "frames",
                                (json_int_t)recording->frames, "channels", channels),
                      error);
}

static Status run(const Options* options, Error* error)
{
    if (options->xy && (options->channel || !options->plot))
        return MISUSE(error, "--xy goes with --plot, and without --channel");
    return analyze_file(options, (uint32_t)options->channel, analyze, error);
}

const Command analyze_trace = {"analyze trace", "FILE",
                               "Each channel's range, and its course in time or against another.",
                               "channel xy from duration rate=N json plot", run};

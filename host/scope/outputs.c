/* A meter and a trace for each output. */
#include "scope/panels.h"

#include <stdio.h>
#include <string.h>

#define FLOOR_DB (-60.0)
#define SLOWEST_TRIGGERED_S 0.1

enum {
    PANEL_HEIGHT = 4, /* a heading, a meter and two rows of trace; with less, all in a line */
    COLUMN_WIDTH = 34,
    GAP = 2,
};

static double meter_share(double amplitude)
{
    return fmin(fmax(1 - 20 * log10(amplitude + 1e-30) / FLOOR_DB, 0), 1);
}

static void draw_level(const Painter* painter, Box row, const Channel* channel)
{
    const bool wide = row.width >= 24, clipped = channel->clip_s > 0;
    const Box mark = box_cut_right(&row, wide ? 5 : 1);
    if (clipped)
        paint_text_right(painter, mark, INK_ALARM, wide ? "CLIP" : "!");

    char text[32];
    const double peak_db = round(200 * log10(channel->peak + 1e-30)) / 10 + 0.0;
    if (peak_db < -99.9)
        snprintf(text, sizeof text, "-inf%s", wide ? " dB" : "");
    else
        snprintf(text, sizeof text, peak_db > 0 ? "%+.1f%s" : "%.1f%s", peak_db, wide ? " dB" : "");
    paint_text_right(painter, box_cut_right(&row, wide ? 9 : 6), INK_PLAIN, text);

    const double level = meter_share(channel->level), peak = meter_share(channel->peak);
    paint_bar(painter, row, level, 1 + 18 / FLOOR_DB, 1 + 6 / FLOOR_DB);
    const int held = (int)ceil(peak * row.width) - 1;
    if (row.height && held >= level * row.width)
        paint_glyph(painter, row.x + held, row.y, INK_STRONG, L'│', '|');
}

/* A bar from zero, which is in the middle. */
static void draw_value(const Painter* painter, Box row, const Channel* channel)
{
    char text[32];
    const double size = fabs(channel->latest);
    const bool wide = row.width >= 24;
    snprintf(text, sizeof text,
             size < 10    ? "%+.3f"
             : size < 1e4 ? "%+.4g"
                          : "%+.0e",
             channel->latest);
    paint_text(painter, box_cut_right(&row, wide ? 5 : 0), INK_FAINT, " cv");
    paint_text_right(painter, box_cut_right(&row, wide ? 9 : 7), INK_PLAIN, text);

    const double reach = round_up(fmax(1, fmax(-channel->axis.low, channel->axis.high) / 1.25));
    const int zero = (row.width - 1) / 2;
    const int tip = zero + (int)lround(fmin(fmax(channel->latest / reach, -1), 1) * zero);
    for (int x = 0; row.height && row.width && x <= 2 * zero; x++) {
        if (x == zero)
            paint_glyph(painter, row.x + x, row.y, INK_PLAIN, L'│', '|');
        else if ((x - zero) * (x - tip) <= 0)
            paint_glyph(painter, row.x + x, row.y, INK_MAGENTA, L'█', '#');
        else
            paint_glyph(painter, row.x + x, row.y, INK_FAINT, L'·', '.');
    }
}

static void draw_meter(const Painter* painter, Box row, const Channel* channel)
{
    (channel->cv ? draw_value : draw_level)(painter, row, channel);
}

/* Gives the time across. */
static double draw_trace(Painter* painter, Box box, Channel* channel)
{
    const double period_s = channel_period_s(channel), cycles = box.width < 20 ? 1 : 2;
    const bool triggered = period_s > 0 && period_s < SLOWEST_TRIGGERED_S;
    const double span_s = triggered      ? round_up(fmax(cycles * period_s, 8 / channel->rate_hz))
                          : period_s > 0 ? round_up(fmin(fmax(cycles * period_s, 2), 20))
                                         : 5;
    const double frames = span_s * channel->rate_hz;
    Stretch shown = history_latest(&channel->history, triggered ? 2 * frames : frames);
    const size_t across = (size_t)fmax(2, ceil(frames / shown.entry_frames));
    channel_fit(channel, stretch_extent(shown), triggered && !channel->cv);
    if (shown.count > across) {
        Stretch starts = shown;
        starts.count -= across;
        const Rises rises = stretch_rises(starts);
        shown.first += rises.count ? rises.last : starts.count;
        shown.count = across;
    }

    canvas_begin(painter, box);
    double last_x = 0, last_y = 0;
    for (size_t i = 0; i < shown.count; i++) {
        const Extent extent = stretch_at(shown, i);
        const double x = (double)(across - shown.count + i) / (double)(across - 1);
        const double y = axis_share(channel->axis, extent_middle(extent));
        canvas_line(painter, x, axis_share(channel->axis, (double)extent.low), x,
                    axis_share(channel->axis, (double)extent.high));
        if (i > 0)
            canvas_line(painter, last_x, last_y, x, y);
        last_x = x, last_y = y;
    }
    canvas_show(painter, channel->cv ? INK_MAGENTA : INK_CYAN);
    return span_s;
}

static void draw_panel(Painter* painter, Box box, Channel* channel)
{
    Box top = box_cut_top(&box, 2);
    const double span_s = draw_trace(painter, box, channel);
    char note[128];
    snprintf(note, sizeof note, "%s to %s, %s", label_number(channel->axis.low).text,
             label_number(channel->axis.high).text, label_time(span_s).text);
    paint_heading(painter, &top, channel->name, note);
    draw_meter(painter, top, channel);
}

static void draw_line(Painter* painter, Box box, Channel* channel, int name_width)
{
    name_width = name_width < box.width / 3 ? name_width : box.width / 3;
    /* The end of a name is what tells copies apart. */
    const int excess = (int)strlen(channel->name) - name_width;
    paint_text(painter, box_cut_left(&box, name_width + 1), INK_STRONG,
               channel->name + (excess > 0 ? excess : 0));
    draw_trace(painter, box_cut_right(&box, (box.width - 8) / 2), channel);
    box_cut_right(&box, channel->cv);
    draw_meter(painter, box, channel);
}

void outputs_draw(Painter* painter, Box box, const ScopeInput* input, int page)
{
    const int count = (int)input->output_count;
    if (count == 0 || box.height == 0)
        return;
    const int most_columns = (int)fmax(1, floor((double)(box.width + GAP) / (COLUMN_WIDTH + GAP)));
    const bool panels = count <= most_columns * (box.height / PANEL_HEIGHT);
    Box heading = box_cut_top(&box, !panels && box.height > 3);
    const int most_rows = panels ? box.height / PANEL_HEIGHT : box.height;
    const int room = most_rows * most_columns, pages = (count + room - 1) / room;
    const int first = (page % pages + pages) % pages * room;
    const int shown = count - first < room ? count - first : room;
    const int columns = pages > 1 ? most_columns : (count + most_rows - 1) / most_rows;
    const int rows = pages > 1 ? most_rows : (count + columns - 1) / columns;

    char note[64] = "";
    if (pages > 1)
        snprintf(note, sizeof note, "%d-%d of %d, PgDn", first + 1, first + shown, count);
    paint_heading(painter, &heading, "outputs", note);

    int name_width = 0;
    for (int i = 0; i < count; i++)
        name_width = (int)fmax(name_width, (double)strlen(input->channels[i]->name));
    const int width = (box.width + GAP) / columns, height = box.height / rows;
    for (int i = 0; i < shown; i++) {
        const Box cell = {box.x + i / rows * width, box.y + i % rows * height, width - GAP, height};
        if (panels)
            draw_panel(painter, cell, input->channels[first + i]);
        else
            draw_line(painter, cell, input->channels[first + i], name_width);
    }
}

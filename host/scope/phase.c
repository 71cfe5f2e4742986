/* One output of a node against another, or against its own past. */
#include "scope/panels.h"

#include <stdio.h>
#include <string.h>

#define CYCLES 6     /* enough for the shape of an attractor, and too few to fill it in */
#define LONGEST_S 60 /* also while no cycle is known */
#define USUAL_LAG_S 0.1

enum { MARGIN = 6 }; /* for the numbers of the upright axis */

/* Of the two the faster, since one may swing only when the orbit changes wings. */
static double period_of(Channel* a, Channel* b)
{
    const double a_s = channel_period_s(a), b_s = channel_period_s(b);
    return a_s > 0 && b_s > 0 ? fmin(a_s, b_s) : fmax(a_s, b_s);
}

/* Leaves in `box` what lies inside the axes. It is square, so that a circle is round. */
static void draw_axes(const Painter* painter, Box* box, const Channel* a, const Channel* b,
                      const char* a_name)
{
    box_cut_bottom(box, box->height - 1 - (box->width - MARGIN - 1) / 2);
    Box foot = box_cut_bottom(box, 1);
    box_cut_right(box, box->width - MARGIN - 1 - 2 * box->height);
    Box side = box_cut_left(box, MARGIN);
    const Box upright = box_cut_left(box, 1);
    for (int y = 0; upright.width && y < upright.height; y++)
        paint_glyph(painter, upright.x, upright.y + y, INK_FAINT, L'│', '|');
    paint_text_right(painter, box_cut_top(&side, 1), INK_FAINT, label_number(b->axis.high).text);
    paint_text_right(painter, box_cut_bottom(&side, 1), INK_FAINT, label_number(b->axis.low).text);
    box_cut_top(&side, side.height / 2);
    paint_text(painter, box_cut_right(&side, (int)strlen(b->name)), INK_PLAIN, b->name);

    foot = (Box){box->x, foot.y, box->width, foot.height};
    const Label low = label_number(a->axis.low), high = label_number(a->axis.high);
    paint_text(painter, box_cut_left(&foot, (int)strlen(low.text) + 1), INK_FAINT, low.text);
    paint_text_right(painter, box_cut_right(&foot, (int)strlen(high.text) + 1), INK_FAINT,
                     high.text);
    box_cut_left(&foot, (foot.width - (int)strlen(a_name)) / 2);
    paint_text(painter, foot, INK_PLAIN, a_name);
}

void phase_draw(Painter* painter, Box box, const ScopeInput* input)
{
    Channel *a = input->channels[input->output_count],
            *b = input->channels[input->output_count + 1];
    const double period_s = period_of(a, b);
    const double span_s = period_s > 0 ? fmin(CYCLES * period_s, LONGEST_S) : LONGEST_S;
    const double frames = fmin(span_s * input->rate_hz, (double)a->history.frames);
    const Stretch xs = history_latest(&a->history, frames);
    const Stretch ys = history_latest(&b->history, frames);
    channel_fit(a, stretch_extent(xs), false);
    channel_fit(b, stretch_extent(ys), false);

    char title[160], a_name[128];
    size_t lag = 0;
    snprintf(a_name, sizeof a_name, "%s", a->name);
    if (input->ports[0] == input->ports[1]) { /* a quarter of a cycle makes a sine into a circle */
        const double lag_s = period_s > 0 ? period_s / 4 : USUAL_LAG_S;
        lag = (size_t)fmax(1, round(lag_s * input->rate_hz / xs.entry_frames));
        snprintf(a_name, sizeof a_name, "%s %s ago", a->name, label_time(lag_s).text);
    }
    snprintf(title, sizeof title, "phase of %s", input->node);
    paint_heading(painter, &box, title, label_time(frames / input->rate_hz).text);
    draw_axes(painter, &box, a, b, a_name);

    canvas_begin(painter, box);
    double last_x = 0, last_y = 0;
    for (size_t i = lag; i < ys.count; i++) {
        const double x = axis_share(a->axis, extent_middle(stretch_at(xs, i - lag)));
        const double y = axis_share(b->axis, extent_middle(stretch_at(ys, i)));
        canvas_line(painter, i > lag ? last_x : x, i > lag ? last_y : y, x, y);
        last_x = x, last_y = y;
    }
    canvas_show(painter, INK_GREEN);

    /* Where it is now, if the eye can follow. */
    if (ys.count > lag && span_s > 2 && box.width && box.height)
        paint_glyph(painter, box.x + (int)fmin(fmax(last_x * box.width, 0), box.width - 1),
                    box.y + (int)fmin(fmax((1 - last_y) * box.height, 0), box.height - 1),
                    INK_STRONG, L'●', 'O');
}

/* Draws tables of curves and matrices, for tuning and weights. */
#include "cli/analyze/inside.h"

#include "util/hint.h"
#include "util/text.h"

static Plot* plot_of(const Options* options, const BasinView* view, int width, int height,
                     Error* error)
{
    Plot* plot = analyze_plot(options, width, height, error);
    if (plot) {
        plot_text(plot, "set title name . ': ' . ", view->about ? view->about : view->name, "\n");
        plot_table(plot, "table", view->values, view->rows, view->columns);
    }
    return plot;
}

bool view_draw_curves(const Options* options, const BasinView* view, const char* unit, Error* error)
{
    Plot* plot = plot_of(options, view, 900, 520, error);
    if (!plot)
        return false;
    plot_text(plot, "set xlabel ", view->axis, "\n");
    plot_text(plot, "set ylabel ", unit, "\n");
    plot_script(plot,
                "set autoscale xfix\nplot $table matrix using (%.12g + $1 * %.12g):3:(int($2) %% 7 "
                "+ 1) with lines lc variable\n",
                view->from, (view->to - view->from) / fmax(view->columns - 1, 1));
    return plot_finish(plot, error);
}

bool view_draw_matrix(const Options* options, const BasinView* view, Error* error)
{
    Plot* plot = plot_of(options, view, 800, 700, error);
    if (!plot)
        return false;
    /* A few huge weights would leave all others white. */
    const size_t count = (size_t)view->rows * view->columns;
    double most = 1e-30, squares = 1e-60;
    for (size_t i = 0; i < count; i++) {
        most = fmax(most, fabs(view->values[i]));
        squares += view->values[i] * view->values[i];
    }
    const double limit = fmin(most, 4 * sqrt(squares / (double)count));
    plot_script(plot,
                "unset grid\nset size square\nset autoscale fix\nset yrange [*:*] reverse\nset "
                "xlabel 'from'\nset ylabel 'to'\n"
                "set palette defined (-1 '#2166ac', 0 'white', 1 '#b2182b')\nset cbrange "
                "[%g:%g]\nplot $table matrix with image\n",
                -limit, limit);
    return plot_finish(plot, error);
}

static bool show(const Options* options, const BasinView* view, Error* error)
{
    if (options->plot && !(view->axis ? view_draw_curves(options, view, "", error)
                                      : view_draw_matrix(options, view, error)))
        return false;
    if (options->json)
        return json_print_with_table(json_pack("{s:s, s:s?, s:f, s:f}", "name", view->name, "axis",
                                               view->axis, "from", view->from, "to", view->to),
                                     "values", view->values, view->rows, view->columns, error);
    printf("%s: %u rows of %u values\n", view->name, view->rows, view->columns);
    return true;
}

bool inside_view(Inside* inside, Error* error)
{
    const BasinViews* views = inside->extension;
    const char* wanted = inside->options->view;
    Hint hint = hint_for(wanted);
    for (const BasinView* view = views->views; view < views->views + views->count; view++) {
        if (text_equal(view->name, wanted))
            return show(inside->options, view, error);
        hint_offer(&hint, view->name);
    }
    return FAIL(error, "'%s' has no view '%s'%s", inside->node->name, wanted, hint_text(&hint));
}

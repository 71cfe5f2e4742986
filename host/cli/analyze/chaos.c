#include "cli/analyze/analyze.h"

#include "analysis/lyapunov.h"
#include "analysis/titration.h"

#include <math.h>

typedef struct Findings {
    bool constant;
    double interval_s;
    Titration titration;
    Lyapunov lyapunov;
} Findings;

static const char* verdict(const Findings* findings)
{
    const Titration* titration = &findings->titration;
    if (findings->constant)
        return "no: the signal is silent or constant";
    if (titration->nonlinear)
        return titration->by_analogues ? "yes, by analogues: it is close to a cycle" : "yes";
    if (titration->periodic)
        return "no: the signal repeats";
    if (titration->transient)
        return "no: only its start is";
    if (titration->contest.polynomial_wins)
        return "no: the polynomial is only a little better";
    return "no: a linear predictor does as well";
}

static void draw_titration(Plot* plot, const Findings* findings)
{
    const Titration* titration = &findings->titration;
    plot_table(plot, "errors", &titration->curve[0][0], TITRATION_POINTS, 3);
    if (titration->nonlinear)
        plot_script(plot,
                    "set title 'noise limit %.0f%%'\n"
                    "set arrow from %g, graph 0 to %g, graph 1 nohead dashtype 2\n",
                    titration->noise_limit_percent, titration->noise_limit_percent,
                    titration->noise_limit_percent);
    else
        plot_text(plot, "set title 'nonlinear? ' . ", verdict(findings), "\n");
    plot_script(
        plot, "set key top left\nset logscale xy\nset xlabel 'added noise (%% of the deviation)'\n"
              "set ylabel 'error of prediction (%% of the deviation)'\n"
              "plot $errors using 1:2 with lines title 'linear', "
              "$errors using 1:3 with lines title 'polynomial'\n"
              "unset logscale\nunset arrow\n");
}

static void draw_divergence(Plot* plot, const Lyapunov* lyapunov)
{
    plot_table(plot, "parting", &lyapunov->curve[0][0], lyapunov->points, 2);
    plot_script(plot,
                "set title 'Lyapunov exponent %.3g per second'\nset xlabel 'time (s)'\n"
                "set ylabel 'mean ln distance'\nset yrange [* : 0.5 < *]\n"
                "set key bottom right\nset xtics rotate by -30\n"
                "plot $parting with lines title 'neighbours', $parting every ::%zu::%zu "
                "using 1:(%.9g + %.9g * $1) with lines linewidth 3 title 'fit'\n",
                lyapunov->per_s, lyapunov->first, lyapunov->last, lyapunov->intercept,
                lyapunov->per_s);
}

static bool draw(const Options* options, const Findings* findings, Error* error)
{
    Plot* plot = analyze_plot(options, 1100, 500, error);
    if (!plot)
        return false;
    if (findings->constant) {
        plot_script(plot, "set label 'silent or constant' at graph 0.5, 0.6 center\n"
                          "plot [0:1] [-1:1] 0\n");
        return plot_finish(plot, error);
    }
    plot_script(plot, "set multiplot layout 1,2 title name\nset autoscale xfix\n");
    draw_titration(plot, findings);
    draw_divergence(plot, &findings->lyapunov);
    plot_script(plot, "unset multiplot\n");
    return plot_finish(plot, error);
}

static bool print_json(const Findings* findings, Error* error)
{
    const Titration* titration = &findings->titration;
    const Lyapunov* lyapunov = &findings->lyapunov;
    const Contest* contest = &titration->contest;
    return json_print(
        json_pack("{s:b, s:o, s:o, s:o, s:o, s:b, s:b, s:b, s:i, s:i, s:i, s:o, s:o, s:[o, o]}",
                  "nonlinear", titration->nonlinear, "p", json_measure(contest->p),
                  "noise_limit_percent", json_measure(titration->noise_limit_percent),
                  "lyapunov_per_s", json_measure(lyapunov->per_s), "interval_s",
                  json_measure(findings->interval_s), "periodic", titration->periodic, "transient",
                  titration->transient, "by_analogues", titration->by_analogues, "memory",
                  contest->polynomial.memory, "degree", contest->polynomial.degree, "linear_memory",
                  contest->linear.memory, "titration",
                  json_table(&titration->curve[0][0], findings->constant ? 0 : TITRATION_POINTS, 3),
                  "divergence", json_table(&lyapunov->curve[0][0], lyapunov->points, 2), "fit_s",
                  json_measure(lyapunov->curve[lyapunov->first][0]),
                  json_measure(lyapunov->curve[lyapunov->last][0])),
        error);
}

static void print_text(const Findings* findings)
{
    const Titration* titration = &findings->titration;
    printf("nonlinear    %s\n", verdict(findings));
    if (findings->constant)
        return;
    if (titration->contest.p < 1e-300)
        puts("p            below 1e-300");
    else
        printf("p            %.2g\n", titration->contest.p);
    printf("noise limit  %.0f%%\nLyapunov     %.3g per second%s\ninterval     %.3g s\n",
           titration->noise_limit_percent, findings->lyapunov.per_s,
           titration->nonlinear ? "" : " (no sign of chaos by itself)", findings->interval_s);
}

static bool measure(const Recording* recording, Findings* findings, Error* error)
{
    Series series;
    bool ok = series_make(&series, recording, error);
    *findings = (Findings){.constant = series.constant,
                           .interval_s = (double)series.lag * series.step_s,
                           .titration.contest.p = 1,
                           .lyapunov.per_s = (double)NAN};
    if (ok && !series.constant) {
        ok = titration_measure(&series, &findings->titration, error);
        lyapunov_measure(&series, findings->titration.periodic, &findings->lyapunov);
    }
    series_free(&series);
    return ok;
}

static bool analyze(const Options* options, const Recording* recording, Error* error)
{
    Findings findings;
    if (!measure(recording, &findings, error) ||
        (options->plot && !draw(options, &findings, error)))
        return false;
    if (options->json)
        return print_json(&findings, error);
    print_text(&findings);
    return true;
}

static Status run(const Options* options, Error* error)
{
    return analyze_file(options, analyze_channel(options), analyze, error);
}

const Command analyze_chaos = {"analyze chaos", "FILE",
                               "Noise titration and the largest Lyapunov exponent.",
                               "channel from duration rate=N json plot", run};

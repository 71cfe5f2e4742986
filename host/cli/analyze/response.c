#include "cli/analyze/analyze.h"

#include "analysis/response.h"
#include "cli/console.h"
#include "cli/target.h"

static bool draw(const Options* options, const Response* response, Error* error)
{
    Plot* plot = analyze_plot(options, 1000, 700, error);
    if (!plot)
        return false;
    double rows[RESPONSE_MAX_POINTS][3];
    for (uint32_t i = 0; i < response->count; i++) {
        rows[i][0] = response->points[i].hz;
        rows[i][1] = response->points[i].db;
        rows[i][2] = response->points[i].phase_deg;
    }
    plot_table(plot, "points", &rows[0][0], response->count, 3);
    if (isfinite(response->cutoff_hz))
        plot_script(plot,
                    "set arrow from %g, graph 0 to %g, graph 1 nohead lt 8 dt 2\n"
                    "set title name . ': -3 dB at %.5g Hz'\n",
                    response->cutoff_hz, response->cutoff_hz, response->cutoff_hz);
    plot_script(plot,
                "set multiplot layout 2,1\nset lmargin 11\nset logscale x\nset autoscale xfix\n"
                "set ylabel 'gain (dB)'\nset yrange [-100 < * < -10 : 5 < *]\n"
                "plot $points using 1:2 with lines lw 2\n"
                "unset title\nset xlabel 'frequency (Hz)'\nset ylabel 'phase (degrees)'\n"
                "set yrange [-185:185]\nset ytics 90\nplot $points using 1:3 with lines lt 2 lw 2\n"
                "unset multiplot\n");
    return plot_finish(plot, error);
}

static bool print(const Options* options, const Response* response, Error* error)
{
    const ResponsePoint* end = response->points + response->count;
    if (options->json) {
        json_t* points = json_array();
        for (const ResponsePoint* p = response->points; p < end; p++)
            json_array_append_new(points, json_pack("{s:f, s:f, s:f}", "hz", p->hz, "db", p->db,
                                                    "phase_deg", p->phase_deg));
        return json_print(json_pack("{s:o, s:o}", "cutoff_hz", json_measure(response->cutoff_hz),
                                    "points", points),
                          error);
    }
    printf("%10s %9s %8s\n", "Hz", "dB", "degrees");
    for (const ResponsePoint* p = response->points; p < end; p += p->hz < 8 ? 1 : 4)
        printf("%10.2f %9.2f %8.1f\n", p->hz, p->db, p->phase_deg);
    if (isfinite(response->cutoff_hz))
        printf("cutoff (-3 dB): %.5g Hz\n", response->cutoff_hz);
    else
        puts("no cutoff: the gain nowhere falls 3 dB below the pass band");
    return true;
}

static Status run(const Options* options, Error* error)
{
    const Status status = analyze_check(options, error);
    if (status)
        return status;
    Target target = {0};
    Response response;
    bool ok = target_open(&target, options, TARGET_INPUT_IF_USEFUL, error) &&
              response_measure(target.engine, &response, console_progress,
                               &(Progress){.what = "measuring"}, error);
    console_end_progress();
    if (ok) {
        console_warn(target.engine);
        ok =
            (!options->plot || draw(options, &response, error)) && print(options, &response, error);
    }
    target_close(&target);
    return status_of(ok);
}

const Command analyze_response = {"analyze response", "TARGET",
                                  "Gain and phase against frequency, and the cutoff.",
                                  "set out seed rate json plot", run};

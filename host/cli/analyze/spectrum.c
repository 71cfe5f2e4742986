#include "cli/analyze/analyze.h"

#include "analysis/spectrum.h"

#include <math.h>

static bool draw(const Options* options, const Spectrum* spectrum, Error* error)
{
    Plot* plot = analyze_plot(options, 1000, 500, error);
    if (!plot)
        return false;
    plot_table(plot, "curve", &spectrum->curve[0][0], SPECTRUM_POINTS, 2);
    const double top_db = 10 * ceil(spectrum->peak_db / 10) + 10;
    plot_script(plot,
                "set logscale x\nset xlabel 'frequency (Hz)'\nset ylabel 'level (dB)'\n"
                "set autoscale xfix\nset yrange [%g < * < %g : %g]\nplot $curve with lines\n",
                top_db - 200, top_db - 60, top_db);
    return plot_finish(plot, error);
}

static bool analyze(const Options* options, const Recording* recording, Error* error)
{
    Spectrum spectrum;
    if (!spectrum_measure(recording, &spectrum, error) ||
        (options->plot && !draw(options, &spectrum, error)))
        return false;
    if (options->json)
        return json_print(
            json_pack("{s:o, s:o, s:o, s:o}", "peak_hz", json_measure(spectrum.peak_hz), "peak_db",
                      json_measure(spectrum.peak_db), "sinad_db", json_measure(spectrum.sinad_db),
                      "thd_db", json_measure(spectrum.thd_db)),
            error);
    if (isnan(spectrum.peak_hz))
        puts("no tone: the signal is silent or constant");
    else
        printf("peak   %.7g Hz at %.2f dB\nSINAD  %.1f dB\nTHD    %.1f dB\n", spectrum.peak_hz,
               spectrum.peak_db, spectrum.sinad_db, spectrum.thd_db);
    return true;
}

static Status run(const Options* options, Error* error)
{
    return analyze_file(options, analyze_channel(options), analyze, error);
}

const Command analyze_spectrum = {"analyze spectrum", "FILE",
                                  "The strongest tone, its level, SINAD and distortion.",
                                  "channel from duration rate=N json plot", run};

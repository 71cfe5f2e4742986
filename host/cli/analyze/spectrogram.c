#include "cli/analyze/analyze.h"

#include "analysis/spectrogram.h"

#include <math.h>
#include <stdlib.h>

static double column_s(const Options* options, const Spectrogram* spectrogram, double column)
{
    return options->from_s + (column + 0.5) * spectrogram->duration_s / SPECTROGRAM_COLUMNS;
}

/* An image needs even rows, so the axis counts rows and its marks are set one by one. */
static void mark_frequencies(Plot* plot, const Spectrogram* spectrogram)
{
    const double per_log = (SPECTROGRAM_ROWS - 1) / log(spectrogram->high_hz / spectrogram->low_hz);
    const int digits[] = {1, 2, 5};
    plot_script(plot, "set ytics ()\n");
    for (int i = 0; i < 36; i++) {
        const int decade = i / 3 - 5;
        const double hz = digits[i % 3] * pow(10, decade);
        plot_script(plot, "set ytics add ('%g' %g)\n", hz, per_log * log(hz / spectrogram->low_hz));
    }
}

static bool draw(const Options* options, const Spectrogram* spectrogram, Error* error)
{
    Plot* plot = analyze_plot(options, 1100, 520, error);
    if (!plot)
        return false;
    double top_db = -200;
    for (int row = 0; row < SPECTROGRAM_ROWS; row++)
        for (int column = 0; column < SPECTROGRAM_COLUMNS; column++)
            top_db = fmax(top_db, 5 * ceil(spectrogram->db[row][column] / 5));
    plot_table(plot, "db", &spectrogram->db[0][0], SPECTROGRAM_ROWS, SPECTROGRAM_COLUMNS);
    mark_frequencies(plot, spectrogram);
    plot_script(
        plot,
        "unset grid\nset xlabel 'time (s)'\nset ylabel 'frequency (Hz)'\nset cblabel 'level (dB)'\n"
        "set autoscale fix\nset cbrange [%g:%g]\n"
        "plot $db matrix using (%.12g + $1 * %.12g):2:3 with image\n",
        top_db - 80, top_db, column_s(options, spectrogram, 0),
        spectrogram->duration_s / SPECTROGRAM_COLUMNS);
    return plot_finish(plot, error);
}

static bool print(const Options* options, const Spectrogram* spectrogram, Error* error)
{
    double seconds[SPECTROGRAM_COLUMNS], hz[SPECTROGRAM_ROWS];
    for (int column = 0; column < SPECTROGRAM_COLUMNS; column++)
        seconds[column] = column_s(options, spectrogram, column);
    for (int row = 0; row < SPECTROGRAM_ROWS; row++)
        hz[row] = spectrogram_row_hz(spectrogram, row);
    return json_print(
        json_pack("{s:o, s:o, s:o}", "seconds", json_measures(seconds, SPECTROGRAM_COLUMNS, 1),
                  "hz", json_measures(hz, SPECTROGRAM_ROWS, 1), "db",
                  json_table(&spectrogram->db[0][0], SPECTROGRAM_ROWS, SPECTROGRAM_COLUMNS)),
        error);
}

static bool analyze(const Options* options, const Recording* recording, Error* error)
{
    Spectrogram* spectrogram = malloc(sizeof *spectrogram);
    const bool ok = (spectrogram || FAIL_MEMORY(error)) &&
                    spectrogram_measure(recording, spectrogram, error) &&
                    (!options->plot || draw(options, spectrogram, error)) &&
                    (!options->json || print(options, spectrogram, error));
    free(spectrogram);
    return ok;
}

static Status run(const Options* options, Error* error)
{
    if (!options->plot && !options->json)
        return MISUSE(
            error, "this analysis gives a picture: add --plot FILE.png, or --json for its numbers");
    return analyze_file(options, analyze_channel(options), analyze, error);
}

const Command analyze_spectrogram = {"analyze spectrogram", "FILE",
                                     "Level against time and frequency.",
                                     "channel from duration rate=N json plot", run};

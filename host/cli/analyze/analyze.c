#include "cli/analyze/analyze.h"

#include "cli/console.h"
#include "util/atomic_file.h"

#include <string.h>

Status analyze_check(const Options* options, Error* error)
{
    if (options->plot && !plot_check(options->plot, error))
        return STATUS_USAGE;
    if (options->plot && same_file(options->plot, options->operand))
        return MISUSE(error, "'%s' is the input; give the plot another name", options->plot);
    return STATUS_OK;
}

Status analyze_file(const Options* options, uint32_t channel,
                    bool (*analyze)(const Options*, const Recording*, Error*), Error* error)
{
    const Status status = analyze_check(options, error);
    if (status)
        return status;
    Recording recording;
    bool ok = recording_read(
        &recording, options->operand,
        (RecordingPart){channel, options->from_s, options->duration_s, (double)options->rate_hz},
        error);
    if (recording.warning.message[0])
        console_say("warning: %s", recording.warning.message);
    if (ok && recording.cut)
        console_say(
            "warning: only the first %.0f s are analysed; pick another part with --from and -d",
            (double)recording.frames / recording.rate_hz);
    ok = ok && analyze(options, &recording, error);
    recording_free(&recording);
    return status_of(ok);
}

Plot* analyze_plot(const Options* options, int width, int height, Error* error)
{
    Plot* plot = plot_new(options->plot, width, height, error);
    const char* slash = strrchr(options->operand, '/');
    if (plot)
        plot_text(plot, "name = ",
                  slash                                ? slash + 1
                  : strcmp(options->operand, "-") == 0 ? "standard input"
                                                       : options->operand,
                  "\nset title name\n");
    return plot;
}

#include "analysis/spectrum.h"

#include "analysis/power.h"
#include "analysis/sine.h"

enum { MIN_FRAMES = 16 };

static void draw_curve(Spectrum* spectrum, const double* bins, size_t size,
                       const Recording* recording)
{
    const double bin_hz = recording->rate_hz / (double)size, top_hz = recording->rate_hz / 2;
    const double resolved_hz = recording->rate_hz / (double)recording->frames;
    const double low_hz = fmax(resolved_hz, fmin(top_hz / 2400, spectrum->peak_hz / 4));
    const double ratio = pow(top_hz / low_hz, 1.0 / (SPECTRUM_POINTS - 1));
    for (int i = 0; i < SPECTRUM_POINTS; i++) {
        const double hz = low_hz * pow(ratio, i), bin = hz / bin_hz;
        spectrum->curve[i][0] = hz;
        spectrum->curve[i][1] =
            power_db(power_peak(bins, size / 2 + 1, bin / sqrt(ratio), bin * sqrt(ratio)));
    }
}

static void measure_tone(Spectrum* spectrum, const Recording* recording, double w)
{
    const Sine sine = sine_find(recording->samples, recording->frames, w);
    const Remainder remainder = sine_remainder(recording->samples, recording->frames, sine);
    spectrum->peak_hz = sine.w / (2 * M_PI) * recording->rate_hz;
    spectrum->peak_db = power_db(2 * sine_power(sine));
    spectrum->sinad_db = -power_db(remainder.power / sine_power(sine));
    spectrum->thd_db = power_db(remainder.harmonic_power / sine_power(sine));
}

bool spectrum_measure(const Recording* recording, Spectrum* spectrum, Error* error)
{
    const size_t frames = recording->frames;
    if (frames < MIN_FRAMES)
        return FAIL(error, "a spectrum needs at least %d frames, and there are %zu", MIN_FRAMES,
                    frames);
    /* Padding keeps a peak from hiding between two bins. Long files have bins enough. */
    size_t size = 1;
    while (size < (frames < 1 << 21 ? 2 * frames : frames))
        size *= 2;
    Power* power = power_new(frames, size);
    if (!power)
        return FAIL_MEMORY(error);

    double sum = 0;
    for (size_t i = 0; i < frames; i++)
        sum += (double)recording->samples[i];
    const double* bins = power_of(power, recording->samples, frames, 0, sum / (double)frames);
    size_t peak = (size + frames - 1) / frames; /* one cycle in the whole */
    for (size_t bin = peak; bin <= size / 2; bin++)
        peak = bins[bin] > bins[peak] ? bin : peak;

    spectrum->peak_db = power_db(bins[peak]);
    spectrum->peak_hz = spectrum->sinad_db = spectrum->thd_db = (double)NAN;
    if (spectrum->peak_db > FLOOR_DB)
        measure_tone(spectrum, recording, 2 * M_PI * (double)peak / (double)size);
    draw_curve(spectrum, bins, size, recording);
    power_free(power);
    return true;
}

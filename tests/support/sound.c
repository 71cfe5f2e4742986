#include "sound.h"

#include <sndfile.h>
#include <unistd.h>

Sound sound_new(unsigned channels, size_t frames, double rate)
{
    require(channels <= MAX_CHANNELS);
    Sound sound = {.channels = channels};
    for (unsigned i = 0; i < channels; i++)
        sound.channel[i] = (Signal){lasting(frames, sizeof(float)), frames, rate};
    return sound;
}

Sound sound_read(const char* path)
{
    SF_INFO info = {0};
    SNDFILE* file = sf_open(path, SFM_READ, &info);
    if (!file)
        check_failed(__FILE__, __LINE__, "%s: %s", path, sf_strerror(NULL));
    const size_t channels = (size_t)info.channels;
    const size_t most = info.frames < 1 << 26 ? (size_t)info.frames : 0; /* else it is unknown */
    float* all = lasting(most, channels * sizeof(float));
    const size_t frames = (size_t)sf_readf_float(file, all, (sf_count_t)most);
    sf_close(file);
    Sound sound = sound_new((unsigned)channels, frames, info.samplerate);
    sound.format = info.format;
    for (size_t k = 0; k < sound.channels; k++)
        for (size_t i = 0; i < frames; i++)
            sound.channel[k].samples[i] = all[i * channels + k];
    return sound;
}

void sound_write(const char* path, Sound sound)
{
    const size_t frames = sound.channel[0].frames;
    SF_INFO info = {.samplerate = (int)sound.channel[0].rate,
                    .channels = (int)sound.channels,
                    .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    float* all = lasting(frames * sound.channels, sizeof(float));
    for (size_t k = 0; k < sound.channels; k++)
        for (size_t i = 0; i < frames; i++)
            all[i * sound.channels + k] = sound.channel[k].samples[i];
    SNDFILE* file = sf_open(path, SFM_WRITE, &info);
    require(file && sf_writef_float(file, all, (sf_count_t)frames) == (sf_count_t)frames);
    require(sf_close(file) == 0);
}

bool sound_equal(Sound a, Sound b)
{
    bool equal = a.channels == b.channels && a.channel[0].frames == b.channel[0].frames;
    for (unsigned i = 0; equal && i < a.channels; i++)
        equal = memcmp(a.channel[i].samples, b.channel[i].samples,
                       a.channel[i].frames * sizeof(float)) == 0;
    return equal;
}

const char* public_recording(const char* name)
{
    const char* folder = getenv("BASIN_TEST_AUDIO");
    skip_unless(folder && *folder, "BASIN_TEST_AUDIO names no folder of public recordings");
    const char* path = text("%s/%s", folder, name);
    skip_unless(access(path, R_OK) == 0, text("there is no %s", path));
    return path;
}

Sound sine_wave(double hz, double amplitude, double seconds, double rate)
{
    const Sound sound = sound_new(1, (size_t)lround(seconds * rate), rate);
    for (size_t i = 0; i < sound.channel[0].frames; i++)
        sound.channel[0].samples[i] = (float)(amplitude * sin(2 * M_PI * hz * (double)i / rate));
    return sound;
}

Sound white_noise(unsigned channels, double amplitude, double seconds, double rate)
{
    const Sound sound = sound_new(channels, (size_t)lround(seconds * rate), rate);
    unsigned short seed[3] = {1, 2, 3};
    for (unsigned k = 0; k < channels; k++)
        for (size_t i = 0; i < sound.channel[k].frames; i++)
            sound.channel[k].samples[i] = (float)(amplitude * (2 * erand48(seed) - 1));
    return sound;
}

Signal between(Signal signal, double from_s, double to_s)
{
    const size_t first = (size_t)lround(from_s * signal.rate),
                 end = (size_t)lround(to_s * signal.rate);
    require(first < end && end <= signal.frames);
    return (Signal){signal.samples + first, end - first, signal.rate};
}

Signal after(Signal signal, double from_s)
{
    return between(signal, from_s, (double)signal.frames / signal.rate);
}

double at(Signal signal, double seconds)
{
    return after(signal, seconds).samples[0];
}

double mean(Signal signal)
{
    double sum = 0;
    for (size_t i = 0; i < signal.frames; i++)
        sum += signal.samples[i];
    return sum / (double)signal.frames;
}

double deviation(Signal signal)
{
    const double middle = mean(signal);
    double sum = 0;
    for (size_t i = 0; i < signal.frames; i++)
        sum += pow(signal.samples[i] - middle, 2);
    return sqrt(sum / (double)signal.frames);
}

double peak(Signal signal)
{
    double most = 0;
    for (size_t i = 0; i < signal.frames; i++) {
        require(isfinite(signal.samples[i]));
        most = fmax(most, fabsf(signal.samples[i]));
    }
    return most;
}

double largest_step(Signal signal)
{
    double most = 0;
    for (size_t i = 1; i < signal.frames; i++)
        most = fmax(most, fabsf(signal.samples[i] - signal.samples[i - 1]));
    return most;
}

double share_above(Signal signal, double level)
{
    size_t count = 0;
    for (size_t i = 0; i < signal.frames; i++)
        count += signal.samples[i] > level;
    return (double)count / (double)signal.frames;
}

double difference_db(Signal a, Signal b)
{
    require(a.frames == b.frames);
    double error = 0, power = 0;
    for (size_t i = 0; i < a.frames; i++) {
        error += pow((double)a.samples[i] - b.samples[i], 2);
        power += pow(b.samples[i], 2);
    }
    return 10 * log10(error / power);
}

Tone tone_at(Signal signal, double hz)
{
    const double w = 2 * M_PI * hz / signal.rate;
    double ss = 0, cc = 0, sc = 0, xs = 0, xc = 0, left = 0;
    for (size_t i = 0; i < signal.frames; i++) {
        const double s = sin(w * (double)i), c = cos(w * (double)i);
        ss += s * s;
        cc += c * c;
        sc += s * c;
        xs += signal.samples[i] * s;
        xc += signal.samples[i] * c;
    }
    const double a = (xs * cc - xc * sc) / (ss * cc - sc * sc);
    const double b = (xc * ss - xs * sc) / (ss * cc - sc * sc);
    for (size_t i = 0; i < signal.frames; i++)
        left += pow(signal.samples[i] - a * sin(w * (double)i) - b * cos(w * (double)i), 2);
    return (Tone){hypot(a, b), 10 * log10((a * a + b * b) / 2 / (left / (double)signal.frames)),
                  atan2(b, a) * 180 / M_PI};
}

double frequency(Signal signal)
{
    const double level = mean(signal), low = level - deviation(signal) / 2;
    double first = 0, last = 0;
    int passes = 0;
    bool armed = false;
    for (size_t i = 1; i < signal.frames; i++) {
        const double before = signal.samples[i - 1], now = signal.samples[i];
        armed |= before < low;
        if (!armed || now <= level)
            continue;
        last = (double)i - (now - level) / (now - before);
        first = passes++ ? first : last;
        armed = false;
    }
    require(passes >= 2);
    return (passes - 1) * signal.rate / (last - first);
}

double turns(Signal x, Signal y)
{
    double sum = 0;
    for (size_t i = 1; i < x.frames; i++)
        sum += remainder((double)atan2f(y.samples[i], x.samples[i]) -
                             atan2f(y.samples[i - 1], x.samples[i - 1]),
                         2 * M_PI);
    return sum / (2 * M_PI);
}

/* Signals, and measurements that share no code with basin's own. Memory is lasting(). */
#ifndef BASIN_TESTS_SOUND_H
#define BASIN_TESTS_SOUND_H

#include "check.h"

typedef struct Signal {
    float* samples;
    size_t frames;
    double rate;
} Signal;

enum { MAX_CHANNELS = 16 };

typedef struct Sound {
    Signal channel[MAX_CHANNELS];
    unsigned channels;
    int format; /* libsndfile's, if it came from a file */
} Sound;

Sound sound_new(unsigned channels, size_t frames, double rate);
Sound sound_read(const char* path);
void sound_write(const char* path, Sound sound);
bool sound_equal(Sound a, Sound b);

/* The path of a recording in the folder BASIN_TEST_AUDIO. Without it, the case is skipped. */
const char* public_recording(const char* name);

Sound sine_wave(double hz, double amplitude, double seconds, double rate);
Sound white_noise(unsigned channels, double amplitude, double seconds, double rate);

Signal between(Signal signal, double from_s, double to_s);
Signal after(Signal signal, double from_s);
double at(Signal signal, double seconds);

double mean(Signal signal);
double deviation(Signal signal);
double peak(Signal signal);
double largest_step(Signal signal);
double share_above(Signal signal, double level);

/* The power of a - b, relative to that of b. */
double difference_db(Signal a, Signal b);

typedef struct Tone {
    double amplitude, sinad_db;
    double phase_deg; /* against a sine that starts at the first sample */
} Tone;

/* Least squares at a known frequency. */
Tone tone_at(Signal signal, double hz);

/* From the first to the last upward pass through the mean, with hysteresis against noise. */
double frequency(Signal signal);

/* How far the point (x, y) goes round, in turns. */
double turns(Signal x, Signal y);

#endif

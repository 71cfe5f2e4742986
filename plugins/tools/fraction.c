#include "tools/fraction.h"

#include <math.h>

typedef struct Design {
    int taps;
    double band; /* that is to be flat, as a share of the sample rate: 15 kHz of 44.1, and more */
    double outside; /* the weight of all above it */
} Design;

/* A filter that is symmetric about its delay never gains much, so it is safe in a feedback loop.
   Below two frames there is no room for one that is flat, and the top of the treble is raised. */
static Design design_for(int whole)
{
    return whole == 0   ? (Design){FRACTION_TAPS, 0.35, 4e-4}
           : whole == 1 ? (Design){FRACTION_TAPS, 0.35, 1e-2}
                        : (Design){2 * whole + 2, whole == 2 ? 0.37 : 0.35, 1e-6};
}

static double sinc(double x)
{
    return x == 0 ? 1 : sin(M_PI * x) / (M_PI * x);
}

/* The inner product of two delays that lie `x` frames apart, over the weighted band. */
static double overlap(Design design, double x)
{
    return (1 - design.outside) * 2 * design.band * sinc(2 * design.band * x) +
           design.outside * sinc(x);
}

/* Levinson's recursion, since the normal equations are a symmetric Toeplitz system. */
static void solve(int n, const double* row, const double* right, double* x)
{
    double forward[FRACTION_TAPS] = {1 / row[0]};
    x[0] = right[0] / row[0];
    for (int k = 1; k < n; k++) {
        double error = 0, reached = 0, before[FRACTION_TAPS] = {0};
        for (int i = 0; i < k; i++) {
            error += row[k - i] * forward[i];
            reached += row[k - i] * x[i];
            before[i] = forward[i];
        }
        for (int i = 0; i <= k; i++)
            forward[i] = (before[i] - error * before[k - i]) / (1 - error * error);
        x[k] = 0;
        for (int i = 0; i <= k; i++)
            x[i] += (right[k] - reached) * forward[k - i];
    }
}

static void design_filter(int whole, int phase, float* taps)
{
    const Design design = design_for(whole);
    double row[FRACTION_TAPS] = {0}, right[FRACTION_TAPS] = {0}, x[FRACTION_TAPS] = {0}, sum = 0;
    for (int i = 0; i < design.taps; i++) {
        row[i] = overlap(design, i);
        right[i] = overlap(design, i - whole - (double)phase / FRACTION_PHASES);
    }
    if (phase % FRACTION_PHASES)
        solve(design.taps, row, right, x);
    else
        x[whole + phase / FRACTION_PHASES] = 1;
    for (int i = 0; i < FRACTION_TAPS; i++)
        sum += x[i];
    for (int i = 0; i < FRACTION_TAPS; i++)
        taps[FRACTION_TAPS - 1 - i] = (float)(x[i] / sum);
}

void fractions_design(Fractions* fractions)
{
    for (int whole = 0; whole <= FRACTION_CENTRE; whole++)
        for (int phase = 0; phase <= FRACTION_PHASES; phase++)
            design_filter(whole, phase, fractions->taps[whole][phase]);
}

/* Four sums side by side, which the compiler can keep in one vector. */
float fractions_read(const Fractions* fractions, const float* samples, double frames)
{
    const int place = (int)(frames * FRACTION_PHASES);
    const float share = (float)(frames * FRACTION_PHASES - place);
    const float(*taps)[FRACTION_TAPS] =
        fractions->taps[place / FRACTION_PHASES] + place % FRACTION_PHASES;
    float sums[4] = {0};
    for (int i = 0; i < FRACTION_TAPS; i += 4)
        for (int k = 0; k < 4; k++)
            sums[k] +=
                samples[i + k] * (taps[0][i + k] + share * (taps[1][i + k] - taps[0][i + k]));
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

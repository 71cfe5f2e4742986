/* Segment j encodes b_j = <g_j(z) T(z, t)>, with a Gaussian g_j. Divided by its amplitude that is
 * close to u_j = cos(wt - pi z_j), a wave that obeys u' = -(w / pi) du/dz.
 *
 * Only two patterns of the hundred belong to the wave, so many matrices give the same swimming.
 * This one is made of local weights L, which take the slope du/dz from a segment's neighbours and
 * draw it toward their mean. With the wave's shapes E, their pseudo-inverse D and its turn A,
 *
 *     u' = L (u - E D u) + E A D u = L u + (E A - L E) D u
 *
 * L damps all other patterns, among them x0 + x2, which the paper's equation 23 leaves neutral. The
 * long-range rest makes the wave exact. It is weak but at the ends, where neighbours run out. */
#include "cord.h"

#include <basin/nef.h>

#define ENCODER_WIDTH 0.01 /* a deviation, in body lengths */
#define WEIGHT_WIDTH 4.0   /* in segments */

/* How much of what damping takes from a segment comes back from its neighbours. At 1, smooth
   patterns would hardly fade. */
#define SUPPORT 0.8

/* Short ripples turn five times as fast as the wave. The least lag, of a step or of neurons, pumps
   them up by the square of the step's angle, so this much of that square is added to the damping.
 */
#define STEADYING 150

static double gaussian(double distance, double width)
{
    return exp(-distance * distance / (2 * width * width));
}

/* T = -sin(2 pi z) cos(wt) + (cos(2 pi z) - 1) sin(wt) */
static void encode(Cord* cord, int j)
{
    double area = 0, cosine = 0, sine = 0;
    for (int i = 0; i < PLACES; i++) {
        const double z = i / (PLACES - 1.0), g = gaussian(z - (j + 0.5) / SEGMENTS, ENCODER_WIDTH);
        cord->encoders[j][i] = g;
        area += g;
        cosine -= g * sin(2 * NEF_PI * z);
        sine += g * (cos(2 * NEF_PI * z) - 1);
    }
    const double length = hypot(cosine, sine);
    cord->amplitude[j] = length / area;
    cord->shape[0][j] = cosine / length;
    cord->shape[1][j] = sine / length;
}

static double dot(const double* a, const double* b)
{
    double sum = 0;
    for (int j = 0; j < SEGMENTS; j++)
        sum += a[j] * b[j];
    return sum;
}

static void build_local_weights(Cord* cord)
{
    double area = 0, turn = 0;
    for (int k = -REACH; k <= REACH; k++) {
        area += gaussian(k, WEIGHT_WIDTH);
        turn += k * gaussian(k, WEIGHT_WIDTH) * sin(NEF_PI * k / SEGMENTS);
    }
    for (int k = -REACH; k <= REACH; k++) {
        const double mean = gaussian(k, WEIGHT_WIDTH) / area;
        cord->spread[REACH + k] = SUPPORT * mean - (k == 0);
        cord->carry[REACH + k] = -k * gaussian(k, WEIGHT_WIDTH) / turn;
    }
}

void cord_build(Cord* cord, double damping)
{
    cord->damping = damping;
    for (int j = 0; j < SEGMENTS; j++)
        encode(cord, j);
    /* One shape is odd about the middle of the body and the other even, so they are orthogonal. */
    for (int n = 0; n < 2; n++) {
        const double square = dot(cord->shape[n], cord->shape[n]);
        for (int j = 0; j < SEGMENTS; j++)
            cord->readout[n][j] = cord->shape[n][j] / square;
    }
    build_local_weights(cord);
}

void cord_change(const Cord* cord, const double* u, const double* growth, double angle,
                 double* change)
{
    double x = 0, y = 0, dx = 0, dy = 0;
    for (int j = 0; j < SEGMENTS; j++) {
        x += cord->readout[0][j] * u[j];
        y += cord->readout[1][j] * u[j];
        dx += cord->readout[0][j] * growth[j];
        dy += cord->readout[1][j] * growth[j];
    }
    const double c = cos(angle) - 1, s = sin(angle);
    dx += c * x - s * y;
    dy += s * x + c * y;

    const double damping = cord->damping + STEADYING * angle * angle;

    /* What is not wave is small, so single precision does for it, at twice the speed. */
    float rest[SEGMENTS + 2 * REACH] = {0}, local[SEGMENTS] = {0};
    for (int j = 0; j < SEGMENTS; j++)
        rest[REACH + j] = (float)(u[j] - cord->shape[0][j] * x - cord->shape[1][j] * y);
    for (int k = 0; k <= 2 * REACH; k++) {
        const float weight = (float)(damping * cord->spread[k] + angle * cord->carry[k]);
        for (int j = 0; j < SEGMENTS; j++)
            local[j] += weight * rest[j + k];
    }
    for (int j = 0; j < SEGMENTS; j++)
        change[j] = (double)local[j] + cord->shape[0][j] * dx + cord->shape[1][j] * dy;
}

double cord_tension(const Cord* cord, const double* u, double z)
{
    const double place = z * SEGMENTS - 0.5;
    const int j = (int)place;
    const double before = cord->amplitude[j] * u[j], after = cord->amplitude[j + 1] * u[j + 1];
    return before + (place - j) * (after - before);
}

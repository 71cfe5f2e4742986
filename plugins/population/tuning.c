#include "tuning.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

/* A neuron fires at most once in a step. */
#define MOST_RATE_HZ (0.9 / NEF_STEP_S)

static bool read_range(Nef* nef, const char* name, double range[2])
{
    const BasinValue* value = nef_setting(nef, name);
    if (!value->present)
        return true;
    if (value->count < 1 || value->count > 2 || value->list[0] > value->list[value->count - 1])
        return nef_fail(nef, name, "%s is one number, or the lowest and the highest", name);
    range[0] = value->list[0];
    range[1] = value->list[value->count - 1];
    return true;
}

static bool read_radius(Tuning* tuning, Nef* nef)
{
    const BasinValue* radius = nef_setting(nef, "radius");
    if (radius->count != 1 && radius->count != tuning->dimensions)
        return nef_fail(nef, "radius", "radius is one number, or one for each of the %u inputs",
                        tuning->dimensions);
    for (uint32_t d = 0; d < tuning->dimensions; d++)
        tuning->radius[d] = radius->list[d % radius->count];
    return true;
}

static bool check_cells(const Tuning* tuning, Nef* nef)
{
    const double most_hz = fmin(MOST_RATE_HZ, 0.99 / tuning->refractory_s);
    if (tuning->rates_hz[1] > most_hz)
        return nef_fail(nef, "rates",
                        "rates of %g Hz are too high: with a refractory period of %g s "
                        "and steps of 1 ms they can reach %.4g Hz",
                        tuning->rates_hz[1], tuning->refractory_s, most_hz);
    /* The current for such a rate is the threshold itself, as far as floats can tell. */
    const double least_hz = 1 / (tuning->refractory_s + 10 * tuning->membrane_s);
    if (tuning->rates_hz[0] < least_hz)
        return nef_fail(nef, "rates",
                        "rates of %g Hz are too low: with a membrane of %g s they "
                        "start at %.4g Hz",
                        tuning->rates_hz[0], tuning->membrane_s, least_hz);
    return tuning->refractory_s <= 20 * tuning->membrane_s ||
           nef_fail(nef, "refractory", "refractory can be at most 20 times membrane");
}

/* Rows end at a semicolon, a line's end or a bracket. One long row, or rows of one, are cut up. */
static bool read_rows(Tuning* tuning, Nef* nef, const char* text, locale_t plain)
{
    uint32_t count = 0, in_row = 0, rows = 0, misfits = 0;
    for (char* end = NULL;; text = end) {
        const size_t gap = strspn(text, " \t\r\n,;[]");
        if (in_row && (!text[gap] || strcspn(text, ";\n]") < gap)) {
            misfits += in_row != tuning->dimensions;
            rows++;
            in_row = 0;
        }
        if (!text[gap])
            break;
        tuning->given[count] = strtod_l(text + gap, &end, plain);
        if (end == text + gap || !(fabs(tuning->given[count]) < 1e30))
            return nef_fail(nef, "encoders",
                            "encoders is spread, diagonal, axes, or rows of "
                            "numbers such as 1,1; 1,-1, and not '%.40s'",
                            text + gap);
        count++, in_row++;
    }
    tuning->directions = count / tuning->dimensions;
    return (count && count % tuning->dimensions == 0 && (!misfits || rows == 1 || rows == count)) ||
           nef_fail(nef, "encoders", "each row of encoders needs %u number%s, one for each input",
                    tuning->dimensions, tuning->dimensions == 1 ? "" : "s");
}

static bool read_given(Tuning* tuning, Nef* nef, const char* text)
{
    tuning->given = nef_memory(nef, strlen(text) / 2 + 2, sizeof(double));
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    if (!plain)
        return nef_fail(nef, NULL, "out of memory");
    bool ok = tuning->given && read_rows(tuning, nef, text, plain);
    freelocale(plain);
    for (size_t row = 0; ok && row < tuning->directions; row++) {
        double square = 0;
        for (size_t d = 0; d < tuning->dimensions; d++)
            square += pow(tuning->given[row * tuning->dimensions + d], 2);
        ok = square > 0 ||
             nef_fail(nef, "encoders", "row %zu of encoders has no direction", row + 1);
    }
    return ok;
}

static bool read_encoders(Tuning* tuning, Nef* nef)
{
    const char* text = nef_setting(nef, "encoders")->text;
    const uint32_t dimensions = tuning->dimensions;
    tuning->encoders = strcmp(text, "diagonal") == 0 ? ENCODERS_DIAGONAL
                       : strcmp(text, "axes") == 0   ? ENCODERS_AXES
                       : strcmp(text, "spread") != 0 && strcmp(text, "random") != 0 ? ENCODERS_GIVEN
                       : dimensions == 1                                            ? ENCODERS_AXES
                                         : ENCODERS_SPREAD;
    tuning->directions = tuning->encoders == ENCODERS_AXES ? 2 * dimensions
                         : tuning->encoders == ENCODERS_DIAGONAL && dimensions < 5
                             ? 1U << dimensions
                             : 1;
    return tuning->encoders != ENCODERS_GIVEN || read_given(tuning, nef, text);
}

bool tuning_read(Tuning* tuning, Nef* nef, uint32_t dimensions)
{
    /* Among many dimensions, a point is seldom far along any one direction. */
    const double reach = fmin(1, sqrt(4.0 / (dimensions + 2)));
    /* Neurons that always fire move together as they learn, which leaves little for the detail. */
    const double lowest = nef_setting(nef, "learn")->present ? -0.5 : -1;
    *tuning = (Tuning){
        .dimensions = dimensions,
        .points = dimensions < 3   ? 600 * dimensions
                  : dimensions < 9 ? 2400
                                   : 4000,
        .intercepts = {lowest * reach, 0.9 * reach},
        .membrane_s = nef_setting(nef, "membrane")->number,
        .refractory_s = nef_setting(nef, "refractory")->number,
    };
    NefRandom random = nef_random(nef);
    for (uint32_t i = 0; i < BASIN_COUNT(tuning->offsets); i++)
        tuning->offsets[i] = nef_uniform(&random, 0, 1);
    return read_radius(tuning, nef) && read_range(nef, "rates", tuning->rates_hz) &&
           read_range(nef, "intercepts", tuning->intercepts) && check_cells(tuning, nef) &&
           read_encoders(tuning, nef);
}

static double evenly(const Tuning* tuning, uint32_t axis, uint32_t index)
{
    return nef_evenly(axis, tuning->offsets[axis], index);
}

/* The neurons of each direction cover the range by themselves. */
double tuning_intercept(const Tuning* tuning)
{
    const uint32_t neuron = tuning->neurons_drawn, directions = tuning->directions;
    const double share = evenly(tuning, 0, neuron / directions + 1000 * (neuron % directions));
    return tuning->intercepts[0] + share * (tuning->intercepts[1] - tuning->intercepts[0]);
}

double tuning_top_rate_hz(const Tuning* tuning)
{
    return tuning->rates_hz[0] +
           evenly(tuning, 2, tuning->neurons_drawn) * (tuning->rates_hz[1] - tuning->rates_hz[0]);
}

static void spread(const Tuning* tuning, NefRandom* random, uint32_t index, double* direction)
{
    if (tuning->dimensions == 1) {
        direction[0] = index % 2 ? -1 : 1;
    } else if (tuning->dimensions == 2) {
        direction[0] = cos(2 * NEF_PI * evenly(tuning, 1, index));
        direction[1] = sin(2 * NEF_PI * evenly(tuning, 1, index));
    } else {
        nef_direction(random, tuning->dimensions, direction);
    }
}

void tuning_encoder(Tuning* tuning, NefRandom* random, double* direction)
{
    const uint32_t neuron = tuning->neurons_drawn++, turn = neuron % tuning->directions;
    spread(tuning, random, neuron, direction);
    for (uint32_t d = 0; d < tuning->dimensions; d++) {
        if (tuning->encoders == ENCODERS_GIVEN)
            direction[d] = tuning->given[(size_t)turn * tuning->dimensions + d];
        else if (tuning->encoders == ENCODERS_AXES)
            direction[d] = d != turn / 2 ? 0 : turn % 2 ? -1 : 1;
        else if (tuning->encoders == ENCODERS_DIAGONAL)
            direction[d] = (tuning->directions > 1 ? turn >> d & 1 : direction[d] < 0) ? -1 : 1;
    }
}

void tuning_sample(Tuning* tuning, NefRandom* random, double* x)
{
    const uint32_t point = tuning->points_drawn++;
    const double length = pow(evenly(tuning, 0, point), 1.0 / tuning->dimensions);
    spread(tuning, random, point, x);
    for (uint32_t d = 0; d < tuning->dimensions; d++)
        x[d] *= length * tuning->radius[d];
}

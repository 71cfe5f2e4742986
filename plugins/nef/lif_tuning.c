/* The tuning curves of a LIF population: drawing them, and showing them. */
#include "nef/lif.h"

/* Top rates, in spikes a step: 200 to 400 Hz. */
#define TOP_RATE_LOW 0.2
#define TOP_RATE_HIGH 0.4

/* Neuron i gets the current gain <e, x> + bias: 1 at its intercept, and its top rate at <e, x> = 1.
 */
void lif_draw_tuning(Lif* lif, NefRandom* random)
{
    double* direction = lif->point;
    const NefLif* spec = &lif->spec;
    const size_t rows = 1 + spec->dimensions;
    const double membrane = (double)lif->neurons.membrane_steps;
    const double refractory = (double)lif->neurons.refractory_steps;
    lif->top_rate = spec->top_rate_hz ? 0 : TOP_RATE_HIGH;
    for (size_t i = 0; i < spec->neurons; i++) {
        const double intercept = spec->intercept ? spec->intercept(spec->context, random)
                                                 : nef_uniform(random, -1, 0.95);
        const double top_rate = spec->top_rate_hz
                                    ? NEF_STEP_S * spec->top_rate_hz(spec->context, random)
                                    : nef_uniform(random, TOP_RATE_LOW, TOP_RATE_HIGH);
        lif->top_rate = fmax(lif->top_rate, top_rate);
        const double top_current = -1 / expm1((refractory - 1 / top_rate) / membrane);
        const double gain = (top_current - 1) / (1 - intercept);
        if (spec->encoder)
            spec->encoder(spec->context, random, direction);
        else
            nef_direction(random, spec->dimensions, direction);
        double square = 0;
        for (size_t d = 0; d < spec->dimensions; d++)
            square += direction[d] * direction[d];

        float* encoders = lif->neurons.encoders;
        encoders[nef_table_index(rows, i, 0)] = (float)(1 - gain * intercept);
        for (size_t d = 0; d < spec->dimensions; d++)
            encoders[nef_table_index(rows, i, 1 + d)] = (float)(gain * direction[d] / sqrt(square));
    }
}

/* `resting` is the refractory time that is left, in steps. */
static void place_in_cycle(const Lif* lif, size_t neuron, float current, float since_spike)
{
    const float membrane = lif->neurons.membrane_steps;
    const float resting = lif->neurons.refractory_steps - since_spike;
    const float voltage = current <= 1  ? fmaxf(current, 0)
                          : resting > 0 ? 0
                                        : -current * expm1f(resting / membrane);
    if (lif->packed) {
        *nef_packed_voltage(lif->packed, neuron) =
            resting > 0 ? -expm1f(-since_spike / membrane) / NEF_MEMBRANE_SHARE - 1 : voltage;
        return;
    }
    lif->cells.voltage[neuron] = voltage;
    lif->cells.refractory[neuron] = expf(fmaxf(resting, 0) / membrane);
}

/* Each neuron starts at a random point of its cycle, as if x had always been there. */
void lif_draw_voltages(const Lif* lif, NefRandom random)
{
    const size_t rows = 1 + lif->base.dimensions;
    lif_normalise(lif, lif->base.x, lif->x);
    for (size_t i = 0; i < lif->base.neurons; i++) {
        float current = lif->neurons.encoders[nef_table_index(rows, i, 0)];
        for (size_t d = 1; d < rows; d++)
            current += lif->neurons.encoders[nef_table_index(rows, i, d)] * lif->x[d - 1];
        const float share = (float)nef_uniform(&random, 0, 1);
        place_in_cycle(lif, i, current,
                       current > 1 ? share / nef_lif_rate(&lif->neurons, current) : HUGE_VALF);
    }
}

static const float* activity(const NefPopulation* population)
{
    const Lif* lif = (const Lif*)population;
    if (lif->packed)
        nef_packed_activity(lif->packed, &lif->neurons);
    return lif->neurons.activity;
}

static double wiring(const NefPopulation* population, uint32_t neuron, double* encoder,
                     double* decoder)
{
    const Lif* lif = (const Lif*)population;
    const size_t rows = 1 + population->dimensions;
    double bias = (double)lif->neurons.encoders[nef_table_index(rows, neuron, 0)];
    for (size_t d = 0; d < population->dimensions; d++) {
        encoder[d] = (double)lif->neurons.encoders[nef_table_index(rows, neuron, 1 + d)] *
                     lif->per_radius[d];
        bias -= encoder[d] * lif->centre[d];
    }
    for (size_t term = 0; term < population->term_count; term++)
        decoder[term] =
            (double)lif->neurons.decoders[nef_table_index(population->term_count, neuron, term)];
    return bias;
}

static void tuning(const NefPopulation* population, double stimulus, double* rates)
{
    const Lif* lif = (const Lif*)population;
    const size_t rows = 1 + population->dimensions;
    if (lif->spec.stimulate) {
        lif->spec.stimulate(lif->spec.context, stimulus, lif->point);
        lif_normalise(lif, lif->point, lif->x);
    } else {
        lif->x[0] = (float)stimulus;
    }
    for (size_t i = 0; i < population->neurons; i++) {
        float along = 0, square = 0;
        for (size_t d = 1; d < rows; d++) {
            const float encoder = lif->neurons.encoders[nef_table_index(rows, i, d)];
            along += encoder * lif->x[d - 1];
            square += encoder * encoder;
        }
        if (!lif->spec.stimulate && rows > 2)
            along = (float)stimulus * sqrtf(square);
        rates[i] = (double)nef_lif_rate(&lif->neurons,
                                        lif->neurons.encoders[nef_table_index(rows, i, 0)] + along);
    }
}

static void report_spikes(const NefPopulation* population)
{
    const Lif* lif = (const Lif*)population;
    const size_t count = lif->neurons.blocks * NEF_LANES;
    if (lif->packed)
        nef_packed_report(lif->packed, population->nef, population->first_neuron, count);
    else
        nef_report_voltages(population->nef, population->first_neuron, lif->cells.voltage,
                            lif->names, count);
}

const NefInspection lif_inspection = {
    .activity = activity, .wiring = wiring, .tuning = tuning, .report_spikes = report_spikes};

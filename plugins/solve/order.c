#include "solve/order.h"

#include <stdlib.h>
#include <string.h>

enum {
    WORDS = 2,
    PROBES = 64 * WORDS,
    SMALLEST_GROUP = 16,
    CANDIDATES = 192,
    LEAST_SLICE = 1 << 15
};

/* A neuron, with whether it fires at each of some points; or a point, with which of some neurons
   fire there. */
typedef struct Item {
    uint64_t fires[WORDS];
    uint32_t index;
    uint32_t side; /* 0 to 2 PROBES: how much nearer it is to one end of its group than the other */
} Item;

static void note(Item* item, size_t probe, float rate)
{
    item->fires[probe / 64] |= (uint64_t)(rate > 0) << probe % 64;
}

/* Not every processor counts bits, and the compiler's stand-in is a call for each word. */
static uint32_t distance(const Item* a, const Item* b)
{
    uint64_t bytes = 0;
    for (size_t word = 0; word < WORDS; word++) {
        uint64_t bits = a->fires[word] ^ b->fires[word];
        bits -= bits >> 1 & 0x5555555555555555;
        bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
        bytes += (bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f;
    }
    return (uint32_t)(bytes * 0x0101010101010101 >> 56);
}

static Item joined(Item a, const Item* b)
{
    for (size_t word = 0; word < WORDS; word++)
        a.fires[word] |= b->fires[word];
    return a;
}

static Item farthest(const Item* items, size_t count, Item from)
{
    Item found = from;
    uint32_t most = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t bits = distance(&items[i], &from);
        if (bits > most) {
            most = bits;
            found = items[i];
        }
    }
    return found;
}

/* Sorts a group along the line between two of its items that lie far apart. */
static void line_up(Item* items, size_t count, Item* spare)
{
    const Item one = farthest(items, count, items[0]), other = farthest(items, count, one);
    uint32_t places[2 * PROBES + 2] = {0};
    for (size_t i = 0; i < count; i++) {
        items[i].side = PROBES + distance(&items[i], &one) - distance(&items[i], &other);
        places[items[i].side + 1]++;
    }
    for (size_t side = 1; side < sizeof places / sizeof *places; side++)
        places[side] += places[side - 1];
    for (size_t i = 0; i < count; i++)
        spare[places[items[i].side]++] = items[i];
    memcpy(items, spare, count * sizeof *items);
}

/* Lines up all items, then each half, and so on down to groups of `least`. The groups' sizes are
   powers of two, so that they match the bands and slabs of the solver. */
static void halve(Item* items, size_t count, size_t least, Item* spare)
{
    size_t group = SMALLEST_GROUP;
    while (group < count)
        group *= 2;
    for (; group >= least; group /= 2)
        for (size_t first = 0; first < count; first += group)
            line_up(items + first, count - first < group ? count - first : group, spare);
}

/* `items` has room for twice as many. */
static void arrange(Item* items, size_t count, size_t least)
{
    for (size_t i = 0; i < count; i++)
        items[i].index = (uint32_t)i;
    halve(items, count, least, items + count);
}

/* Fills each block with the items that add least to the points at which any of it is active. */
static void fill_blocks(Item* items, size_t count)
{
    Item block = {0};
    for (size_t place = 0; place < count; place++) {
        if (place % NEF_BLOCK == 0)
            block = (Item){0};
        size_t best = place;
        uint32_t least = UINT32_MAX;
        for (size_t i = place; i < count && i < place + CANDIDATES && least; i++) {
            const uint32_t added = distance(&block, (Item[]){joined(block, &items[i])});
            best = added < least ? i : best;
            least = added < least ? added : least;
        }
        const Item chosen = items[best];
        memmove(items + place + 1, items + place, (best - place) * sizeof *items);
        items[place] = chosen;
        block = joined(block, &chosen);
    }
}

/* Frees `items`. */
static uint32_t* indices_of(Item* items, size_t count)
{
    uint32_t* order = count ? calloc(count, sizeof *order) : NULL;
    for (size_t i = 0; order && i < count; i++)
        order[i] = items[i].index;
    free(items);
    return order;
}

static const float* probe_point(const NefNeurons* neurons, const NefFit* fit, size_t probe)
{
    return fit->x + probe * fit->points / PROBES * neurons->dimensions;
}

uint32_t* nef_order_neurons(const NefKernel* kernel, const NefNeurons* neurons, const NefFit* fit)
{
    const size_t count = neurons->blocks * NEF_LANES;
    Item* items = calloc(2 * count, sizeof *items);
    if (!items)
        return NULL;
    for (size_t probe = 0; probe < PROBES; probe++) {
        kernel->rate(neurons, probe_point(neurons, fit, probe));
        for (size_t i = 0; i < count; i++)
            note(&items[i], probe, neurons->activity[i]);
    }
    arrange(items, count, SMALLEST_GROUP);
    return indices_of(items, count);
}

/* Threads take a population a slice at a time. */
typedef struct Sorting {
    const NefNeurons* neurons;
    const NefFit* fit;
    Item* items;
    size_t count, slice;
} Sorting;

static size_t slice_end(const Sorting* job, size_t first)
{
    return first + job->slice < job->count ? first + job->slice : job->count;
}

static void probe_slice(void* data, uint32_t part)
{
    const Sorting* job = data;
    const size_t rows = 1 + job->neurons->dimensions, start = part * job->slice;
    for (size_t first = start; first < slice_end(job, start); first += NEF_LANES)
        for (size_t probe = 0; probe < PROBES; probe++) {
            const float* x = probe_point(job->neurons, job->fit, probe);
            const float* table = job->neurons->encoders + first * rows;
            float currents[NEF_LANES];
            memcpy(currents, table, sizeof currents);
            for (size_t row = 1; row < rows; row++)
                for (size_t lane = 0; lane < NEF_LANES; lane++)
                    currents[lane] += table[row * NEF_LANES + lane] * x[row - 1];
            for (size_t lane = 0; lane < NEF_LANES; lane++)
                note(&job->items[first + lane], probe, currents[lane]);
        }
}

static void sort_slice(void* data, uint32_t part)
{
    const Sorting* job = data;
    const size_t first = part * job->slice, count = slice_end(job, first) - first;
    halve(job->items + first, count, SMALLEST_GROUP, job->items + job->count + first);
    fill_blocks(job->items + first, count);
}

uint32_t* nef_order_silent(const NefNeurons* neurons, const NefFit* fit, const BasinTeam* team)
{
    const size_t count = neurons->blocks * NEF_LANES;
    Sorting job = {neurons, fit, calloc(2 * count, sizeof(Item)), count, LEAST_SLICE};
    if (!job.items)
        return NULL;
    while (job.slice * BASIN_MOST_PARTS < count)
        job.slice *= 2;
    const uint32_t parts = (uint32_t)((count + job.slice - 1) / job.slice);
    basin_share(team, parts, probe_slice, &job);
    arrange(job.items, count, 2 * job.slice);
    basin_share(team, parts, sort_slice, &job);
    return indices_of(job.items, count);
}

uint32_t* nef_order_points(const NefKernel* kernel, const NefNeurons* neurons, const NefFit* fit)
{
    const size_t rows = 1 + neurons->dimensions, count = neurons->blocks * NEF_LANES;
    _Alignas(NEF_LANES * sizeof(float)) float rates[PROBES];
    NefNeurons probes = *neurons;
    probes.blocks = PROBES / NEF_LANES;
    probes.activity = rates;
    probes.encoders = aligned_alloc(NEF_LANES * sizeof(float), PROBES * rows * sizeof(float));
    Item* items = probes.encoders ? calloc(2 * fit->points, sizeof *items) : NULL;

    /* From all over the population, since it may be laid out by preference. */
    for (size_t probe = 0; items && probe < PROBES; probe++)
        for (size_t row = 0; row < rows; row++)
            probes.encoders[nef_table_index(rows, probe, row)] =
                neurons->encoders[nef_table_index(rows, probe * count / PROBES, row)];
    for (size_t k = 0; items && k < fit->points; k++) {
        kernel->rate(&probes, fit->x + k * probes.dimensions);
        for (size_t probe = 0; probe < PROBES; probe++)
            note(&items[k], probe, rates[probe]);
    }
    free(probes.encoders);
    if (!items)
        return NULL;
    arrange(items, fit->points, SMALLEST_GROUP);
    return indices_of(items, fit->points);
}

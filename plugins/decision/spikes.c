#include "spikes.h"

#define RISING (UINT64_C(1) << 63)

enum { RISE_STEPS = 224 /* after which 1e-5 of x is left */ };

static void retire_oldest(Memory* memory, Recent* recent, uint64_t now)
{
    const size_t entry = recent->oldest % RECENT, cell = recent->cell[entry];
    if (memory->since[cell] == (RISING | recent->oldest)) {
        memory->nmda[cell] = recent->nmda[entry];
        memory->since[cell] = now;
    }
    recent->rise[entry] = 0;
    recent->oldest++;
}

static void enter(Memory* memory, Recent* recent, uint16_t cell, uint64_t now)
{
    if (recent->next - recent->oldest == RECENT - 2 * NEF_LANES) /* at rates that it never has */
        retire_oldest(memory, recent, now);
    const size_t entry = recent->next % RECENT;
    const uint64_t since = memory->since[cell];
    recent->cell[entry] = cell;
    recent->step[entry] = now;
    recent->rise[entry] = STEP_MS * NMDA_PER_MS;
    if (since & RISING) {
        recent->nmda[entry] = recent->nmda[since % RECENT];
        recent->rise[entry] += recent->rise[since % RECENT];
        recent->rise[since % RECENT] = 0;
    } else {
        recent->nmda[entry] = memory->nmda[cell] * powf(NMDA_KEEP, (float)(now - since));
    }
    memory->since[cell] = RISING | recent->next++;
}

void spikes_take(Cells* cells, Memory* memory, Recent* recent, const Pool* pool, const Fired* fired,
                 uint64_t now)
{
    while (recent->oldest < recent->next &&
           now - recent->step[recent->oldest % RECENT] > RISE_STEPS)
        retire_oldest(memory, recent, now);
    for (uint32_t i = 0; i < fired->count; i++)
        enter(memory, recent, fired->cells[i], now);
    while (recent->held < recent->next &&
           now - recent->step[recent->held % RECENT] > pool->type->refractory_steps)
        recent->held++;
    for (uint64_t entry = recent->held; entry < recent->next; entry++)
        cells->v[recent->cell[entry % RECENT]] = RESET_MV;
}

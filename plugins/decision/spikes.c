#include "spikes.h"

#define RISING (UINT64_C(1) << 63)

enum { RISE_STEPS = 224 /* after which 1e-5 of x is left */ };

static void retire_row(NmdaHistory* history, Recent* recent, uint64_t now)
{
    for (int lane = 0; lane < NEF_LANES; lane++, recent->oldest++) {
        const size_t entry = recent->oldest % RECENT, cell = recent->cell[entry];
        if (history->since[cell] == (RISING | recent->oldest)) {
            history->nmda[cell] = recent->nmda[entry];
            history->since[cell] = now;
        }
        recent->rise[entry] = 0;
    }
}

static void enter(NmdaHistory* history, Recent* recent, uint16_t cell, uint64_t now)
{
    if (recent->next - recent->oldest == RECENT - 2 * NEF_LANES) /* at rates that it never has */
        retire_row(history, recent, now);
    const size_t entry = recent->next % RECENT;
    const uint64_t since = history->since[cell];
    recent->cell[entry] = cell;
    recent->step[entry] = now;
    recent->rise[entry] = STEP_MS * NMDA_PER_MS;
    if (since & RISING) {
        recent->nmda[entry] = recent->nmda[since % RECENT];
        recent->rise[entry] += recent->rise[since % RECENT];
        recent->rise[since % RECENT] = 0;
    } else {
        recent->nmda[entry] = history->nmda[cell] * powf(NMDA_KEEP, (float)(now - since));
    }
    history->since[cell] = RISING | recent->next++;
}

void spikes_take(Cells* cells, NmdaHistory* history, Recent* recent, const Pool* pool,
                 const Fired* fired, uint64_t now)
{
    /* A row at a time, as they are stepped. */
    const uint64_t last = recent->oldest + NEF_LANES - 1;
    if (last < recent->next && now - recent->step[last % RECENT] > RISE_STEPS)
        retire_row(history, recent, now);
    for (; recent->held < recent->next &&
           now - recent->step[recent->held % RECENT] >= pool->type->refractory_steps;
         recent->held++)
        cells->open[recent->cell[recent->held % RECENT]] = OPEN;
    for (uint32_t i = 0; i < fired->count; i++) {
        cells->v[fired->cells[i]] = stored_voltage(RESET_MV);
        cells->open[fired->cells[i]] = 0;
        enter(history, recent, fired->cells[i], now);
    }
}

/* A log is a list of pages, which are kept for the next spikes once they have been taken. A page
   holds entries: a frame, a count, and so many neurons. */
#include <basin/host.h>

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { PAGE_BYTES = 1 << 21, HEAD_WORDS = 3, PAGE_WORDS = PAGE_BYTES / 4 - 4 };

typedef struct Page {
    struct Page* next;
    size_t used;
    uint32_t words[PAGE_WORDS];
} Page;

struct BasinSpikeLog {
    Page *first, *last;
    size_t count;
    bool lost;
};

BasinSpikeLog* basin_spike_log_new(void)
{
    return calloc(1, sizeof(BasinSpikeLog));
}

void basin_spike_log_free(BasinSpikeLog* log)
{
    for (Page *page = log ? log->first : NULL, *next = NULL; page; page = next) {
        next = page->next;
        free(page);
    }
    free(log);
}

/* Faults on small pages of memory would cost more than the neurons do. */
static bool turn_page(BasinSpikeLog* log)
{
    Page** link = log->last ? &log->last->next : &log->first;
    if (!*link) {
        *link = aligned_alloc(PAGE_BYTES, PAGE_BYTES);
        if (!*link)
            return false;
        madvise(*link, PAGE_BYTES, MADV_HUGEPAGE);
        (*link)->next = NULL;
    }
    log->last = *link;
    log->last->used = 0;
    return true;
}

void basin_spike_log_add(void* data, uint64_t frame, const uint32_t* neurons, uint32_t count)
{
    BasinSpikeLog* log = data;
    if (count > PAGE_WORDS - HEAD_WORDS ||
        ((!log->last || log->last->used + HEAD_WORDS + count > PAGE_WORDS) && !turn_page(log))) {
        log->lost = true;
        return;
    }
    uint32_t* entry = log->last->words + log->last->used;
    memcpy(entry, &frame, sizeof frame);
    entry[2] = count;
    memcpy(entry + HEAD_WORDS, neurons, count * sizeof *neurons);
    log->last->used += HEAD_WORDS + count;
    log->count += count;
}

size_t basin_spike_log_count(const BasinSpikeLog* log)
{
    return log->count;
}

bool basin_spike_log_take(BasinSpikeLog* log, double rate_hz, double* seconds, int32_t* neurons)
{
    for (const Page* page = log->first; log->count; page = page->next)
        for (size_t at = 0; at < page->used;) {
            const uint32_t *entry = page->words + at, count = entry[2];
            uint64_t frame;
            memcpy(&frame, entry, sizeof frame);
            const double time_s = (double)frame / rate_hz;
            for (uint32_t i = 0; i < count; i++)
                seconds[i] = time_s;
            memcpy(neurons, entry + HEAD_WORDS, count * sizeof *neurons);
            seconds += count;
            neurons += count;
            log->count -= count;
            at += HEAD_WORDS + count;
        }
    const bool whole = !log->lost;
    *log = (BasinSpikeLog){.first = log->first};
    return whole;
}

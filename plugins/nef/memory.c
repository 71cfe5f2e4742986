#include "nef/memory.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

struct NefBlock {
    void* data;
    void* start; /* a copy from just after building, unless NEF_FIXED */
    size_t size;
    NefLife life;
    NefBlock* next;
};

void* nef_allocate(Nef* nef, size_t count, size_t size, NefLife life)
{
    NefBlock* block = size && count > SIZE_MAX / 2 / size ? NULL : calloc(1, sizeof *block);
    if (block) {
        *block = (NefBlock){.size = count * size, .life = life, .next = nef->blocks};
        nef->blocks = block;
        const size_t room = block->size ? block->size : 1;
        if (posix_memalign(&block->data, ALIGNMENT, room) == 0 &&
            (life == NEF_FIXED || (block->start = malloc(room))))
            return memset(block->data, 0, room);
    }
    nef_fail(nef, NULL, "out of memory");
    return NULL;
}

void* nef_memory(Nef* nef, size_t count, size_t size)
{
    return nef_allocate(nef, count, size, NEF_FIXED);
}

void* nef_state(Nef* nef, size_t count, size_t size)
{
    return nef_allocate(nef, count, size, NEF_STATE);
}

NefRandom* nef_noise(Nef* nef)
{
    NefRandom* noise = nef_allocate(nef, 1, sizeof *noise, NEF_NOISE);
    if (noise)
        *noise = nef_random(nef);
    return noise;
}

void nef_keep_start(const Nef* nef)
{
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        if (block->life != NEF_FIXED)
            memcpy(block->start, block->data, block->size);
}

void nef_free_memory(Nef* nef)
{
    while (nef->blocks) {
        NefBlock* block = nef->blocks;
        nef->blocks = block->next;
        free(block->data);
        free(block->start);
        free(block);
    }
}

static void restore(const Nef* nef, NefLife life)
{
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        if (block->life == life)
            memcpy(block->data, block->start, block->size);
}

void nef_restart(Nef* nef)
{
    restore(nef, NEF_STATE);
}

void nef_rewind_noise(const Nef* nef, uint64_t key)
{
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        if (block->life == NEF_NOISE)
            ((NefRandom*)block->data)->state = ((const NefRandom*)block->start)->state ^ key;
}

void nef_reset(void* instance)
{
    restore(instance, NEF_STATE);
    restore(instance, NEF_LASTING);
    restore(instance, NEF_NOISE);
}

/* Their fixed blocks may differ, since a warning can depend on what drives an input. */
void nef_copy_state(void* to, const void* from)
{
    const NefBlock* source = ((const Nef*)from)->blocks;
    for (const NefBlock* block = ((Nef*)to)->blocks; block; block = block->next) {
        if (block->life == NEF_FIXED)
            continue;
        while (source->life == NEF_FIXED)
            source = source->next;
        memcpy(block->data, source->data, block->size);
        source = source->next;
    }
}

void* nef_save(const Nef* nef)
{
    size_t size = 1;
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        size += block->life != NEF_FIXED ? block->size : 0;
    char *saved = malloc(size), *end = saved;
    for (const NefBlock* block = nef->blocks; saved && block; block = block->next)
        if (block->life != NEF_FIXED)
            end = (char*)memcpy(end, block->data, block->size) + block->size;
    return saved;
}

void nef_load(const Nef* nef, const void* saved)
{
    const char* next = saved;
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        if (block->life != NEF_FIXED) {
            memcpy(block->data, next, block->size);
            next += block->size;
        }
}

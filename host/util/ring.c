#include "util/ring.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct Ring {
    size_t capacity, item_size;
    _Atomic uint64_t written, read; /* since the start */
    char bytes[];
};

Ring* ring_new(size_t capacity, size_t item_size)
{
    const size_t size = sizeof(Ring) + capacity * item_size;
    Ring* ring = capacity > SIZE_MAX / 2 / item_size ? NULL : malloc(size);
    if (ring) {
        explicit_bzero(ring, size); /* touches each page, so that the audio thread meets no fault */
        ring->capacity = capacity;
        ring->item_size = item_size;
    }
    return ring;
}

void ring_free(Ring* ring)
{
    free(ring);
}

size_t ring_waiting(const Ring* ring)
{
    return (size_t)(atomic_load_explicit(&ring->written, memory_order_acquire) -
                    atomic_load_explicit(&ring->read, memory_order_acquire));
}

size_t ring_room(const Ring* ring)
{
    return ring->capacity - ring_waiting(ring);
}

/* Where an item lies, and how many of the `count` from it on come before the end; in bytes. */
static size_t locate(const Ring* ring, uint64_t item, size_t count, size_t* before_end)
{
    const size_t index = (size_t)(item % ring->capacity);
    *before_end =
        (count < ring->capacity - index ? count : ring->capacity - index) * ring->item_size;
    return index * ring->item_size;
}

void ring_write(Ring* ring, const void* items, size_t count)
{
    const uint64_t next = atomic_load_explicit(&ring->written, memory_order_relaxed);
    size_t first = 0;
    const size_t start = locate(ring, next, count, &first);
    memcpy(ring->bytes + start, items, first);
    memcpy(ring->bytes, (const char*)items + first, count * ring->item_size - first);
    atomic_store_explicit(&ring->written, next + count, memory_order_release);
}

void ring_read(Ring* ring, void* items, size_t count)
{
    const uint64_t next = atomic_load_explicit(&ring->read, memory_order_relaxed);
    size_t first = 0;
    const size_t start = locate(ring, next, count, &first);
    memcpy(items, ring->bytes + start, first);
    memcpy((char*)items + first, ring->bytes, count * ring->item_size - first);
    atomic_store_explicit(&ring->read, next + count, memory_order_release);
}

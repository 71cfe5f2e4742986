/* A queue of equal items from one thread to one other. Neither ever waits, locks or allocates.
 *
 * JACK has such a ring, but some of its versions lack the barriers that processors other than x86
 * need, and the thread sanitizer cannot see into it. */
#ifndef BASIN_UTIL_RING_H
#define BASIN_UTIL_RING_H

#include <stddef.h>

typedef struct Ring Ring;

/* NULL if memory runs out. */
Ring* ring_new(size_t capacity, size_t item_size);
void ring_free(Ring* ring);

/* For the writer, who may write as many items as there is room for. */
size_t ring_room(const Ring* ring);
void ring_write(Ring* ring, const void* items, size_t count);

/* For the reader, who may read as many as are waiting. */
size_t ring_waiting(const Ring* ring);
void ring_read(Ring* ring, void* items, size_t count);

#endif

/* Whole numbers and runs of bytes, as binary formats store them. */
#ifndef BASIN_UTIL_BYTES_H
#define BASIN_UTIL_BYTES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* What is left to read. Past its end, numbers are 0 and runs are cut short. */
typedef struct Bytes {
    const unsigned char* at;
    size_t size;
    bool big; /* the highest byte of a number comes first */
} Bytes;

static inline Bytes bytes_take(Bytes* bytes, uint64_t count)
{
    const Bytes run = {bytes->at, count < bytes->size ? (size_t)count : bytes->size, bytes->big};
    if (run.size)
        bytes->at += run.size;
    bytes->size -= run.size;
    return run;
}

static inline uint64_t bytes_number_at(const unsigned char* at, int count, bool big)
{
    uint64_t value = 0;
    for (int i = 0; i < count; i++)
        value = value << 8 | at[big ? i : count - 1 - i];
    return value;
}

static inline uint64_t bytes_take_number(Bytes* bytes, int count)
{
    const Bytes run = bytes_take(bytes, (uint64_t)count);
    return run.size == (size_t)count ? bytes_number_at(run.at, count, run.big) : 0;
}

static inline bool bytes_start_with(Bytes bytes, const char* word)
{
    return bytes.size >= strlen(word) && memcmp(bytes.at, word, strlen(word)) == 0;
}

static inline void bytes_set_number(unsigned char* at, uint64_t value, int count, bool big)
{
    for (int i = 0; i < count; i++)
        at[big ? count - 1 - i : i] = (unsigned char)(value >> 8 * i);
}

static inline void bytes_put_number(FILE* stream, uint64_t value, int count, bool big)
{
    unsigned char bytes[sizeof value];
    bytes_set_number(bytes, value, count, big);
    fwrite(bytes, 1, (size_t)count, stream);
}

#endif

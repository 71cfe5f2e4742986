/* A decaying filter ends up in denormal numbers, which some processors are very slow at. */
#ifndef BASIN_UTIL_DENORMALS_H
#define BASIN_UTIL_DENORMALS_H

#include <stdint.h>

#if defined(__SSE2__)
#include <xmmintrin.h>
#define FLOAT_MODE_FLUSH 0x8040u /* flush to zero, and denormals are zero */
#define FLOAT_MODE_GET() _mm_getcsr()
#define FLOAT_MODE_SET(mode) _mm_setcsr(mode)
#elif defined(__aarch64__)
#define FLOAT_MODE_FLUSH (1u << 24)
#define FLOAT_MODE_GET() __builtin_aarch64_get_fpcr()
#define FLOAT_MODE_SET(mode) __builtin_aarch64_set_fpcr(mode)
#else
#define FLOAT_MODE_FLUSH 0u
#define FLOAT_MODE_GET() 0u
#define FLOAT_MODE_SET(mode) (void)(mode)
#endif

/* Gives the caller's mode, for denormals_restore(). */
static inline uint32_t denormals_flush(void)
{
    const uint32_t mode = FLOAT_MODE_GET();
    FLOAT_MODE_SET(mode | FLOAT_MODE_FLUSH);
    return mode;
}

static inline void denormals_restore(uint32_t mode)
{
    FLOAT_MODE_SET(mode);
}

#endif

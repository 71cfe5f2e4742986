/* Prints the clock of the core that runs it in GHz, a line for each try. An addition takes one
   cycle, and each of these waits for the one before. */
#include <stdio.h>
#include <time.h>

/* The compiler must take both as unknown. Some processors fold the addition of a constant, too. */
#define ADD                                                                                        \
    sum += step;                                                                                   \
    __asm__ volatile("" : "+r"(sum), "+r"(step));
#define TEN(code) code code code code code code code code code code

enum { TRIES = 200, LOOPS = 20000, ADDITIONS = 100 * LOOPS };

static double now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

int main(void)
{
    unsigned long sum = 0, step = 1;
    for (int i = 0; i < TRIES; i++) {
        const double start_ns = now_ns();
        for (int loop = 0; loop < LOOPS; loop++) {
            TEN(TEN(ADD))
        }
        printf("%.4f\n", ADDITIONS / (now_ns() - start_ns));
    }
    return 0;
}

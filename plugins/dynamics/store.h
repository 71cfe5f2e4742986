/* Memory that is freed all at once, and the place for the cause of a failure. [build] */
#ifndef BASIN_DYNAMICS_STORE_H
#define BASIN_DYNAMICS_STORE_H

#include <basin/plugin.h>

/* Start with {.error = ...}. */
typedef struct Store {
    BasinError* error;
    struct StoreBlock* blocks;
} Store;

/* Zeroed. What gives NULL or false has recorded why. */
void* store_new(Store* store, size_t count, size_t size);
char* store_text(Store* store, const char* format, ...) __attribute__((format(printf, 2, 3)));

/* Blames `setting`, unless it is NULL. Gives false. */
bool store_fail(Store* store, const char* setting, const char* format, ...)
    __attribute__((format(printf, 3, 4)));

void store_free(Store* store);

#endif

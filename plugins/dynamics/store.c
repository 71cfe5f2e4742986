#include "store.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct StoreBlock {
    struct StoreBlock* next;
    max_align_t data[];
} StoreBlock;

void* store_new(Store* store, size_t count, size_t size)
{
    StoreBlock* block = calloc(1, sizeof *block + count * size);
    if (!block) {
        store_fail(store, NULL, "out of memory");
        return NULL;
    }
    block->next = store->blocks;
    store->blocks = block;
    return block->data;
}

char* store_text(Store* store, const char* format, ...)
{
    va_list args;
    va_start(args, format);
    char* printed = NULL;
    const int length = vasprintf(&printed, format, args);
    va_end(args);
    if (length < 0) {
        store_fail(store, NULL, "out of memory");
        return NULL;
    }
    char* text = store_new(store, (size_t)length + 1, 1);
    if (text)
        memcpy(text, printed, (size_t)length);
    free(printed);
    return text;
}

bool store_fail(Store* store, const char* setting, const char* format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(store->error->message, sizeof store->error->message, format, args);
    va_end(args);
    store->error->setting = setting;
    return false;
}

void store_free(Store* store)
{
    while (store->blocks) {
        StoreBlock* block = store->blocks;
        store->blocks = block->next;
        free(block);
    }
}

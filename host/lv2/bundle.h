/* Writes an LV2 bundle that needs nothing of basin outside itself: the adapter, the patch, its
 * plugins, the recipe and the Turtle. */
#ifndef BASIN_LV2_BUNDLE_H
#define BASIN_LV2_BUNDLE_H

#include "engine/engine.h"

typedef struct BundleSpec {
    const char* parent; /* gets the folder NAME.lv2 */
    const char* name;
    const char* uri; /* from turtle_uri() */
    Patch* patch;
    const char* preset; /* or NULL; it and these have been applied to the patch: */
    const char* const* sets;
    uint32_t set_count;
    const Engine* engine;
    const EngineOptions* options; /* with which it was built */
    bool cv, deprecated;
} BundleSpec;

/* Gives the bundle's path, which lives in `arena`, or NULL. If it succeeds it may still leave a
   warning in `error`. */
const char* bundle_write(const BundleSpec* spec, Arena* arena, Error* error);

#endif

/* A patch as the page is told of it. page/types.js lists the fields. */
#ifndef BASIN_WEB_DESCRIBE_H
#define BASIN_WEB_DESCRIBE_H

#include "engine/engine.h"
#include "web/gallery.h"

/* It reads only what never changes in the engine. NULL if memory runs out. */
json_t* describe_patch(const Engine* engine, const Gallery* gallery);

#endif

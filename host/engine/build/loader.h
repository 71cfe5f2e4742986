/* Opens plugins, and checks that what they declare can be trusted. */
#ifndef BASIN_ENGINE_BUILD_LOADER_H
#define BASIN_ENGINE_BUILD_LOADER_H

#include "util/error.h"

#include <basin/plugin.h>

typedef struct Library {
    void* handle;
    BasinPlugin plugin; /* a copy: what an older, shorter descriptor lacks is zero */
} Library;

/* `name` is a plugin's name, or a path that ends in .so. */
bool library_open(Library* library, const char* name, Error* error);

/* Accepts a zeroed Library. */
void library_close(Library* library);

bool library_check_ports(const BasinPlugin* plugin, const BasinPorts* ports, Error* error);

/* The index of the port with this name, or -1. */
int port_find(const BasinPort* ports, uint32_t count, const char* name);

#endif

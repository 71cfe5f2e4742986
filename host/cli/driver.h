/* The back end of `basin run`: JACK, or where that is absent and there is a page, the page's. */
#ifndef BASIN_CLI_DRIVER_H
#define BASIN_CLI_DRIVER_H

#include "cli/options.h"
#include "jack/client.h"
#include "web/speaker.h"

/* Once it is open, it has one of them. The order of the calls is that of jack/client.h. */
typedef struct Driver {
    Client* client;
    Speaker* speaker;
} Driver;

bool driver_open(Driver* driver, const Options* options, Error* error);
Backend driver_backend(const Driver* driver);
bool driver_start(const Driver* driver, Session* session, const Options* options,
                  bool follow_transport, Error* error);
uint32_t driver_xruns(const Driver* driver);
bool driver_is_lost(const Driver* driver);

/* Each accepts a zeroed one. */
void driver_stop(const Driver* driver);
void driver_close(const Driver* driver);

#endif

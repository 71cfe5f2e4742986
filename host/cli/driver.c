#include "cli/driver.h"

bool driver_open(Driver* driver, const Options* options, Error* error)
{
    bool absent = false;
    driver->client =
        client_open(options->client ? options->client : "basin", options->server, &absent, error);
    if (absent && options->web)
        driver->speaker = speaker_open(error);
    return driver->client || driver->speaker;
}

Backend driver_backend(const Driver* driver)
{
    return driver->client ? client_backend(driver->client) : speaker_backend(driver->speaker);
}

bool driver_start(const Driver* driver, Session* session, const Options* options,
                  bool follow_transport, Error* error)
{
    if (driver->speaker)
        return speaker_start(driver->speaker, session, error);
    return client_start(driver->client, session, follow_transport, error) &&
           (!options->connect || client_connect(driver->client, error));
}

uint32_t driver_xruns(const Driver* driver)
{
    return driver->client ? client_xruns(driver->client) : speaker_xruns(driver->speaker);
}

bool driver_is_lost(const Driver* driver)
{
    return driver->client && client_has_lost_server(driver->client);
}

void driver_stop(const Driver* driver)
{
    client_stop(driver->client);
    speaker_stop(driver->speaker);
}

void driver_close(const Driver* driver)
{
    client_close(driver->client);
    speaker_close(driver->speaker);
}

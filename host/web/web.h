/* The page: a front end of a session, for any number of browsers. docs/page.md describes it.
 * All of it is for the session's thread. */
#ifndef BASIN_WEB_WEB_H
#define BASIN_WEB_WEB_H

#include "session/session.h"
#include "web/speaker.h"

#define WEB_TICK_S 0.004 /* between two calls of web_update(), at most */

typedef struct Web Web;

/* Listens, but answers only from web_attach() on. */
Web* web_open(uint16_t port, Error* error);

/* Before the session starts, which was built with `options` from the target that the user typed.
   `speaker` is its back end, or NULL if the sound goes elsewhere. */
bool web_attach(Web* web, Session* session, const char* target, const EngineOptions* options,
                Speaker* speaker, Error* error);

const char* web_address(const Web* web);
void web_update(Web* web, uint32_t xruns);

/* When the back end runs no more cycles, and before the session is freed. Accepts NULL. */
void web_close(Web* web);

#endif

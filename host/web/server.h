/* HTTP and WebSockets on loopback, through libwebsockets. It runs on the caller's thread, and never
 * waits: what a page is too slow for is queued or dropped.
 *
 * It is a module of its own, so that other commands do not wait for that library and OpenSSL to
 * load. */
#ifndef BASIN_WEB_SERVER_H
#define BASIN_WEB_SERVER_H

#include "util/error.h"

#include <stddef.h>

enum { SERVER_MOST_TEXT = 1 << 19, /* bytes of a message from a page */ SERVER_MOST_SOCKETS = 32 };

typedef struct Server Server;
typedef struct Socket Socket;

/* A socket lasts until `closed` returns. */
typedef struct ServerHandlers {
    void* data;
    /* `path` follows the secret. Gives what the others get as `peer`, or NULL to refuse it. */
    void* (*opened)(void* data, Socket* socket, const char* path);
    /* A whole message; NULL if it was too long. */
    void (*text)(void* peer, const char* text, size_t size);
    /* A binary message, piece by piece. */
    void (*bytes)(void* peer, const void* bytes, size_t size, bool last);
    void (*closed)(void* peer);
} ServerHandlers;

typedef struct ServerModule {
    const char* version; /* of basin */

    /* With a port of 0 the system picks one. */
    Server* (*open)(uint16_t port, const ServerHandlers* handlers, Error* error);
    void (*close)(Server* server);

    /* With the secret in it. */
    const char* (*address)(const Server* server);

    /* Does all that can be done now. */
    void (*serve)(Server* server);

    /* A socket that has let too many of these pile up is closed. */
    void (*send_text)(Socket* socket, const char* text);

    /* Dropped while the socket is behind. */
    void (*send_bytes)(Socket* socket, const void* bytes, size_t size);
} ServerModule;

__attribute__((visibility("default"))) extern const ServerModule basin_server;

#endif

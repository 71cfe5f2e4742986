#include "control/osc.h"

#include "util/text.h"

#include <arpa/inet.h>
#include <errno.h>
#include <lo/lo.h>
#include <math.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define BUNDLE "#bundle"
#define SECONDS_TO_1970 2208988800.0 /* from 1900 */

enum {
    BUNDLE_HEADER = 16, /* the word and a time tag */
    MAX_NESTING = 8,
};

bool osc_read_address(const char* flag, const char* text, OscAddress* address, Error* error)
{
    const char* colon = strrchr(text, ':');
    const char* port = colon ? colon + 1 : text;
    const int brackets = colon && text[0] == '[' && colon[-1] == ']'; /* [::1]:9000 */
    const int length = colon ? (int)(colon - text) - 2 * brackets : 0;
    const long number = port[strspn(port, "0123456789")] ? 0 : strtol(port, NULL, 10);
    if (number < 1 || number > UINT16_MAX || (colon && length < 1) ||
        length >= (int)sizeof address->host)
        return FAIL(error,
                    "%s takes a port from 1 to 65535, such as 9000, or ADDRESS:PORT; not '%s'",
                    flag, text);
    *address = (OscAddress){.host = "127.0.0.1"};
    snprintf(address->port, sizeof address->port, "%ld", number);
    if (colon)
        snprintf(address->host, sizeof address->host, "%.*s", length, text + brackets);
    return true;
}

static int open_socket(const OscAddress* address, bool listens, Error* error)
{
    const char* doing = listens ? "take OSC on" : "send OSC to";
    struct addrinfo* found = NULL;
    const int status = getaddrinfo(address->host, address->port,
                                   &(struct addrinfo){.ai_socktype = SOCK_DGRAM}, &found);
    if (status != 0) {
        (void)FAIL(error, "cannot %s '%s': %s", doing, address->host, gai_strerror(status));
        return -1;
    }
    const struct addrinfo* best = found; /* most programs know only IPv4 */
    for (const struct addrinfo* other = found->ai_next; other; other = other->ai_next)
        if (other->ai_family == AF_INET && best->ai_family != AF_INET)
            best = other;
    int fd = socket(best->ai_family, SOCK_DGRAM | SOCK_CLOEXEC | (listens ? SOCK_NONBLOCK : 0), 0);
    if (fd < 0 || (listens ? bind(fd, best->ai_addr, best->ai_addrlen)
                           : connect(fd, best->ai_addr, best->ai_addrlen)) != 0) {
        (void)FAIL(error, "cannot %s port %s of %s: %s", doing, address->port, address->host,
                   strerror(errno));
        if (fd >= 0)
            close(fd);
        fd = -1;
    }
    freeaddrinfo(found);
    return fd;
}

int osc_listen(const OscAddress* address, Error* error)
{
    return open_socket(address, true, error);
}

int osc_connect(const OscAddress* address, Error* error)
{
    return open_socket(address, false, error);
}

/* liblo's own reader takes the argument for aligned to 8 bytes, and a packet aligns it to 4. */
static double only_number(lo_message message)
{
    if (lo_message_get_argc(message) != 1)
        return (double)NAN;
    const lo_type type = (lo_type)lo_message_get_types(message)[0];
    if (type == LO_TRUE || type == LO_FALSE)
        return type == LO_TRUE;
    if (!lo_is_numerical_type(type))
        return (double)NAN;
    lo_arg argument;
    memcpy(&argument, (const void*)lo_message_get_argv(message)[0],
           type == LO_DOUBLE || type == LO_INT64 ? 8 : 4);
    return (double)lo_hires_val(type, &argument);
}

/* liblo 0.31 reads a blob's size before it checks that the message has bytes left for one. No
   control takes a blob, so it is never shown one. `bytes` start with a valid address. */
static bool has_blob(const char* bytes, size_t size)
{
    const size_t at = (size_t)lo_strsize(bytes);
    return at < size && bytes[at] == ',' &&
           memchr(bytes + at, LO_BLOB, strnlen(bytes + at, size - at));
}

typedef struct Receiver {
    OscTaker take;
    void* data;
} Receiver;

static bool dispatch_message(char* bytes, size_t size, double due_s, Receiver to, Error* error)
{
    const char* path = size ? lo_get_path(bytes, (ssize_t)size) : NULL;
    const bool addressed = path && path[0] == '/', blob = addressed && has_blob(bytes, size);
    lo_message message = addressed && !blob ? lo_message_deserialise(bytes, size, NULL) : NULL;
    if (!message && !blob)
        return FAIL(error, "a packet of %zu bytes is not valid OSC", size);
    const double value = message ? only_number(message) : (double)NAN;
    if (message)
        lo_message_free(message);
    if (!isfinite(value))
        return FAIL(error, "'%.200s' takes one finite number", path);
    return to.take(to.data, &(OscMessage){path, value, due_s}, error);
}

/* The tag for "at once" lies in 1900. */
static double time_of(const char* bundle)
{
    uint32_t tag[2];
    memcpy(tag, bundle + sizeof BUNDLE, sizeof tag);
    return ntohl(tag[0]) - SECONDS_TO_1970 + ldexp(ntohl(tag[1]), -32);
}

/* liblo takes bundles apart only inside its server. */
static bool dispatch(char* bytes, size_t size, int nesting, double due_s, Receiver to, Error* error)
{
    if (size < BUNDLE_HEADER || memcmp(bytes, BUNDLE, sizeof BUNDLE) != 0)
        return dispatch_message(bytes, size, due_s, to, error);
    if (nesting == MAX_NESTING)
        return FAIL(error, "bundles are nested more than %d deep", MAX_NESTING);
    bool ok = true;
    for (size_t at = BUNDLE_HEADER; at < size;) {
        uint32_t length = UINT32_MAX;
        if (size - at >= sizeof length)
            memcpy(&length, bytes + at, sizeof length);
        length = ntohl(length);
        at += sizeof length;
        if (at > size || length > size - at || length % 4)
            return FAIL(error, "a bundle is cut short");
        Error later;
        ok &= dispatch(bytes + at, length, nesting + 1, fmax(due_s, time_of(bytes)), to,
                       ok ? error : &later);
        at += length;
    }
    return ok;
}

bool osc_dispatch(void* packet, size_t size, OscTaker take, void* data, Error* error)
{
    return dispatch(packet, size, 0, 0, (Receiver){take, data}, error);
}

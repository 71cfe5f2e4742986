#include "web/access.h"

#include "util/text.h"

#include <errno.h>
#include <stdio.h>
#include <sys/random.h>

bool access_init(Access* access, Error* error)
{
    unsigned char bytes[SECRET_LENGTH / 2];
    if (getrandom(bytes, sizeof bytes, 0) != (ssize_t)sizeof bytes)
        return FAIL(error, "cannot draw a secret for the page: %s", strerror(errno));
    for (size_t i = 0; i < sizeof bytes; i++)
        snprintf(access->secret + 2 * i, 3, "%02x", bytes[i]);
    return true;
}

/* A foreign name may have been pointed at this machine. Any port will do, since ssh may forward
   another. */
static bool is_loopback(const char* host)
{
    static const char* const names[] = {"127.0.0.1", "localhost", "[::1]"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strncmp(host, names[i], strlen(names[i])) != 0)
            continue;
        const char* rest = host + strlen(names[i]);
        return !rest[0] || (rest[0] == ':' && !rest[1 + strspn(rest + 1, "0123456789")]);
    }
    return false;
}

const char* access_check(const Access* access, const char* path, const char* host,
                         const char* origin)
{
    static const char scheme[] = "http://";
    const bool own_origin = !origin[0] || (strncmp(origin, scheme, strlen(scheme)) == 0 &&
                                           text_equal(origin + strlen(scheme), host));
    if (!is_loopback(host) || !own_origin || strlen(path) < 1 + SECRET_LENGTH)
        return NULL;
    int differences = path[0] != '/'; /* all are compared, so that the time tells nothing */
    for (size_t i = 0; i < SECRET_LENGTH; i++)
        differences |= path[1 + i] ^ access->secret[i];
    const char* rest = path + 1 + SECRET_LENGTH;
    return differences || (rest[0] && rest[0] != '/') ? NULL : rest;
}

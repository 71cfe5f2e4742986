/* A packet sets only what it spells out, and does the same from inside a bundle. */
#include "fuzz.h"

#include "control/osc.h"
#include "control/osc_pattern.h"

#include <arpa/inet.h>
#include <lo/lo.h>
#include <math.h>

#define PREFIX "/basin/"

enum { HEADER = 20 /* of a bundle, with the length of its first element */ };

typedef struct Heard {
    const char *packet, *end;
    uint64_t count, digest;
    bool refused;
} Heard;

/* No sanitizer sees inside liblo, so the linker sends basin's call here, where the bytes that
   would make it read too far are caught. */
lo_message real_deserialise(void* bytes, size_t size,
                            int* result) __asm__("__real_lo_message_deserialise");
lo_message deserialise(void* bytes, size_t size,
                       int* result) __asm__("__wrap_lo_message_deserialise");

lo_message deserialise(void* bytes, size_t size, int* result)
{
    const char* text = bytes;
    const size_t tags = (strnlen(text, size) / 4 + 1) * 4;
    for (size_t i = tags; i < size && text[tags] == ',' && text[i]; i++)
        PROMISE(text[i] != LO_BLOB);
    return real_deserialise(bytes, size, result);
}

static uint64_t big_endian(const char* bytes, size_t size)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | (uint8_t)bytes[i];
    return bits;
}

/* The argument of the message at `path`, by the OSC specification and without liblo. */
static double argument(const char* path, const char* end)
{
    const char* tags = path + (strlen(path) / 4 + 1) * 4;
    PROMISE(end - tags >= 4 && tags[0] == ',' && tags[1] && !tags[2]);
    if (strchr("TF", tags[1]))
        return tags[1] == 'T';
    const size_t size = strchr("hd", tags[1]) ? 8 : 4;
    PROMISE(strchr("ifhd", tags[1]) && (size_t)(end - tags) >= 4 + size);
    const uint64_t bits = big_endian(tags + 4, size);
    const union {
        uint32_t bits;
        int32_t i;
        float f;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        int64_t h;
        double d;
    } wide = {bits};
    if (size == 4)
        return tags[1] == 'i' ? (double)narrow.i : (double)narrow.f;
    return tags[1] == 'h' ? (double)wide.h : wide.d;
}

static bool set(void* data, const OscMessage* message, Error* error)
{
    Heard* heard = data;
    const char* path = message->address;
    const double value = message->value;
    PROMISE(path >= heard->packet && path + strlen(path) < heard->end);
    PROMISE(osc_is_pattern(path) ||
            osc_pattern_matches(path, PREFIX "depth") == (strcmp(path, PREFIX "depth") == 0));
    (void)osc_pattern_matches(path, PREFIX "depth");
    PROMISE(isfinite(value) && value == argument(path, heard->end));
    heard->count++;
    heard->digest = heard->digest * 1000003 + (uint64_t)(heard->end - path);
    heard->refused |= strchr(path, 'x') != NULL;
    return !strchr(path, 'x') || FAIL(error, "unknown control");
}

/* The copy has the packet's very size, so that a read past its end is seen. */
static bool hear(const uint8_t* bytes, size_t size, bool bundled, Heard* heard, Error* error)
{
    const size_t before = bundled ? HEADER : 0;
    char* packet = malloc(before + size + !(before + size));
    PROMISE(packet);
    if (bundled) {
        memcpy(packet, "#bundle\0\0\0\0\0\0\0\0\1", HEADER - 4);
        memcpy(packet + HEADER - 4, &(uint32_t){htonl((uint32_t)size)}, 4);
    }
    memcpy(packet + before, bytes, size);
    *heard = (Heard){.packet = packet, .end = packet + before + size};
    error->message[0] = '\0';
    const bool ok = osc_dispatch(packet, before + size, set, heard, error);
    PROMISE(ok ? !heard->refused : error->message[0]);
    PROMISE(memcmp(packet + before, bytes, size) == 0);
    free(packet);
    return ok;
}

bool fuzz_osc(const uint8_t* bytes, size_t size)
{
    Heard alone, bundled;
    Error error;
    const bool ok = hear(bytes, size, false, &alone, &error);
    const bool ok_bundled = hear(bytes, size, true, &bundled, &error);
    if (size % 4)
        PROMISE(!ok && !ok_bundled && !bundled.count);
    else if (ok_bundled || (ok && !strstr(error.message, "nested")))
        PROMISE(ok == ok_bundled && alone.count == bundled.count && alone.digest == bundled.digest);
    return ok && alone.count;
}

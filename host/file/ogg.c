#include "file/ogg.h"

#include <string.h>

/* Offsets in a page's header, from RFC 3533. */
enum { FLAGS = 5, SERIAL = 14, CHECKSUM = 22, SEGMENTS = 26, HEADER = 27 };
enum { LAST_PAGE = 4 };

/* The size of a page, as far as its first `known` bytes tell. */
static size_t page_size(const unsigned char* page, size_t known)
{
    if (known < HEADER)
        return HEADER;
    const size_t header = (size_t)HEADER + page[SEGMENTS];
    size_t size = header;
    for (size_t i = HEADER; known >= header && i < header; i++)
        size += page[i];
    return size;
}

static void stamp(OggPage* page)
{
    static const unsigned char serial[] = {'b', 's', 'n', 1};
    memcpy(page->bytes + SERIAL, serial, sizeof serial);
    memset(page->bytes + CHECKSUM, 0, 4);
    uint32_t sum = 0;
    for (size_t i = 0; i < page->size; i++) {
        sum ^= (uint32_t)page->bytes[i] << 24;
        for (int bit = 0; bit < 8; bit++)
            sum = sum << 1 ^ (sum >> 31 ? 0x04c11db7 : 0);
    }
    for (int i = 0; i < 4; i++)
        page->bytes[CHECKSUM + i] = (unsigned char)(sum >> 8 * i);
}

bool ogg_write(OggPage* page, Outlet* outlet, const unsigned char* bytes, size_t size)
{
    while (size) {
        const size_t missing = page_size(page->bytes, page->size) - page->size;
        const size_t part = missing < size ? missing : size;
        memcpy(page->bytes + page->size, bytes, part);
        page->size += part;
        bytes += part;
        size -= part;
        if (page->size == page_size(page->bytes, page->size)) {
            stamp(page);
            outlet_write(outlet, page->bytes, page->size);
            page->size = 0;
        }
    }
    return !outlet->failure;
}

OggEnd ogg_end(Intake* intake)
{
    unsigned char first[HEADER] = {0}, tail[OGG_MAX_PAGE];
    intake_read(intake, 0, first, sizeof first);
    const size_t size = intake_read(
        intake, intake->size > sizeof tail ? intake->size - sizeof tail : 0, tail, sizeof tail);
    for (size_t left = HEADER; left <= size; left++) {
        const unsigned char* page = tail + size - left;
        if (memcmp(page, "OggS", 5) != 0) /* with the version, 0 */
            continue;
        if (memcmp(page + SERIAL, first + SERIAL, 4) != 0)
            return OGG_CHAINED;
        return page[FLAGS] & LAST_PAGE && page_size(page, left) <= left ? OGG_WHOLE : OGG_CUT;
    }
    return OGG_WHOLE; /* a long tag hides the end */
}

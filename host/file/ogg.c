#include "file/ogg.h"

#include <string.h>

/* Offsets in a page's header, from RFC 3533. */
enum { FLAGS = 5, SERIAL = 14, SEGMENTS = 26, HEADER = 27 };
enum { LAST_PAGE = 4, MAX_PAGE = HEADER + 255 + 255 * 255 };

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

OggEnd ogg_end(ByteReader* reader)
{
    unsigned char first[HEADER] = {0}, tail[MAX_PAGE];
    byte_reader_read(reader, 0, first, sizeof first);
    const size_t size = byte_reader_read(
        reader, reader->size > sizeof tail ? reader->size - sizeof tail : 0, tail, sizeof tail);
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

#include "lv2/version.h"

#include "util/text.h"

/* Hosts may hide a plugin whose numbers are odd, as unfinished. Counting the ports makes a patch
   that has grown the newer one, wherever it is written. */
Version version_after(const Recipe* earlier, const PortMap* port_map, uint64_t digest)
{
    const Version fresh = {.minor = 2 * (uint64_t)port_map->count, .digest = digest};
    if (!earlier || fresh.minor > earlier->version.minor)
        return fresh;
    const Version last = earlier->version;
    if (!text_equal(earlier->signature, port_map->signature))
        return (Version){.minor = last.minor + 2, .digest = digest};
    return (Version){last.minor, last.micro + (digest == last.digest ? 0 : 2), digest};
}

/* Where a signature has this word of another one, or -1. */
static int find_port(const char* signature, const char* word)
{
    const size_t length = strcspn(word, " ");
    for (int index = 0; *signature; index++) {
        const size_t own = strcspn(signature, " ");
        if (own == length && strncmp(signature, word, length) == 0)
            return index;
        signature += own + (signature[own] == ' ');
    }
    return -1;
}

bool version_breaks(const Recipe* earlier, const PortMap* port_map, Error* warning)
{
    Error changes = {""};
    int count = 0;
    bool gone = false;
    for (const char* word = earlier->signature; *word; count++) {
        const int length = (int)strcspn(word, " "), role = (int)strcspn(word, ": ");
        const int now = find_port(port_map->signature, word), skip = role + (role < length);
        const size_t used = strlen(changes.message);
        char fate[48] = "has gone";
        if (now >= 0)
            snprintf(fate, sizeof fate, "has moved from %d to %d", count, now);
        if (now != count && used < sizeof changes.message / 3)
            snprintf(changes.message + used, sizeof changes.message - used, "%s'%.*s' %s",
                     used ? ", " : "", length - skip, word + skip, fate);
        gone |= now < 0;
        word += length + (word[length] == ' ');
    }
    if (!changes.message[0])
        return false;
    char advice[80] = "";
    if (!gone)
        snprintf(advice, sizeof advice, "give each new control an index from %d on, or ",
                 count - port_map->shift);
    (void)FAIL(warning,
               "this breaks DAW sessions that use the earlier bundle: the port %s. To keep them, %s"
               "export this under another --name and --uri, and the earlier patch again",
               changes.message, advice);
    return true;
}

/* Whatever is typed, the patch plays on, and what is said back is safe for a terminal.
 * Input that starts with the comment "#bare" is typed at a bare plugin. The first byte 1 stands
 * for nearly a whole line of zeros, so that short inputs, which are quick, reach the limit. */
#include "fuzz.h"
#include "rig.h"

#include "control/lines.h"
#include "control/prompt.h"
#include "util/text.h"

#include <sys/mman.h>
#include <unistd.h>

enum { MOST_CYCLES = 100 /* for one change */, ZEROS = LINES_LONGEST - 16 };

static const char source[] = "basin: 1\n"
                             "inputs: [in]\n"
                             "controls:\n"
                             "  depth: {value: 2, min: 0, max: 4, cc: 1, unit: dB}\n"
                             "  free: 1 # without a range\n"
                             "nodes:\n"
                             "  a: {plugin: probe, in: in * depth + b.out, list: [1, 2]}\n"
                             "  b:\n"
                             "    plugin: counter\n"
                             "    step: 0.5\n"
                             "outputs:\n"
                             "  out: a.out * free\n";

typedef struct Listener {
    const Desk* desk;
    bool answered;
} Listener;

/* What `get` says of a value of the first node is all of that value. */
static void check_answer(const Patch* patch, const char* line)
{
    const char* equals = strstr(line, " = ");
    if (patch->bare || strncmp(line, "a.", 2) != 0 || !equals)
        return;
    char* key = strndup(line + 2, (size_t)(equals - line) - 2);
    const Tree* value = key ? patch_node_value(patch->nodes, key) : NULL;
    PROMISE(!value || value->first || strlen(equals + 3) == strlen(value->text));
    free(key);
}

static void listen_to(void* data, Speech kind, const char* line)
{
    Listener* listener = data;
    PROMISE(line[0]);
    for (const char* at = line; *at; at += text_character_length(at)) {
        const unsigned char* bytes = (const unsigned char*)at;
        PROMISE(text_character_length(at) && bytes[0] >= ' ' && bytes[0] != 0x7f);
        PROMISE(bytes[0] != 0xc2 || bytes[1] >= 0xa0);
    }
    if (kind == SPEECH_ANSWER) {
        listener->answered = true;
        check_answer(desk_patch(listener->desk), line);
    }
}

static Desk* open_desk(bool bare, Live* live, const Voice* voice)
{
    const DeskSpec spec = {
        .live = live, .options = {.rate_hz = RIG_RATE_HZ, .live = true}, .voice = *voice};
    Error error;
    Patch* patch = bare ? patch_bare("wells", "wells", &error)
                        : patch_parse(RIG_ORIGIN, source, strlen(source), &error);
    *live = (Live){patch ? engine_new(patch, &spec.options, &error) : NULL, NULL, RIG_RATE_HZ};
    Desk* desk = live->engine ? desk_new(&spec, patch, live->engine, &error) : NULL;
    PROMISE(desk);
    return desk;
}

/* Now and then a MIDI controller moves, which ends a `learn`, or the server changes its rate. */
static void play_on(Desk* desk, Live* live, size_t line_length)
{
    if (line_length % 2)
        engine_midi(live->engine, (const uint8_t[]){0xb0, line_length % 8, line_length % 128}, 3);
    if (line_length % 32 == 31)
        live->rate_hz = live->rate_hz == RIG_RATE_HZ ? 1500 : RIG_RATE_HZ;
    int cycles = 0;
    do {
        PROMISE(cycles++ < MOST_CYCLES);
        desk_update(desk);
        rig_cycle(live);
    } while (desk_changing(desk));
    PROMISE(!desk_owes_answer(desk) && desk_engine(desk) == live->engine);
}

static const char* next_line(Lines* lines, const Voice* voice)
{
    const char* line = lines_next(lines, voice);
    while (!line && lines->fd >= 0)
        line = lines_next(lines, voice);
    return line ? line : lines_next(lines, voice);
}

static bool type_in(const uint8_t* bytes, size_t size)
{
    const int fd = memfd_create("typed", MFD_CLOEXEC);
    PROMISE(fd >= 0 && pwrite(fd, bytes, size, 0) == (ssize_t)size);
    bool going = true;
    Listener listener = {0};
    const Voice voice = {listen_to, &listener};
    Lines lines = {.fd = fd};
    Live live;
    Desk* desk = open_desk(size >= 5 && memcmp(bytes, "#bare", 5) == 0, &live, &voice);
    listener.desk = desk;

    /* Each line that is text and short enough arrives, whole and in its turn, and no other. */
    for (size_t at = 0, length = 0; going && at <= size; at += length + 1) {
        const uint8_t* end = memchr(bytes + at, '\n', size - at);
        length = end ? (size_t)(end - bytes) - at : size - at;
        if (length > LINES_LONGEST || memchr(bytes + at, '\0', length))
            continue;
        const char* line = next_line(&lines, &voice);
        PROMISE(line && strlen(line) == length && memcmp(line, bytes + at, length) == 0);
        going = prompt_obey(desk, line);
        PROMISE(going || strcasestr(line, "quit"));
        play_on(desk, &live, length);
    }
    PROMISE(!going || !next_line(&lines, &voice));
    desk_free(desk);
    close(fd);
    return listener.answered;
}

bool fuzz_prompt(const uint8_t* bytes, size_t size)
{
    const uint8_t* mark = memchr(bytes, 1, size);
    if (!mark)
        return type_in(bytes, size);
    const size_t before = (size_t)(mark - bytes), after = size - before - 1;
    uint8_t* longer = malloc(before + ZEROS + after);
    PROMISE(longer);
    memcpy(longer, bytes, before);
    memset(longer + before, '0', ZEROS);
    memcpy(longer + before + ZEROS, mark + 1, after);
    const bool answered = type_in(longer, before + ZEROS + after);
    free(longer);
    return answered;
}

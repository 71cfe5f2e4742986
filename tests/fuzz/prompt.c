/* Whatever is typed, the patch plays on, and what is said back is safe for a terminal.
 * Input that starts with the comment "#bare" is typed at a bare plugin. The first byte 1 stands
 * for nearly a whole line of zeros, so that short inputs, which are quick, reach the limit. */
#include "../support/memory_backend.h"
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
    const Session* session;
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

static void listen_to(void* data, LogKind kind, const char* line)
{
    Listener* listener = data;
    PROMISE(line[0]);
    for (const char* at = line; *at; at += text_character_length(at)) {
        const unsigned char* bytes = (const unsigned char*)at;
        PROMISE(text_character_length(at) && bytes[0] >= ' ' && bytes[0] != 0x7f);
        PROMISE(bytes[0] != 0xc2 || bytes[1] >= 0xa0);
    }
    if (kind == LOG_REPLY) {
        listener->answered = true;
        check_answer(session_patch(listener->session), line);
    }
}

static Session* open_session(bool bare, MemoryBackend* memory, Listener* listener)
{
    const EngineOptions options = {.rate_hz = RIG_RATE_HZ, .live = true};
    const Backend backend = memory_backend(memory);
    Error error;
    Patch* patch = bare ? patch_bare("wells", "wells", &error)
                        : patch_parse(RIG_ORIGIN, source, strlen(source), &error);
    Engine* engine = patch ? engine_new(patch, &options, &error) : NULL;
    Session* session = engine ? session_new(&backend, patch, engine, &options, &error) : NULL;
    PROMISE(session &&
            session_observe(session, &(Observer){.data = listener, .message = listen_to}, &error) &&
            session_start(session, SESSION_ENDLESS, NULL, &error));
    return session;
}

/* Now and then a MIDI controller moves, which ends a `learn`, or the server changes its rate. */
static void play_on(Session* session, MemoryBackend* memory, size_t line_length)
{
    const Event turn =
        event_midi(0, (const uint8_t[]){0xb0, line_length % 8, line_length % 128}, 3);
    if (line_length % 32 == 31)
        memory->rate_hz = memory->rate_hz == RIG_RATE_HZ ? 1500 : RIG_RATE_HZ;
    int cycles = 0;
    do {
        session_update(session);
        memory_cycle(session, RIG_FRAMES, &turn, cycles == 0 && line_length % 2);
        rig_check(session_engine(session), memory->ports->outputs);
        PROMISE(cycles++ < MOST_CYCLES && memory->open_count <= 2);
    } while (session_is_changing(session));
    PROMISE(!session_owes_answer(session) && session_info(session) == memory->ports->info);
}

static const char* next_line(Lines* lines, const Log* log)
{
    const char* line = lines_next(lines, log);
    while (!line && lines->fd >= 0)
        line = lines_next(lines, log);
    return line ? line : lines_next(lines, log);
}

static bool type_in(const uint8_t* bytes, size_t size)
{
    const int fd = memfd_create("typed", MFD_CLOEXEC);
    PROMISE(fd >= 0 && pwrite(fd, bytes, size, 0) == (ssize_t)size);
    bool going = true;
    Listener listener = {0};
    const Log log = {listen_to, &listener};
    Lines lines = {.fd = fd};
    MemoryBackend memory = {.rate_hz = RIG_RATE_HZ, .input = rig_sound};
    Session* session =
        open_session(size >= 5 && memcmp(bytes, "#bare", 5) == 0, &memory, &listener);
    listener.session = session;

    /* Each line that is text and short enough arrives, whole and in its turn, and no other. */
    for (size_t at = 0, length = 0; going && at <= size; at += length + 1) {
        const uint8_t* end = memchr(bytes + at, '\n', size - at);
        length = end ? (size_t)(end - bytes) - at : size - at;
        if (length > LINES_LONGEST || memchr(bytes + at, '\0', length))
            continue;
        const char* line = next_line(&lines, &log);
        PROMISE(line && strlen(line) == length && memcmp(line, bytes + at, length) == 0);
        going = prompt_obey(session, line);
        PROMISE(going || strcasestr(line, "quit"));
        play_on(session, &memory, length);
    }
    PROMISE(!going || !next_line(&lines, &log));
    session_free(session);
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

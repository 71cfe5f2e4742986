#include "cli/options.h"

#include "engine/engine.h"
#include "util/hint.h"
#include "util/text.h"

#include <errno.h>
#include <stdlib.h>

typedef enum OptionType {
    FLAG,
    TEXT,
    TEXTS,       /* may be repeated */
    ASSIGNMENTS, /* likewise, each with = */
    NUMBER,
    WHOLE,
} OptionType;

typedef struct Option {
    const char *name, *letter, *value;
    OptionType type;
    size_t field;
    double min, max;
    const char* help;
} Option;

#define AT(field) offsetof(Options, field)

/* clang-format off */
static const Option table[] = {
    {"--input", "-i", "[NAME=]FILE", TEXTS, AT(inputs), 0, 0, "a sound file, a table or a .mid file to feed in, or - for standard input; may be repeated"},
    {"--loop", NULL, NULL, FLAG, AT(loop), 0, 0, "repeat the inputs"},
    {"--tail", NULL, NULL, FLAG, AT(tail), 0, 0, "go on after the inputs, until the sound has died away or for 30 s"},
    {"--output", "-o", "FILE", TEXT, AT(output), 0, 0, "the file to write: .wav, .flac, .aiff, .ogg, .csv or .mid; or - for WAV on standard output"},
    {"--output", "-o", "DIR", TEXT, AT(output), 0, 0, "the folder to write NAME.lv2 into, such as ~/.lv2"},
    {"--duration", "-d", "SECONDS", NUMBER, AT(duration_s), 1e-9, 1e9, "for how long"},
    {"--from", NULL, "SECONDS", NUMBER, AT(from_s), 0, 1e9, "skip what comes before"},
    {"--rate", "-r", "HZ", WHOLE, AT(rate_hz), 100, 768000, "the sample rate; by default the input's, or 48000"},
    {"--rate", "-r", "N", WHOLE, AT(rate_hz), 1, 768000, "in Hz: the rate of a table that has no time; other files are resampled to it"},
    {"--preset", NULL, "NAME", TEXT, AT(preset), 0, 0, "start from one of the patch's presets"},
    {"--set", NULL, "NAME=VALUE", ASSIGNMENTS, AT(sets), 0, 0, "set a control, node.name, or a bare plugin's input or setting"},
    {"--out", NULL, "A,B", TEXT, AT(outputs), 0, 0, "pick outputs of the patch or its nodes, in order"},
    {"--seed", NULL, "N", WHOLE, AT(seed), 0, 0x1p64, "the random draw of all nodes (default 1)"},
    {"--block", NULL, "N", WHOLE, AT(block), 1, 1 << 20, "frames computed at a time; the result is the same"},
    {"--jobs", "-j", "N", WHOLE, AT(jobs), 1, 1024, "threads to work on; by default one for each core. The result is the same"},
    {"--bits", NULL, "16|24|32", WHOLE, AT(bits), 0, 0x1p64, "sample size; 32 is floating point"},
    {"--name", NULL, "CLIENT", TEXT, AT(client), 0, 0, "the JACK client's name (default basin)"},
    {"--name", NULL, "NAME", TEXT, AT(name), 0, 0, "the LV2 plugin's name; by default the patch file's"},
    {"--uri", NULL, "URI", TEXT, AT(uri), 0, 0, "its URI; by default the patch's uri, or urn:basin:NAME"},
    {"--no-cv", NULL, NULL, FLAG, AT(no_cv), 0, 0, "give control voltages audio ports, for a host without CV such as Ardour"},
    {"--deprecated", NULL, NULL, FLAG, AT(deprecated), 0, 0, "mark it as kept only for old sessions"},
    {"--server", NULL, "NAME", TEXT, AT(server), 0, 0, "the JACK server; by default JACK_DEFAULT_SERVER"},
    {"--connect", NULL, NULL, FLAG, AT(connect), 0, 0, "connect to the sound card's inputs and outputs"},
    {"--record", NULL, "FILE", TEXT, AT(record), 0, 0, "also write the outputs to a file, or with - to standard output"},
    {"--osc", NULL, "[ADDRESS:]PORT", TEXT, AT(osc), 0, 0, "take OSC on this UDP port; only from this machine unless an address is given"},
    {"--osc-to", NULL, "[ADDRESS:]PORT", TEXT, AT(osc_to), 0, 0, "send the patch's OSC to this UDP port; by default on this machine"},
    {"--bpm", NULL, "BPM", NUMBER, AT(bpm), 1e-9, 1e9, "the tempo behind bpm and beat; by default a MIDI file's, live the JACK transport's, or 120"},
    {"--web", NULL, "PORT", WHOLE, AT(web_port), 0, 65535, "show it in a browser, and print the address; 0 picks a port"},
    {"--scope", NULL, NULL, FLAG, AT(scope), 0, 0, "show meters, traces, a phase plot and spikes in the terminal"},
    {"--channels", NULL, "N", WHOLE, AT(channels), 1, ENGINE_MAX_CHANNELS, "copies of a patch with one input (default 1)"},
    {"--stereo", NULL, NULL, FLAG, AT(stereo), 0, 0, "two channels in and two out: a panner gives the left of the first and the right of the second"},
    {"--channel", NULL, "N", WHOLE, AT(channel), 1, ENGINE_MAX_CHANNELS, "the channel to look at, from 1"},
    {"--xy", NULL, "A,B", TEXT, AT(xy), 0, 0, "draw channel or state B against A"},
    {"--node", NULL, "NAME", TEXT, AT(node), 0, 0, "the node to look into; by default the first that allows it. Neurons can be those of a,b or of all"},
    {"--view", NULL, "NAME", TEXT, AT(view), 0, 0, "in place of the neurons, a table that the plugin was built from"},
    {"--show", NULL, "N", WHOLE, AT(show), 1, 1e6, "how many neurons to draw, evenly picked"},
    {"--trials", NULL, "N", WHOLE, AT(trials), 2, 1e5, "run it with N seeds, and take the state that each ends in"},
    {"--sort", NULL, NULL, FLAG, AT(sort), 0, 0, "draw neurons in the order of what they prefer"},
    {"--sweep", NULL, "NAME=FROM:TO", ASSIGNMENTS, AT(sweeps), 0, 0, "vary an input, a control or a setting"},
    {"--neural", NULL, NULL, FLAG, AT(neural), 0, 0, "also show the flow that the neurons really give"},
    {"--stats", NULL, NULL, FLAG, AT(stats), 0, 0, "print timings on standard error at the end"},
    {"--lv2", NULL, NULL, FLAG, AT(lv2), 0, 0, "name the installed LV2 plugins instead"},
    {"--json", NULL, NULL, FLAG, AT(json), 0, 0, "print the result as JSON"},
    {"--plot", NULL, "FILE", TEXT, AT(plot), 0, 0, "draw it into a .png or .svg file"},
    {"--help", "-h", NULL, FLAG, AT(help), 0, 0, "show this help"},
};
/* clang-format on */

static bool is_accepted(const Option* option, const char* accepted)
{
    if (option->field == AT(preset)) /* it goes with --set */
        return is_accepted(option + 1, accepted);
    const bool is_second = option > table && text_equal(option[-1].name, option->name);
    char name[64];
    snprintf(name, sizeof name, "%s%s%s", option->name + 2, is_second ? "=" : "",
             is_second ? option->value : "");
    for (const char* word = accepted; *word; word += strspn(word, " ")) {
        const size_t length = strcspn(word, " ");
        if (length == strlen(name) && strncmp(word, name, length) == 0)
            return true;
        word += length;
    }
    return option->field == AT(help);
}

static const Option* find(const char* name, const char* accepted, Error* error)
{
    Hint hint = hint_for(name);
    for (const Option* option = table; option < table + BASIN_COUNT(table); option++) {
        if (!is_accepted(option, accepted))
            continue;
        if (text_equal(option->name, name) || (option->letter && text_equal(option->letter, name)))
            return option;
        hint_offer(&hint, option->name);
    }
    (void)FAIL(error, "unknown option '%s'%s", name, hint_text(&hint));
    return NULL;
}

static bool read_number(const Option* option, const char* name, const char* text, void* field,
                        Error* error)
{
    double number = 0;
    bool ok = text[0] && !text[text_read_number(text, &number)] && number >= option->min &&
              number <= option->max;
    if (option->type == NUMBER) {
        *(double*)field = number;
    } else { /* read again, since a double cannot hold every seed */
        char* end = NULL;
        errno = 0;
        *(uint64_t*)field = strtoull(text, &end, 10);
        ok = ok && !*end && !errno;
    }
    if (option->field == AT(bits) && !(ok && (number == 16 || number == 24 || number == 32)))
        return FAIL(error, "%s takes 16, 24 or 32, not '%s'", name, text);
    if (ok)
        return true;
    if (option->type == NUMBER)
        return FAIL(error, "%s takes a number %s, such as 2.5, not '%s'", name,
                    option->min > 0 ? "above 0" : "from 0 up", text);
    if (option->max >= 0x1p64)
        return FAIL(error, "%s takes a whole number from 0 up, not '%s'", name, text);
    return FAIL(error, "%s takes a whole number from %.0f to %.0f, not '%s'", name, option->min,
                option->max, text);
}

static bool store(Options* options, const Option* option, const char* name, const char* value,
                  Error* error)
{
    void* field = (char*)options + option->field;
    if (option->type == FLAG) {
        *(bool*)field = true;
        return !value || FAIL(error, "%s takes no value", name);
    }
    if (!value || (option->type == ASSIGNMENTS && !strchr(value, '=')))
        return FAIL(error, "%s needs %s", name, option->value);
    if (option->type == NUMBER || option->type == WHOLE)
        return read_number(option, name, value, field, error);
    if (option->type == TEXT) {
        *(const char**)field = value;
    } else {
        TextList* list = field;
        list->items[list->count++] = value;
    }
    return true;
}

static bool make_lists(Arena* arena, Options* options, size_t most)
{
    for (const Option* option = table; option < table + BASIN_COUNT(table); option++) {
        if (option->type != TEXTS && option->type != ASSIGNMENTS)
            continue;
        void* field = (char*)options + option->field;
        TextList* list = field;
        list->items = ARENA_NEW(arena, const char*, most);
        if (!list->items)
            return false;
    }
    return true;
}

bool options_parse(Arena* arena, const char* accepted, char* const* arguments, int count,
                   Options* options, Error* error)
{
    *options = (Options){.seed = 1, .block = 256, .web_port = NO_PORT};
    if (!make_lists(arena, options, (size_t)count))
        return FAIL_MEMORY(error);
    bool only_operands = false;
    for (int i = 0; i < count; i++) {
        const char* word = arguments[i];
        if (only_operands || word[0] != '-' || !word[1]) {
            if (options->operand)
                return FAIL(error, "unexpected argument '%s'", word);
            options->operand = word;
            continue;
        }
        only_operands = text_equal(word, "--");
        if (only_operands)
            continue;

        /* The value follows as the next word, after = in a long option, or after a letter. */
        const bool is_long = word[1] == '-';
        const size_t length = is_long ? strcspn(word, "=") : 2;
        char name[64];
        snprintf(name, sizeof name, "%.*s", (int)length, word);
        const Option* option = find(name, accepted, error);
        if (!option)
            return false;
        const char* value = word[length] ? word + length + is_long : NULL;
        if (!value && option->type != FLAG && i + 1 < count)
            value = arguments[++i];
        if (!store(options, option, name, value, error))
            return false;
    }
    options->web = options->web_port != NO_PORT;
    return true;
}

void options_print_help(FILE* stream, const char* accepted)
{
    for (const Option* option = table; option < table + BASIN_COUNT(table); option++) {
        char form[64];
        snprintf(form, sizeof form, "%s%s%s %s", option->letter ? option->letter : "  ",
                 option->letter ? ", " : "  ", option->name, option->value ? option->value : "");
        if (is_accepted(option, accepted))
            fprintf(stream, "  %-26s %s\n", form, option->help);
    }
}

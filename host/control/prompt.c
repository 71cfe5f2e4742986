#include "control/prompt.h"

#include "control/lines.h"
#include "engine/build/spelling.h"
#include "patch/encoding.h"
#include "util/hint.h"
#include "util/text.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#define BLANKS " \t\r"

/* Ends the word at the start of `*rest`, and moves that on to the next. */
static const char* take_word(char** rest, const char* separators)
{
    char* word = *rest;
    char* end = word + strcspn(word, separators);
    *rest = end + strspn(end, separators);
    *end = '\0';
    return word;
}

/* As they would be typed in a shell. */
static const char* without_quotes(char* text)
{
    const size_t length = strlen(text);
    if (length < 2 || !strchr("'\"", text[0]) || text[length - 1] != text[0])
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

static const char* spell(const Session* session, const char* typed)
{
    return info_spell_control(session_info(session), typed);
}

static bool set(Session* session, char* rest, Error* error)
{
    const char* name = take_word(&rest, BLANKS "=");
    return rest[0] ? session_set(session, spell(session, name), without_quotes(rest), error)
                   : FAIL(error, "set needs a value: set %s VALUE", name);
}

static bool no_value(const char* name, Error* error)
{
    return FAIL(error, "the patch gives no value for '%s'", name);
}

static bool get_default(const Session* session, const EngineNode* node, const char* key,
                        const char* name, Error* error)
{
    for (uint32_t i = 0; i < node->ports->input_count; i++)
        if (text_equal(node->ports->inputs[i].name, key)) {
            log_line(session_log(session), LOG_REPLY, "%s = %.9g", name,
                     node->ports->inputs[i].fallback);
            return true;
        }
    for (uint32_t i = 0; i < node->plugin->setting_count; i++)
        if (text_equal(node->plugin->settings[i].name, key) && node->settings[i].present) {
            log_line(session_log(session), LOG_REPLY, "%s = %s", name, node->settings[i].text);
            return true;
        }
    return no_value(name, error);
}

static bool say_value(const Session* session, const Tree* value, const char* name, Error* error)
{
    Memo memo;
    if (memo_open(&memo))
        for (const Tree* item = value->first; item; item = item->next)
            fprintf(memo.stream, "%s%s", item->text, item->next ? ", " : "");
    char* list = memo_close(&memo);
    if (!list)
        return FAIL_MEMORY(error);
    log_line(session_log(session), LOG_REPLY, "%s = %s%s", name, value->text, list);
    free(list);
    return true;
}

static bool get_from_built(Session* session, const PatchNode* node, const char* key,
                           const char* name, Error* error)
{
    char full[LINES_LONGEST + 1];
    snprintf(full, sizeof full, "%.*s", key > name ? (int)(key - name) - 1 : 0, name);
    const EngineNode* built =
        engine_find_node(session_engine(session), key > name ? full : node->name);
    key = built ? spelling_find(built->plugin, built->ports, key) : NULL;
    if (!key)
        return no_value(name, error);
    Arena arena = {0};
    PatchNode united = *node;
    bool ok =
        spelling_unite(&arena, &united, built->plugin, built->ports, SPELLING_DECLARED, error);
    if (ok) {
        const Tree* value = patch_node_value(&united, key);
        ok = value ? say_value(session, value, name, error)
                   : get_default(session, built, key, name, error);
    }
    arena_free(&arena);
    return ok;
}

/* `key` is the end of `name` that lies within the node. */
static bool get_from_node(Session* session, const Patch* patch, const char* key, const char* name,
                          Error* error)
{
    char first[PATCH_MAX_NAME + 2];
    const size_t length = strcspn(key, ".");
    snprintf(first, sizeof first, "%.*s", (int)length, key);
    const PatchNode* node = key[length]   ? patch_find_node(patch, first)
                            : patch->bare ? patch->nodes
                                          : NULL;
    key += key[length] ? length + 1 : 0;
    if (!node || !node->included)
        return node ? get_from_built(session, node, key, name, error) : no_value(name, error);
    const Tree* given = NULL;
    for (const Tree* value = node->values; value; value = value->next)
        if (text_alike(value->key, key) && (!given || value->turn >= given->turn))
            given = value;
    if (!given && !patch_node_value(node, "preset"))
        given = patch_written_control(node->included, key);
    return given ? say_value(session, given, name, error)
                 : get_from_node(session, node->included, key, name, error);
}

static bool get(Session* session, char* rest, Error* error)
{
    const Engine* engine = session_engine(session);
    const EngineInfo* info = engine_info(engine);
    const char* name = spell(session, rest);
    if (rest[0] && info_require_control(info, name, error) < 0)
        return (strchr(rest, '.') || session_patch(session)->bare) &&
               get_from_node(session, session_patch(session), rest, rest, error);
    for (uint32_t i = 0; i < info->control_count; i++)
        if (!rest[0] || text_equal(name, info->controls[i].name))
            log_line(session_log(session), LOG_REPLY, "%s = %.9g", info->controls[i].name,
                     engine_control(engine, i));
    return info->control_count || FAIL(error, "this patch has no controls");
}

static void list_control(const Session* session, const Engine* engine, uint32_t index)
{
    const PatchControl* control = &engine_info(engine)->controls[index];
    const int cc = engine_control_cc(engine, index);
    char value[64], range[64] = "", controller[16] = "";
    snprintf(value, sizeof value, "%g %s", engine_control(engine, index), control->unit);
    if (isfinite(control->min) || isfinite(control->max))
        snprintf(range, sizeof range, "%g to %g", control->min, control->max);
    if (cc != CC_NONE)
        snprintf(controller, sizeof controller, cc == CC_LEARN ? "%s ?" : "%s %d",
                 patch_knob_key(cc), patch_knob_number(cc));
    log_line(session_log(session), LOG_REPLY, "%-12s %-14s %-14s %-6s %s", control->name, value,
             range, controller, control->about);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a Verb */
static bool list(Session* session, char* rest, Error* error)
{
    (void)rest;
    const Engine* engine = session_engine(session);
    const EngineInfo* info = engine_info(engine);
    for (uint32_t i = 0; i < info->control_count; i++)
        list_control(session, engine, i);
    for (uint32_t i = 0; i < info->node_count; i++)
        log_line(session_log(session), LOG_REPLY, "%-12s node: %s", engine_node(engine, i)->name,
                 engine_node(engine, i)->plugin->name);
    return info->control_count || info->node_count ||
           FAIL(error, "this patch has no controls and no nodes");
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a Verb */
static bool learn(Session* session, char* rest, Error* error)
{
    if (!session_learn(session, spell(session, rest), error))
        return false;
    log_line(session_log(session), LOG_MESSAGE, "move the MIDI controller for %s", rest);
    return true;
}

static bool preset(Session* session, char* rest, Error* error)
{
    return session_set_preset(session, without_quotes(rest), error);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a Verb */
static bool reload(Session* session, char* rest, Error* error)
{
    (void)rest;
    (void)error;
    session_reload(session);
    return true;
}

static bool save(Session* session, char* rest, Error* error)
{
    const char *name = without_quotes(rest), *home = getenv("HOME");
    const bool at_home = home && strncmp(name, "~/", 2) == 0;
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s%s", at_home ? home : "", name + at_home) >= PATH_MAX)
        return FAIL(error, "that name is too long for a file");
    if (!session_save(session, path, error))
        return false;
    log_line(session_log(session), LOG_MESSAGE, "saved %s", path);
    return true;
}

static bool help(Session* session, char* rest, Error* error);

typedef struct Verb {
    const char* name;
    const char* takes; /* in [] if it may be left out */
    const char* about;
    bool (*run)(Session* session, char* rest, Error* error); /* NULL quits */
} Verb;

static const Verb verbs[] = {
    {"set", "NAME VALUE", "set a control, or node.name", set},
    {"get", "[NAME]", "show a control or node.name; alone, all controls", get},
    {"list", "", "show the controls with their ranges, and the nodes", list},
    {"learn", "NAME", "give a control to the MIDI controller that moves next", learn},
    {"preset", "NAME", "move the controls to one of the patch's presets", preset},
    {"reload", "", "read the patch again; saving its file does that too", reload},
    {"save", "FILE", "write the patch as it is playing", save},
    {"help", "", "show this", help},
    {"quit", "", "stop playing", NULL},
};

/* NOLINTNEXTLINE(readability-non-const-parameter): it is a Verb */
static bool help(Session* session, char* rest, Error* error)
{
    (void)rest;
    (void)error;
    for (const Verb* verb = verbs; verb < verbs + BASIN_COUNT(verbs); verb++)
        log_line(session_log(session), LOG_REPLY, "%s %-*s %s", verb->name,
                 16 - (int)strlen(verb->name), verb->takes, verb->about);
    return true;
}

static const Verb* find_verb(const char* word, const char* rest, Error* error)
{
    Hint hint = hint_for(word);
    for (const Verb* verb = verbs; verb < verbs + BASIN_COUNT(verbs); verb++) {
        hint_offer(&hint, verb->name);
        if (!text_alike(verb->name, word))
            continue;
        if (verb->takes[0] == '[' || !verb->takes[0] == !rest[0])
            return verb;
        (void)FAIL(error, "%s takes %s", word, verb->takes[0] ? verb->takes : "nothing after it");
        return NULL;
    }
    (void)FAIL(error, "unknown command '%s'%s", word, hint_text(&hint));
    return NULL;
}

bool prompt_obey(Session* session, const char* line)
{
    char copy[LINES_LONGEST + 1];
    char* rest = copy;
    line = encoding_start(line);
    snprintf(copy, sizeof copy, "%s", line + strspn(line, BLANKS));
    for (size_t length = strlen(copy); length && strchr(BLANKS, copy[length - 1]); length--)
        copy[length - 1] = '\0';
    if (!copy[0] || copy[0] == '#')
        return true;
    Error error;
    const char* word = take_word(&rest, BLANKS);
    const Verb* verb = find_verb(word, rest, &error);
    if (!verb || (verb->run && !verb->run(session, rest, &error)))
        log_line(session_log(session), LOG_MESSAGE, "%s", error.message);
    return !verb || verb->run;
}

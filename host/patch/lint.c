/* Finds what format 1 allows, and a person may well have meant otherwise. It keeps its meaning, and
 * gets a warning. */
#include "patch/patch.h"

#include "util/text.h"
#include "util/typeset.h"

enum {
    MAX_WARNINGS = 20,
    MAX_BRACKETS = 256, /* more than an expression may nest */
};

#define TWO_NUMBERS                                                                                \
    "a comma between digits parts two numbers here; write decimals with a point, as in 0.5, or "   \
    "put a space after the comma"

static bool note(Patch* patch, const Error* text, Error* error)
{
    if (patch->warning_count == MAX_WARNINGS)
        return true;
    PatchWarning* warning = ARENA_NEW(&patch->arena, PatchWarning, 1);
    const char* message = arena_format(&patch->arena, "%s", text->message);
    if (!warning || !message)
        return FAIL_MEMORY(error);
    *warning = (PatchWarning){message, patch->warnings};
    patch->warnings = warning;
    patch->warning_count++;
    return true;
}

/* The commas inside one pair of brackets. */
typedef struct Commas {
    const char* tight; /* the first that could be a decimal one */
    uint32_t count;
    bool spaced;
    bool any_count; /* of arguments will do, as for min and max */
} Commas;

static bool follows_min_or_max(const char* text, const char* at)
{
    for (const char* before = at; before > text;) {
        if ((*--before & 0xc0) == 0x80) /* inside a character */
            continue;
        if (!strchr(" \t\r\n\f\v", *before) && !typeset_is(before, " ") && !typeset_is(before, ""))
            break;
        at = before;
    }
    char name[4] = "";
    if (at - text >= 3)
        memcpy(name, at - 3, 3);
    return text_alike(name, "min") || text_alike(name, "max");
}

/* Elsewhere the count of arguments gives a decimal comma away. `bare` is for text that would be a
   list if it had brackets, as it need not on a command line. */
static const char* ambiguous_comma(const char* text, bool bare)
{
    Commas open[MAX_BRACKETS];
    open[0] = (Commas){0};
    size_t depth = 0;
    for (const char* at = text; *at; at++) {
        Commas* commas = &open[depth];
        if (*at == '(') {
            if (++depth == MAX_BRACKETS)
                return NULL;
            open[depth] = (Commas){.any_count = follows_min_or_max(text, at)};
        } else if (*at == ')' && depth) {
            if (commas->any_count && commas->tight && commas->count > 1)
                return commas->tight;
            depth--;
        } else if (*at == ',') {
            commas->count++;
            commas->spaced |= at[1] == ' ';
            if (!commas->tight && text_is_decimal_comma(text, at))
                commas->tight = at;
        }
    }
    return open[0].spaced || (bare && open[0].count == 1) ? open[0].tight : NULL;
}

/* [0,5] is two numbers, and [0,5, 1,5] is hardly four. */
static const Tree* ambiguous_item(const Tree* list)
{
    const Tree* tight = NULL;
    bool spaced = false;
    for (const Tree* item = list->first; item && item->next; item = item->next) {
        const Place end = item->end, next = item->next->start;
        const size_t length = strlen(item->text);
        if (end.line != next.line || end.column + 1 != next.column)
            spaced = true;
        else if (!tight && length && text_is_digit(item->text[length - 1]) &&
                 !strchr(item->text, '.') && text_is_digit(item->next->text[0]) &&
                 !strchr(item->next->text, '.'))
            tight = item;
    }
    return spaced ? tight : NULL;
}

bool patch_find_ambiguous_comma(const Tree* value, Error* warning)
{
    const Tree* item = value->kind == TREE_LIST ? ambiguous_item(value) : NULL;
    const char* comma = ambiguous_comma(value->text, value->place.line > 0);
    if (item || comma)
        error_set(warning, item ? item->end : tree_place_at(value, (size_t)(comma - value->text)),
                  TWO_NUMBERS);
    return item || comma;
}

bool patch_lint_value(Patch* patch, const Tree* value, Error* error)
{
    Error text;
    return !patch_find_ambiguous_comma(value, &text) || note(patch, &text, error);
}

static bool is_prose(const char* key)
{
    static const char* const keys[] = {"about", "unit",  "uri",    "plugin", "lv2",
                                       "patch", "label", "labels", "preset", "osc"};
    for (size_t i = 0; key && i < sizeof keys / sizeof *keys; i++)
        if (text_alike(key, keys[i]))
            return true;
    return false;
}

static bool lint_tree(Patch* patch, const Tree* tree, uint32_t nesting, Error* error)
{
    Error text;
    if (tree->tag) {
        error_set(&text, tree->start, "the YAML tag '%s' means nothing in a patch, and is left out",
                  tree->tag);
        if (!note(patch, &text, error))
            return false;
    }
    const bool named = nesting == 2; /* as a control or an output is, by the user */
    if ((named || !is_prose(tree->key)) && !patch_lint_value(patch, tree, error))
        return false;
    /* Aliases can nest deeper than the text does. */
    for (const Tree* item = tree->first; item && nesting < TREE_MAX_NESTING; item = item->next)
        if (!lint_tree(patch, item, nesting + 1, error))
            return false;
    return true;
}

/* Single letters pass, as equations have their r and R. */
static bool lint_names(Patch* patch, const Tree* map, Error* error)
{
    for (uint32_t i = 1; map && i < map->keys.count; i++) {
        const Name *a = &map->keys.list[i - 1], *b = a + 1;
        if (!a->text[1] || !text_alike(a->text, b->text))
            continue;
        const Tree* first = (a->index < b->index ? a : b)->owner;
        const Tree* second = (a->index < b->index ? b : a)->owner;
        Error text;
        error_set(&text, second->key_place,
                  "'%s' differs from '%s' in line %u only in letter case; they count as two names",
                  second->key, first->key, first->key_place.line);
        if (!note(patch, &text, error))
            return false;
    }
    return true;
}

bool patch_lint(Patch* patch, Error* error)
{
    return lint_tree(patch, patch->root, 0, error) &&
           lint_names(patch, tree_match(patch->root, "controls"), error) &&
           lint_names(patch, patch->lets, error) &&
           lint_names(patch, tree_match(patch->root, "nodes"), error) &&
           lint_names(patch, tree_match(patch->root, "outputs"), error);
}

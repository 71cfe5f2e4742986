#include "engine/build/settings.h"

#include "util/hint.h"
#include "util/text.h"

#include <stdio.h>

static bool read_number(const BasinSetting* setting, const Tree* tree, double* number, Error* error)
{
    if (!patch_number(tree, setting->name, number, error))
        return false;
    if (setting->type == BASIN_INTEGER && *number != floor(*number))
        return FAIL_AT(error, tree->place, "%s must be a whole number, not %s", setting->name,
                       tree->text);
    if (setting->min < setting->max && (*number < setting->min || *number > setting->max))
        return FAIL_AT(error, tree->place, "%s must lie between %.16g and %.16g, not %s",
                       setting->name, setting->min, setting->max, tree->text);
    return true;
}

static bool read_word(const BasinSetting* setting, const Tree* tree, double* choice, Error* error)
{
    Hint hint = hint_for(tree->text);
    const char* words = setting->words;
    int alike = 0;
    for (int index = 0; *words; index++) {
        char word[PATCH_MAX_NAME + 1];
        const size_t length = strcspn(words, "|");
        snprintf(word, sizeof word, "%.*s", (int)length, words);
        if (text_equal(word, tree->text)) {
            *choice = index;
            return true;
        }
        if (text_alike(word, tree->text) && !alike++)
            *choice = index;
        hint_offer(&hint, word);
        words += length + (words[length] == '|');
    }
    return alike == 1 || FAIL_AT(error, tree->place, "unknown %s '%s'%s", setting->name, tree->text,
                                 hint_text(&hint));
}

/* A plugin may look at the text, and expects its own spelling. */
static bool spell_word(Arena* arena, const BasinSetting* setting, BasinValue* value)
{
    const char* word = setting->words;
    for (int i = 0; i < (int)value->number; i++)
        word += strcspn(word, "|") + 1;
    value->text = arena_text(arena, word, strcspn(word, "|"));
    return value->text != NULL;
}

/* Turns "1,2,3" or "[1, 2, 3]", as a command line gives it, into a list. */
static const Tree* split(Arena* arena, const Tree* tree)
{
    size_t length = strlen(tree->text);
    const bool bracketed = tree->text[0] == '[' && tree->text[length - 1] == ']';
    char* rest = arena_text(arena, tree->text + bracketed, length - (bracketed ? 2 : 0));
    Tree* list = ARENA_NEW(arena, Tree, 1);
    if (!rest || !list)
        return NULL;
    for (Tree** link = &list->first; rest && list->count <= TREE_MAX_ITEMS;
         link = &(*link)->next, list->count++) {
        *link = ARENA_NEW(arena, Tree, 1);
        if (!*link)
            return NULL;
        **link = (Tree){.place = tree->place, .text = strsep(&rest, ",")};
    }
    return list;
}

static bool read_list(Arena* arena, const BasinSetting* setting, const Tree* tree,
                      BasinValue* value, Error* error)
{
    const Tree* list = tree->kind == TREE_LIST ? tree : split(arena, tree);
    double* numbers = list ? ARENA_NEW(arena, double, list->count) : NULL;
    if (!numbers)
        return FAIL_MEMORY(error);
    if (list->count > TREE_MAX_ITEMS)
        return FAIL_AT(error, tree->place, "more than %d items", TREE_MAX_ITEMS);
    value->list = numbers;
    for (const Tree* item = list->first; item; item = item->next)
        if (!read_number(setting, item, &numbers[value->count++], error))
            return false;
    return true;
}

/* An item is a text, or a row of texts. */
static const Tree* first_word(const Tree* item)
{
    return item->kind == TREE_LIST ? item->first : item;
}

static const Tree* next_word(const Tree* item, const Tree* word)
{
    return word == item ? NULL : word->next;
}

static bool join_lines(Arena* arena, const Tree* list, BasinValue* value, Error* error)
{
    size_t size = 1;
    for (const Tree* item = list->first; item; item = item->next, size++)
        for (const Tree* word = first_word(item); word; word = next_word(item, word)) {
            size += strlen(word->text) + 2;
            if (word->kind != TREE_TEXT)
                return FAIL_AT(error, word->place, "each item of '%s' must be text", list->key);
            if (size > PATCH_MAX_BYTES)
                return FAIL_AT(error, list->place, "'%s' is too long", list->key);
        }
    char* end = ARENA_NEW(arena, char, size);
    if (!end)
        return FAIL_MEMORY(error);
    value->text = end;
    for (const Tree* item = list->first; item; item = item->next) {
        for (const Tree* word = first_word(item); word; word = next_word(item, word))
            end = stpcpy(stpcpy(end, word->text), next_word(item, word) ? ", " : "");
        end = stpcpy(end, item->next ? "\n" : "");
    }
    return true;
}

static bool read_value(Arena* arena, const BasinSetting* setting, const Tree* tree,
                       BasinValue* value, Error* error)
{
    *value = (BasinValue){.present = true, .text = tree->text};
    const bool takes_list = setting->type == BASIN_LIST || setting->type == BASIN_TEXT;
    if (tree->kind == TREE_MAP || (tree->kind == TREE_LIST && !takes_list))
        return FAIL_AT(error, tree->place, "%s cannot be a %s", setting->name,
                       tree->kind == TREE_MAP ? "map" : "list");
    switch (setting->type) {
    case BASIN_NUMBER:
    case BASIN_INTEGER:
        return read_number(setting, tree, &value->number, error);
    case BASIN_WORD:
        return read_word(setting, tree, &value->number, error) &&
               (spell_word(arena, setting, value) || FAIL_MEMORY(error));
    case BASIN_LIST:
        return read_list(arena, setting, tree, value, error);
    case BASIN_TEXT:
        return tree->kind == TREE_TEXT || join_lines(arena, tree, value, error);
    }
    return FAIL_AT(error, tree->place, "the setting %s is of an unknown type", setting->name);
}

/* In any case: what was set last, and of the file's values the one that is spelt right. */
static const Tree* find_text(const PatchNode* node, const char* name)
{
    const Tree* found = NULL;
    for (const Tree* value = node->values; value; value = value->next)
        if (text_alike(value->key, name) &&
            (!found || value->turn > found->turn ||
             (value->turn == found->turn && text_equal(value->key, name))))
            found = value;
    return found;
}

static const BasinValue* read_settings(Arena* arena, const BasinPlugin* plugin,
                                       const PatchNode* node, bool only_texts, Error* error)
{
    BasinValue* values = ARENA_NEW(arena, BasinValue, plugin->setting_count);
    if (!values) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    for (uint32_t i = 0; i < plugin->setting_count; i++) {
        const BasinSetting* setting = &plugin->settings[i];
        values[i].text = "";
        if (only_texts && setting->type != BASIN_TEXT)
            continue;
        const Tree* given =
            only_texts ? find_text(node, setting->name) : patch_node_value(node, setting->name);
        const Tree fallback = {.place = node->plugin->place, .text = setting->fallback};
        if ((given || setting->fallback) &&
            !read_value(arena, setting, given ? given : &fallback, &values[i], error)) {
            if (!given)
                (void)FAIL(error, "%s (in a default of the plugin '%s')", error->message,
                           plugin->name);
            return NULL;
        }
    }
    return values;
}

const BasinValue* settings_read(Arena* arena, const BasinPlugin* plugin, const PatchNode* node,
                                Error* error)
{
    return read_settings(arena, plugin, node, false, error);
}

const BasinValue* settings_read_texts(Arena* arena, const BasinPlugin* plugin,
                                      const PatchNode* node, Error* error)
{
    return read_settings(arena, plugin, node, true, error);
}

#include "patch/fields.h"

#include "util/hint.h"
#include "util/text.h"

#include <math.h>

bool fields_check_once(const Tree* map, const char* key, Error* error)
{
    const Tree* first = NULL;
    for (const Tree* item = map->first; item; item = item->next) {
        if (!text_alike(item->key, key))
            continue;
        if (first)
            return tree_fail_twice(first, item, error);
        first = item;
    }
    return true;
}

bool fields_check_keys(const Tree* map, const char* const* keys, Error* error)
{
    for (const Tree* item = map->first; item; item = item->next) {
        const char* const* key = keys;
        while (*key && !text_alike(*key, item->key))
            key++;
        if (*key && !fields_check_once(map, *key, error))
            return false;
        if (*key)
            continue;
        Hint hint = hint_for(item->key);
        for (key = keys; *key; key++)
            hint_offer(&hint, *key);
        return FAIL_AT(error, item->key_place, "unknown key '%s'%s", item->key, hint_text(&hint));
    }
    return true;
}

bool fields_check_name(const char* name, Place place, Error* error)
{
    if (!text_is_name(name))
        return FAIL_AT(error, place,
                       "'%s' cannot be a name: use the letters a to z, digits and _, and start "
                       "with a letter",
                       name);
    return strlen(name) <= PATCH_MAX_NAME ||
           FAIL_AT(error, place, "a name may have at most %d characters", PATCH_MAX_NAME);
}

bool fields_read_text(const Tree* map, const char* key, const char** text, Error* error)
{
    const Tree* item = tree_match(map, key);
    if (item && !item->null)
        *text = item->text;
    return !item || item->kind == TREE_TEXT ||
           FAIL_AT(error, item->place, "'%s' must be text", key);
}

bool fields_read_number(const Tree* map, const char* key, double* number, Error* error)
{
    const Tree* item = tree_match(map, key);
    return !item || patch_number(item, key, number, error);
}

bool fields_read_whole(const Tree* map, const char* key, int least, int most, int* number,
                       Error* error)
{
    const Tree* item = tree_match(map, key);
    return !item || patch_whole_number(item, key, least, most, number, error);
}

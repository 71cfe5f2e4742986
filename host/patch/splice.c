/* Puts a description's present values into the text that it came from. */
#include "patch/write.h"

#include "patch/encoding.h"
#include "util/text.h"

#include <math.h>
#include <stdlib.h>

typedef struct Edit {
    size_t from, to; /* the bytes that it replaces */
    size_t number;
    const char* text;
} Edit;

typedef struct Splice {
    const Patch* patch;
    Arena arena;
    const char* text;
    const char** lines; /* where each starts */
    size_t line_count;
    Edit* edits;
    size_t count;
    const char* line_end;
    bool failed;
} Splice;

static bool find_lines(Splice* s)
{
    size_t most = 1;
    for (const char* at = s->text; *at; at++)
        most += text_break_length(at) > 0;
    s->lines = ARENA_NEW(&s->arena, const char*, most);
    if (!s->lines)
        return false;
    s->lines[s->line_count++] = encoding_start(s->text);
    for (const char* at = s->lines[0]; *at;) {
        const size_t line_end = text_break_length(at);
        at += line_end ? line_end : 1;
        if (line_end)
            s->lines[s->line_count++] = at;
    }
    s->line_end = strstr(s->text, "\r\n") ? "\r\n" : strchr(s->text, '\r') ? "\r" : "\n";
    return true;
}

/* Columns count characters. libyaml ends a last line that the file leaves open. */
static size_t offset_of(const Splice* s, Place place)
{
    if (place.line > s->line_count)
        return strlen(s->text);
    const char* at = s->lines[place.line - 1];
    for (uint32_t column = 1; column < place.column && *at; column++)
        at += text_step(at);
    return (size_t)(at - s->text);
}

static void edit(Splice* s, size_t from, size_t to, const char* text)
{
    s->failed |= !text;
    s->edits[s->count] = (Edit){from, to, s->count, text};
    s->count++;
}

/* A value of several lines may end at the start of the next. */
static size_t end_of(const Splice* s, const Tree* value)
{
    const size_t start = offset_of(s, value->start);
    size_t at = offset_of(s, value->end);
    while (at > start && strchr(" \t\r\n", s->text[at - 1]))
        at--;
    return at;
}

static void replace(Splice* s, const Tree* value, const char* text)
{
    edit(s, offset_of(s, value->start), end_of(s, value), text);
}

/* `value` is what the map has for the key so far, or NULL. */
static void put(Splice* s, const Tree* map, const Tree* value, const char* key, const char* text)
{
    key = value ? value->key : key;
    if ((value && !value->merged) || !text) {
        replace(s, value ? value : map, text);
        return;
    }
    const Tree* last = map->first;
    while (last->next)
        last = last->next;
    size_t at = end_of(s, last);
    if (map->in_braces) {
        edit(s, at, at, arena_format(&s->arena, ", %s: %s", key, text));
        return;
    }
    const char* source = s->text;
    at += strcspn(source + at, "\r\n");
    /* The indent is that of the first key, be it of spaces or of tabs. */
    const Place first = map->first->key_place;
    const char* indent = s->lines[first.line - 1];
    const char* end = source + offset_of(s, first);
    end -= end > indent && (end[-1] == '"' || end[-1] == '\'');
    edit(s, at, at,
         arena_format(&s->arena, "%s%.*s%s: %s", s->line_end, (int)(end - indent), indent, key,
                      text));
}

static void remove_key(Splice* s, const Tree* map, const Tree* value)
{
    const Tree* before = map->first;
    while (before && before->next != value)
        before = before->next;
    if (map->in_braces && before)
        edit(s, offset_of(s, before->end), offset_of(s, value->end), "");
    else if (map->in_braces) /* a control has its value too */
        edit(s, offset_of(s, value->key_place), offset_of(s, value->next->key_place), "");
    else
        edit(s, offset_of(s, value->key_place), offset_of(s, value->end), "");
}

static void splice_control(Splice* s, const PatchControl* now, const PatchControl* written)
{
    const Tree* tree = tree_find(tree_match(s->patch->root, "controls"), now->name);
    const char* value = arena_format(&s->arena, "%s", text_of_number(now->value).text);
    const char *key = patch_knob_key(now->cc), *old_key = patch_knob_key(written->cc);
    const int number = patch_knob_number(now->cc);
    if (tree->kind != TREE_MAP && now->cc >= 0) {
        replace(s, tree,
                isfinite(now->min)
                    ? arena_format(&s->arena, "{value: %s, min: %s, max: %s, %s: %d}",
                                   text_of_number(now->value).text, text_of_number(now->min).text,
                                   text_of_number(now->max).text, key, number)
                    : arena_format(&s->arena, "{value: %s, %s: %d}",
                                   text_of_number(now->value).text, key, number));
        return;
    }
    if (now->min != written->min)
        put(s, tree, NULL, "min", arena_format(&s->arena, "%s", text_of_number(now->min).text));
    if (now->max != written->max)
        put(s, tree, NULL, "max", arena_format(&s->arena, "%s", text_of_number(now->max).text));
    if (now->value != written->value && tree->kind == TREE_MAP)
        put(s, tree, tree_match(tree, "value"), "value", value);
    else if (now->value != written->value)
        replace(s, tree, value);
    if (now->cc == written->cc)
        return;
    const Tree* old = tree_match(tree, old_key);
    if (now->cc < 0 && !old)
        return;
    if (now->cc < 0)
        remove_key(s, tree, old);
    else if (old && !text_equal(key, old_key))
        edit(s, offset_of(s, old->key_place), offset_of(s, old->end),
             arena_format(&s->arena, "%s: %d", key, number));
    else
        put(s, tree, old, key, arena_format(&s->arena, "%d", number));
}

static void splice_value(Splice* s, const PatchNode* node, const Tree* value)
{
    if (!patch_was_set(s->patch, value))
        return;
    Memo memo;
    if (memo_open(&memo))
        patch_write_text(memo.stream, value->text);
    char* text = memo_close(&memo);
    const Tree* map = patch_written_node(s->patch, node->name);
    put(s, map,
        value == node->plugin ? tree_match(map, patch_kind_key(node->kind))
                              : tree_find(map, value->key),
        value->key, text ? arena_format(&s->arena, "%s", text) : NULL);
    free(text);
}

static int by_place(const void* a, const void* b)
{
    const Edit *first = a, *second = b;
    if (first->from != second->from)
        return first->from < second->from ? -1 : 1;
    return (first->number > second->number) - (first->number < second->number);
}

static char* apply(Splice* s)
{
    qsort(s->edits, s->count, sizeof *s->edits, by_place);
    Memo memo;
    size_t done = 0;
    for (size_t i = 0; i < s->count; done = s->edits[i++].to)
        if (s->edits[i].from < done) /* two values that are one in the text */
            return NULL;
    if (memo_open(&memo)) {
        done = 0;
        for (size_t i = 0; i < s->count; done = s->edits[i++].to)
            fprintf(memo.stream, "%.*s%s", (int)(s->edits[i].from - done), s->text + done,
                    s->edits[i].text);
        fputs(s->text + done, memo.stream);
    }
    return memo_close(&memo);
}

/* A value that overrides a merged one comes later in the text than that did. */
static void follow_order(PatchNode* node, const PatchNode* model)
{
    Tree** done = &node->values;
    for (const Tree* wanted = model->values; wanted; wanted = wanted->next) {
        Tree** link = done;
        while (*link && !text_equal((*link)->key, wanted->key))
            link = &(*link)->next;
        Tree* value = *link;
        if (!value)
            return;
        *link = value->next;
        value->next = *done;
        *done = value;
        done = &value->next;
    }
}

static bool reads_back(const Patch* patch, const char* text)
{
    Error ignored;
    Patch* read = patch_parse_alone(patch->origin, text, strlen(text), &ignored);
    for (uint32_t i = 0; read && i < read->node_count && i < patch->node_count; i++)
        follow_order(&read->nodes[i], &patch->nodes[i]);
    char *wanted = patch_write(patch), *got = read ? patch_write(read) : NULL;
    const bool same = wanted && got && text_equal(wanted, got);
    free(wanted);
    free(got);
    patch_free(read);
    return same;
}

char* patch_splice(const Patch* patch)
{
    Error ignored;
    Patch* written = patch_parse_alone(patch->origin, patch->source, patch->source_size, &ignored);
    Splice s = {.patch = patch};
    s.text = encoding_read(&s.arena, patch->origin, patch->source, patch->source_size, &ignored);
    size_t most = 4 * (size_t)patch->control_count + patch->node_count;
    for (uint32_t i = 0; i < patch->node_count; i++)
        for (const Tree* value = patch->nodes[i].values; value; value = value->next)
            most++;
    s.edits = ARENA_NEW(&s.arena, Edit, most);
    s.failed = !written || !s.edits || !s.text || !find_lines(&s);
    for (uint32_t i = 0; !s.failed && i < patch->control_count; i++)
        splice_control(&s, &patch->controls[i], &written->controls[i]);
    for (uint32_t i = 0; !s.failed && i < patch->node_count; i++) {
        splice_value(&s, &patch->nodes[i], patch->nodes[i].plugin);
        for (const Tree* value = patch->nodes[i].values; value; value = value->next)
            splice_value(&s, &patch->nodes[i], value);
    }
    char* text = s.failed ? NULL : apply(&s);
    if (text && !reads_back(patch, text)) {
        free(text);
        text = NULL;
    }
    arena_free(&s.arena);
    patch_free(written);
    return text;
}

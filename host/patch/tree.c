#include "patch/tree.h"

#include "patch/encoding.h"
#include "patch/normalize.h"
#include "util/text.h"

#include <search.h>
#include <yaml.h>

/* How much there is to read, with every alias written out. */
typedef struct Bulk {
    size_t values, bytes;
} Bulk;

typedef struct Anchor {
    const char* name;
    Tree tree;
    Bulk bulk;
} Anchor;

typedef struct Reader {
    yaml_parser_t parser;
    yaml_event_t event;
    const char* origin;
    Normalized normalized;
    void* anchors; /* for tsearch() */
    Bulk bulk;
    Arena* arena;
    Error* error;
} Reader;

static Place place_of(const Reader* r, yaml_mark_t mark)
{
    return normalized_place(&r->normalized,
                            (Place){r->origin, (uint32_t)mark.line + 1, (uint32_t)mark.column + 1});
}

static bool fail_syntax(const Reader* r)
{
    const yaml_parser_t* parser = &r->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return FAIL_MEMORY(r->error);
    const char* text = r->normalized.text;
    const Place place = /* the reader gives an offset and no mark */
        parser->error == YAML_READER_ERROR
            ? normalized_place(&r->normalized,
                               encoding_place(r->origin, text, text + parser->problem_offset))
            : place_of(r, parser->problem_mark);
    if (!parser->context)
        return FAIL_AT(r->error, place, "not valid YAML: %s", parser->problem);
    return FAIL_AT(r->error, place, "not valid YAML: %s (%s that starts in line %zu)",
                   parser->problem, parser->context, parser->context_mark.line + 1);
}

static bool grow(Reader* r, Bulk more)
{
    r->bulk.values += more.values;
    r->bulk.bytes += more.bytes;
    return (r->bulk.values <= TREE_MAX_VALUES && r->bulk.bytes <= TREE_MAX_TEXT) ||
           FAIL_AT(r->error, place_of(r, r->event.start_mark),
                   "with any aliases written out, the patch is too large (the limit is %d keys "
                   "and values, and %d MiB)",
                   TREE_MAX_VALUES, TREE_MAX_TEXT >> 20);
}

static uint32_t character_count(const char* text, size_t length)
{
    uint32_t count = 0;
    for (size_t i = 0; i < length && text[i]; i += text_step(text + i))
        count++;
    return count;
}

static bool advance(Reader* r)
{
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) || fail_syntax(r);
}

static bool read_text(Reader* r, Tree* tree)
{
    const yaml_event_t* event = &r->event;
    const size_t length = event->data.scalar.length;
    tree->text = arena_text(r->arena, (const char*)event->data.scalar.value, length);
    if (!tree->text)
        return FAIL_MEMORY(r->error);
    if (strlen(tree->text) != length)
        return FAIL_AT(r->error, tree->place, "text may not hold a zero byte");
    const size_t quote = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE ? 0 : 1;
    tree->verbatim = event->end_mark.line == event->start_mark.line &&
                     place_of(r, event->end_mark).column - tree->place.column ==
                         character_count(tree->text, length) + 2 * quote;
    if (tree->verbatim)
        tree->place.column += (uint32_t)quote;
    tree->null = !quote && (text_equal(tree->text, "~") || text_alike(tree->text, "null"));
    return grow(r, (Bulk){0, length});
}

static bool has_open_bracket(const char* text)
{
    int open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open > 0;
}

/* Inside {...} a comma ends a value, and what follows it turns into a key without a value. */
static bool check_not_split(const Reader* r, const Tree* before, const Tree* item)
{
    if (item->kind != TREE_TEXT || item->text[0])
        return true;
    if (text_name_length(item->key) && item->key[text_name_length(item->key)] == ':')
        return FAIL_AT(r->error, item->key_place, "put a space after the colon in '%s'", item->key);
    if (!before || !before->text[0])
        return true;
    if (has_open_bracket(before->text))
        return FAIL_AT(r->error, before->place,
                       "inside {...} YAML splits at commas, so put quotes around the expression "
                       "that starts with '%s'",
                       before->text);
    if (text_is_digit(item->key[item->key[0] == '-']))
        return FAIL_AT(r->error, before->place,
                       "inside {...} YAML splits '%s,%s' at the comma; write decimals with a "
                       "point, and lists in [...]",
                       before->text, item->key);
    return true;
}

static bool read_tree(Reader* r, Tree* tree, uint32_t nesting);

static bool read_entry(Reader* r, Tree* item, uint32_t nesting)
{
    Tree key;
    if (!read_tree(r, &key, nesting))
        return false;
    if (key.kind != TREE_TEXT)
        return FAIL_AT(r->error, key.place, "a key must be a name, not a list or a map");
    if (!advance(r) || !read_tree(r, item, nesting))
        return false;
    item->key = key.text;
    item->key_place = key.place;
    return true;
}

static bool read_items(Reader* r, Tree* tree, TreeKind kind, uint32_t nesting)
{
    tree->kind = kind;
    tree->in_braces =
        kind == TREE_MAP && r->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    if (nesting > TREE_MAX_NESTING)
        return FAIL_AT(r->error, tree->place, "nested more than %d levels deep", TREE_MAX_NESTING);
    for (Tree* last = NULL; advance(r); tree->count++) {
        if (r->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        if (r->event.type == YAML_MAPPING_END_EVENT)
            return tree_finish_map(r->arena, tree, r->error);
        if (tree->count == TREE_MAX_ITEMS)
            return FAIL_AT(r->error, tree->place, "more than %d items", TREE_MAX_ITEMS);
        Tree* item = ARENA_NEW(r->arena, Tree, 1);
        if (!item)
            return FAIL_MEMORY(r->error);
        if (!(kind == TREE_MAP ? read_entry(r, item, nesting) : read_tree(r, item, nesting)) ||
            (tree->in_braces && !check_not_split(r, last, item)))
            return false;
        *(last ? &last->next : &tree->first) = item;
        last = item;
    }
    return false;
}

static int by_name(const void* a, const void* b)
{
    return strcmp(((const Anchor*)a)->name, ((const Anchor*)b)->name);
}

/* An alias shares the items of its anchor. It counts in full, as those who walk the tree do. */
static bool read_alias(Reader* r, Tree* tree)
{
    const Anchor wanted = {.name = (const char*)r->event.data.alias.anchor};
    Anchor* const* found = (Anchor* const*)tfind(&wanted, &r->anchors, by_name);
    if (!found)
        return FAIL_AT(r->error, tree->place, "no anchor &%s comes before this alias", wanted.name);
    *tree = (*found)->tree;
    tree->in_braces = false;
    return grow(r, (*found)->bulk);
}

/* A name that is used again stands for the newer value from there on. */
static bool add_anchor(Reader* r, const char* name, const Tree* tree, Bulk before)
{
    Anchor* anchor = ARENA_NEW(r->arena, Anchor, 1);
    if (!anchor)
        return FAIL_MEMORY(r->error);
    *anchor = (Anchor){name, *tree, {r->bulk.values - before.values, r->bulk.bytes - before.bytes}};
    Anchor** slot = (Anchor**)tsearch(anchor, &r->anchors, by_name);
    if (slot)
        **slot = *anchor;
    return slot || FAIL_MEMORY(r->error);
}

/* The event's text goes with the event. */
static bool keep(const Reader* r, const yaml_char_t* text, const char** kept)
{
    *kept = text ? arena_text(r->arena, (const char*)text, strlen((const char*)text)) : NULL;
    return !text || *kept || FAIL_MEMORY(r->error);
}

static bool read_labels(const Reader* r, const char** anchor, const char** tag)
{
    const yaml_event_t* event = &r->event;
    if (event->type == YAML_SCALAR_EVENT)
        return keep(r, event->data.scalar.anchor, anchor) && keep(r, event->data.scalar.tag, tag);
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return keep(r, event->data.sequence_start.anchor, anchor) &&
               keep(r, event->data.sequence_start.tag, tag);
    return event->type != YAML_MAPPING_START_EVENT ||
           (keep(r, event->data.mapping_start.anchor, anchor) &&
            keep(r, event->data.mapping_start.tag, tag));
}

static bool is_harmless(const char* tag)
{
    return text_equal(tag, YAML_STR_TAG) || text_equal(tag, YAML_INT_TAG) ||
           text_equal(tag, YAML_FLOAT_TAG) || text_equal(tag, YAML_SEQ_TAG) ||
           text_equal(tag, YAML_MAP_TAG);
}

static bool read_content(Reader* r, Tree* tree, uint32_t nesting)
{
    if (r->event.type == YAML_ALIAS_EVENT)
        return read_alias(r, tree);
    if (!grow(r, (Bulk){1, 0}))
        return false;
    if (r->event.type == YAML_SCALAR_EVENT)
        return read_text(r, tree);
    return read_items(r, tree, r->event.type == YAML_MAPPING_START_EVENT ? TREE_MAP : TREE_LIST,
                      nesting + 1);
}

/* Reads what starts with the current event, and stops on its last event. */
static bool read_tree(Reader* r, Tree* tree, uint32_t nesting)
{
    const Place start = place_of(r, r->event.start_mark);
    const Bulk before = r->bulk;
    const char *anchor = NULL, *tag = NULL;
    *tree = (Tree){.place = start, .text = ""};
    if (!read_labels(r, &anchor, &tag) || !read_content(r, tree, nesting))
        return false;
    tree->start = start;
    tree->end = place_of(r, r->event.end_mark);
    tree->tag = tag && !is_harmless(tag) ? tag : NULL;
    return !anchor || add_anchor(r, anchor, tree, before);
}

/* A --- at the end of the file starts a document with nothing in it. */
static bool read_end(Reader* r)
{
    Place second = {0};
    while (advance(r)) {
        const yaml_event_t* event = &r->event;
        if (event->type == YAML_STREAM_END_EVENT)
            return true;
        if (event->type == YAML_DOCUMENT_START_EVENT)
            second = place_of(r, event->start_mark);
        else if (event->type != YAML_DOCUMENT_END_EVENT &&
                 (event->type != YAML_SCALAR_EVENT || event->data.scalar.length))
            return FAIL_AT(r->error, second,
                           "a second document starts here; a file holds one patch");
    }
    return false;
}

static bool read_document(Reader* r, Tree* root)
{
    do {
        if (!advance(r))
            return false;
    } while (r->event.type == YAML_STREAM_START_EVENT ||
             r->event.type == YAML_DOCUMENT_START_EVENT);
    if (r->event.type == YAML_STREAM_END_EVENT)
        return FAIL_AT(r->error, ((Place){r->origin, 1, 1}), "the file is empty");
    return read_tree(r, root, 0) && read_end(r);
}

static void leave_to_arena(void* anchor)
{
    (void)anchor;
}

const Tree* tree_parse(Arena* arena, const char* origin, const char* bytes, size_t size,
                       Error* error)
{
    Arena scratch = {0};
    Reader r = {.origin = origin, .arena = arena, .error = error};
    Tree* root = ARENA_NEW(arena, Tree, 1);
    const char* text = encoding_read(&scratch, origin, bytes, size, error);
    bool ok = text && normalize_text(&r.normalized, &scratch, origin, text, error) &&
              ((root && yaml_parser_initialize(&r.parser)) || FAIL_MEMORY(error));
    if (ok) {
        yaml_parser_set_input_string(&r.parser, (const unsigned char*)r.normalized.text,
                                     strlen(r.normalized.text));
        ok = read_document(&r, root);
        yaml_event_delete(&r.event);
        yaml_parser_delete(&r.parser);
        tdestroy(r.anchors, leave_to_arena);
    }
    arena_free(&scratch);
    return ok ? root : NULL;
}

Place tree_place_at(const Tree* tree, size_t offset)
{
    Place place = tree->place;
    if (tree->verbatim)
        place.column += character_count(tree->text, offset);
    return place;
}

#include "patch/tree.h"

#include "util/text.h"

#include <yaml.h>

enum {
    MAX_NESTING = 32,
    MAX_ITEMS = 16384, /* of one list or map */
};

typedef struct Anchor {
    const char* name;
    const Tree* tree;
    struct Anchor* older;
} Anchor;

typedef struct Reader {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *origin, *bytes;
    size_t size;
    Anchor* anchors;
    Arena* arena;
    Error* error;
} Reader;

static Place place_of(const Reader* r, yaml_mark_t mark)
{
    return (Place){r->origin, (uint32_t)mark.line + 1, (uint32_t)mark.column + 1};
}

static Place place_of_byte(const Reader* r, size_t offset)
{
    Place place = {r->origin, 1, 1};
    for (size_t i = 0; i < offset; i++) {
        place.line += r->bytes[i] == '\n';
        place.column = r->bytes[i] == '\n' ? 1 : place.column + 1;
    }
    return place;
}

static bool fail_syntax(const Reader* r)
{
    const yaml_parser_t* parser = &r->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return FAIL_MEMORY(r->error);
    if (parser->error == YAML_READER_ERROR) /* which comes with an offset and no mark */
        return FAIL_AT(r->error, place_of_byte(r, parser->problem_offset),
                       "a patch must be text in UTF-8: %s", parser->problem);
    const char* unseen = memmem(r->bytes, r->size, ":\xc2\xa0", 3);
    if (unseen)
        return FAIL_AT(r->error, place_of_byte(r, (size_t)(unseen + 1 - r->bytes)),
                       "this is a no-break space; type a plain one");
    const bool tab = parser->buffer.pointer && parser->buffer.pointer[0] == '\t';
    if (tab)
        return FAIL_AT(r->error, place_of(r, parser->mark), "YAML indents with spaces, not tabs");
    const Place place = place_of(r, parser->problem_mark);
    if (!parser->context)
        return FAIL_AT(r->error, place, "not valid YAML: %s", parser->problem);
    return FAIL_AT(r->error, place, "not valid YAML: %s (%s that starts in line %zu)",
                   parser->problem, parser->context, parser->context_mark.line + 1);
}

static bool advance(Reader* r)
{
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) || fail_syntax(r);
}

static bool read_text(const Reader* r, Tree* tree)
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
                     event->end_mark.column - event->start_mark.column == length + 2 * quote;
    if (tree->verbatim)
        tree->place.column += (uint32_t)quote;
    return true;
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
    if (!before || item->kind != TREE_TEXT || item->text[0] || !before->text[0])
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

static Tree* read_tree(Reader* r, uint32_t nesting);

static Tree* read_entry(Reader* r, const Tree* map, const Tree* before, uint32_t nesting)
{
    const Tree* key = read_tree(r, nesting);
    if (!key)
        return NULL;
    if (key->kind != TREE_TEXT) {
        error_set(r->error, key->place, "a key must be a name, not a list or a map");
        return NULL;
    }
    const Tree* twin = tree_find(map, key->text);
    if (twin) {
        error_set(r->error, key->place, "'%s' is given twice; the first is in line %u", key->text,
                  twin->key_place.line);
        return NULL;
    }
    Tree* item = advance(r) ? read_tree(r, nesting) : NULL;
    if (!item)
        return NULL;
    item->key = key->text;
    item->key_place = key->place;
    return check_not_split(r, before, item) ? item : NULL;
}

static bool read_items(Reader* r, Tree* tree, TreeKind kind, uint32_t nesting)
{
    tree->kind = kind;
    if (nesting > MAX_NESTING)
        return FAIL_AT(r->error, tree->place, "nested more than %d levels deep", MAX_NESTING);
    for (Tree* last = NULL; advance(r); tree->count++) {
        if (r->event.type == YAML_SEQUENCE_END_EVENT || r->event.type == YAML_MAPPING_END_EVENT)
            return true;
        if (tree->count == MAX_ITEMS)
            return FAIL_AT(r->error, tree->place, "more than %d items", MAX_ITEMS);
        Tree* item = kind == TREE_MAP ? read_entry(r, tree, last, nesting) : read_tree(r, nesting);
        if (!item)
            return false;
        *(last ? &last->next : &tree->first) = item;
        last = item;
    }
    return false;
}

/* An alias shares the items of its anchor, so a file cannot grow by nesting them. */
static bool read_alias(const Reader* r, Tree* tree)
{
    const char* name = (const char*)r->event.data.alias.anchor;
    for (const Anchor* anchor = r->anchors; anchor; anchor = anchor->older)
        if (text_equal(anchor->name, name)) {
            *tree = *anchor->tree;
            tree->next = NULL;
            return true;
        }
    return FAIL_AT(r->error, tree->place, "no anchor &%s comes before this alias", name);
}

static const char* anchor_of(const yaml_event_t* event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return (const char*)event->data.scalar.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return (const char*)event->data.sequence_start.anchor;
    if (event->type == YAML_MAPPING_START_EVENT)
        return (const char*)event->data.mapping_start.anchor;
    return NULL;
}

static bool read_content(Reader* r, Tree* tree, uint32_t nesting)
{
    *tree = (Tree){.place = place_of(r, r->event.start_mark), .text = ""};
    if (r->event.type == YAML_SCALAR_EVENT)
        return read_text(r, tree);
    if (r->event.type == YAML_ALIAS_EVENT)
        return read_alias(r, tree);
    return read_items(r, tree, r->event.type == YAML_MAPPING_START_EVENT ? TREE_MAP : TREE_LIST,
                      nesting + 1);
}

/* Reads what starts with the current event, and stops on its last event. */
static Tree* read_tree(Reader* r, uint32_t nesting)
{
    Tree* tree = ARENA_NEW(r->arena, Tree, 1);
    const char* label = anchor_of(&r->event);
    const char* name = label ? arena_text(r->arena, label, strlen(label)) : NULL;
    Anchor* anchor = name ? ARENA_NEW(r->arena, Anchor, 1) : NULL;
    if (!tree || (label && !anchor)) {
        (void)FAIL_MEMORY(r->error);
        return NULL;
    }
    const Place start = place_of(r, r->event.start_mark);
    const bool in_braces = r->event.type == YAML_MAPPING_START_EVENT &&
                           r->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    if (!read_content(r, tree, nesting))
        return NULL;
    tree->start = start;
    tree->end = place_of(r, r->event.end_mark);
    tree->in_braces = in_braces;
    if (anchor) {
        *anchor = (Anchor){name, tree, r->anchors};
        r->anchors = anchor;
    }
    return tree;
}

static bool read_document(Reader* r, const Tree** root)
{
    do {
        if (!advance(r))
            return false;
    } while (r->event.type == YAML_STREAM_START_EVENT ||
             r->event.type == YAML_DOCUMENT_START_EVENT);
    if (r->event.type == YAML_STREAM_END_EVENT)
        return FAIL_AT(r->error, ((Place){r->origin, 1, 1}), "the file is empty");
    *root = read_tree(r, 0);
    if (!*root)
        return false;
    do {
        if (!advance(r))
            return false;
    } while (r->event.type == YAML_DOCUMENT_END_EVENT);
    return r->event.type == YAML_STREAM_END_EVENT ||
           FAIL_AT(r->error, place_of(r, r->event.start_mark),
                   "a second document starts here; a file holds one patch");
}

const Tree* tree_parse(Arena* arena, const char* origin, const char* bytes, size_t size,
                       Error* error)
{
    Reader r = {.origin = origin, .bytes = bytes, .size = size, .arena = arena, .error = error};
    if (!yaml_parser_initialize(&r.parser)) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    yaml_parser_set_input_string(&r.parser, (const unsigned char*)bytes, size);
    const Tree* root = NULL;
    const bool ok = read_document(&r, &root);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    return ok ? root : NULL;
}

const Tree* tree_find(const Tree* map, const char* key)
{
    for (const Tree* item = map ? map->first : NULL; item; item = item->next)
        if (item->key && text_equal(item->key, key))
            return item;
    return NULL;
}

Place tree_place_at(const Tree* tree, size_t offset)
{
    Place place = tree->place;
    if (tree->verbatim)
        place.column += (uint32_t)offset;
    return place;
}

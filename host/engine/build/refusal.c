#include "engine/build/refusal.h"

#include "util/text.h"

#include <stdio.h>

/* A plugin only sees that a list has too many numbers. */
static const char* comma_advice(const Node* node, const Tree* value)
{
    const BasinPlugin* plugin = node->built.plugin;
    for (uint32_t i = 0; value && i < plugin->setting_count; i++) {
        if (plugin->settings[i].type != BASIN_LIST ||
            !text_equal(plugin->settings[i].name, value->key))
            continue;
        const char* comma = strchr(value->text, ',');
        bool tight = comma && text_is_decimal_comma(value->text, comma);
        for (const Tree* item = value->first; item && item->next; item = item->next)
            tight |= item->end.column + 1 == item->next->start.column;
        if (tight)
            return " (a comma parts two numbers; write decimals with a point)";
    }
    return "";
}

/* How much of a line's beginning the message quotes, if that is enough to tell. */
static size_t quoted_length(const char* message, const char* line)
{
    enum { TELLING = 24 };
    line += strspn(line, " \t");
    const size_t whole = strcspn(line, "#\n");
    size_t length = 0;
    while (length < whole && memmem(message, strlen(message), line, length + 1))
        length++;
    return length >= TELLING || length + strspn(line + length, " \t") >= whole ? length : 0;
}

/* Of the item or the line of a setting that the message quotes, such as one of several equations.
 */
static Place place_of_fault(const Tree* value, const char* message)
{
    Place place = value->place;
    size_t most = strlen("x=0") - 1, lines = 0;
    for (const Tree* item = value->first; item; item = item->next)
        if (quoted_length(message, item->text) > most) {
            most = quoted_length(message, item->text);
            place = item->place;
        }
    for (const char* at = value->text; (at = strchr(at, '\n')); at++)
        lines++;
    /* Only a literal block has its lines where the file has them. */
    if (value->first || !lines || (size_t)(value->end.line - value->start.line) < lines)
        return place;
    Place own = value->start;
    for (const char* line = value->text; *line;
         line += strcspn(line, "\n"), line += *line != '\0') {
        own.line++;
        own.column = 1;
        if (quoted_length(message, line) > most) {
            most = quoted_length(message, line);
            place = own;
        }
    }
    return place;
}

void refusal_explain(const Node* node, BasinError* cause, Error* error)
{
    if (!cause->message[0])
        snprintf(cause->message, sizeof cause->message,
                 "the plugin '%s' failed to build and gave no reason", node->library.plugin.name);
    const Tree* culprit = cause->setting ? patch_node_value(&node->source, cause->setting) : NULL;
    error_set(error, culprit ? place_of_fault(culprit, cause->message) : node->source.plugin->place,
              "%s: %.*s%s", node->built.name, (int)sizeof cause->message, cause->message,
              comma_advice(node, culprit));
}

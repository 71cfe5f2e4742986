#include "terms.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define SPACE " \t\r"
#define BETWEEN_NAMES SPACE "\n,;[]"

/* Any byte beyond ASCII may be part of a Greek letter. The host has the last word on that. */
static size_t name_length(const char* text)
{
    size_t length = 0;
    for (unsigned char c; (c = (unsigned char)text[length]); length++)
        if (!(c > 127 || c == '_' || isalpha(c) || (length && isdigit(c))))
            break;
    return length;
}

/* Gives the length of the list's next word, and moves to it. */
static size_t next_word(const char** list, size_t last_length)
{
    *list += last_length;
    *list += strspn(*list, BETWEEN_NAMES);
    return strcspn(*list, BETWEEN_NAMES);
}

bool terms_list_has(const char* list, const char* name)
{
    for (size_t length = 0; (length = next_word(&list, length));)
        if (length == strlen(name) && strncmp(list, name, length) == 0)
            return true;
    return false;
}

static bool copy_name(Nef* nef, const char* setting, const char* word, size_t length, char* name)
{
    if (name_length(word) < length || length >= NAME_BYTES)
        return nef_fail(nef, setting,
                        "'%.*s' is no name: that is up to 63 letters, digits and _, and does not "
                        "start with a digit",
                        length < 80 ? (int)length : 80, word);
    memcpy(name, word, length);
    name[length] = '\0';
    return true;
}

static bool read_inputs(Terms* terms, Nef* nef)
{
    const char* list = nef_setting(nef, "inputs")->text;
    for (size_t length = 0; (length = next_word(&list, length)); terms->input_count++) {
        if (terms->input_count == MOST_INPUTS)
            return nef_fail(nef, "inputs", "a population encodes up to %d inputs", MOST_INPUTS);
        char* name = terms->inputs[terms->input_count];
        if (!copy_name(nef, "inputs", list, length, name))
            return false;
        if (terms_list_has(list + length, name))
            return nef_fail(nef, "inputs", "the input '%s' is named twice", name);
        if (terms_list_has("plugin patch lv2 inputs decode learn encoders inhibit learning speed "
                           "reset variation",
                           name))
            return nef_fail(nef, "inputs",
                            "an input cannot be called '%s', which has a meaning "
                            "of its own in this node",
                            name);
    }
    return terms->input_count || nef_fail(nef, "inputs", "inputs needs at least one name");
}

static Term* find_output(Terms* terms, const char* name)
{
    for (Term* term = terms->outputs; term < terms->outputs + terms->output_count; term++)
        if (strcmp(term->name, name) == 0)
            return term;
    return NULL;
}

static bool add_output(Terms* terms, Nef* nef, const char* name, const char* text)
{
    if (find_output(terms, name))
        return nef_fail(nef, "decode",
                        "the output '%s' is decoded twice; give each a name of its "
                        "own, as in square = in^2",
                        name);
    if (terms->output_count == MOST_OUTPUTS)
        return nef_fail(nef, "decode", "a population decodes up to %d outputs", MOST_OUTPUTS);
    const char* names[MOST_INPUTS];
    for (uint32_t i = 0; i < terms->input_count; i++)
        names[i] = terms->inputs[i];
    BasinExprError mistake;
    Term* term = &terms->outputs[terms->output_count++];
    snprintf(term->name, sizeof term->name, "%s", name);
    term->text = text;
    term->expr = terms->api->compile(text, names, terms->input_count, &mistake);
    return term->expr ||
           nef_fail(nef, "decode", "in '%s = %.100s': %s", name, text, mistake.message);
}

/* NAME = EXPRESSION; or an input, under its own name; or any other expression, as `out`. */
static bool read_output(Terms* terms, Nef* nef, const char* line)
{
    char name[NAME_BYTES];
    const size_t length = name_length(line);
    const char* after = line + length + strspn(line + length, SPACE);
    const bool named = after[0] == '=' && after[1] != '=';
    if (!length || (!named && (*after || terms->input_count == 1)))
        return add_output(terms, nef, "out", line);
    return copy_name(nef, "decode", line, length, name) &&
           add_output(terms, nef, name, named ? after + 1 + strspn(after + 1, SPACE) : line);
}

/* Cuts the text at a semicolon, a line's end or a comma outside brackets. Gives what follows. */
static char* cut_line(char* text)
{
    for (int depth = 0; *text; text++) {
        depth += (*text == '(') - (*text == ')');
        if (*text == ';' || *text == '\n' ||
            (*text == ',' && !depth && !isdigit((unsigned char)text[1]))) {
            *text = '\0';
            return text + 1;
        }
    }
    return NULL;
}

static bool read_outputs(Terms* terms, Nef* nef)
{
    const BasinValue* decode = nef_setting(nef, "decode");
    for (uint32_t i = 0; !decode->present && i < terms->input_count; i++) {
        const char* input = terms->inputs[i];
        const bool usual = terms->input_count == 1 && strcmp(input, "in") == 0;
        if (!add_output(terms, nef, usual ? "out" : input, input))
            return false;
    }
    const size_t size = strlen(decode->text) + 1;
    char* rest = nef_memory(nef, size, 1);
    if (!rest)
        return false;
    for (memcpy(rest, decode->text, size); rest;) {
        const char* line = rest + strspn(rest, SPACE);
        rest = cut_line(rest);
        if (*line && !read_output(terms, nef, line))
            return false;
    }
    return terms->output_count ||
           nef_fail(nef, "decode", "decode needs an output, as in out = in^2");
}

static bool read_learners(Terms* terms, Nef* nef)
{
    const char* list = nef_setting(nef, "learn")->text;
    for (size_t length = 0; (length = next_word(&list, length));) {
        char name[NAME_BYTES + sizeof "_error"];
        if (!copy_name(nef, "learn", list, length, name))
            return false;
        Term* term = find_output(terms, name);
        if (!term)
            return nef_fail(nef, "learn",
                            "learn names the outputs that learn, such as '%s', and "
                            "there is no output '%s'",
                            terms->outputs->name, name);
        term->learns = true;
        memcpy(name + length, "_error", sizeof "_error");
        if (terms_list_has(nef_setting(nef, "inputs")->text, name))
            return nef_fail(nef, "inputs",
                            "'%s' is the error of the output that learns, and "
                            "cannot be encoded too",
                            name);
    }
    return true;
}

bool terms_read(Terms* terms, Nef* nef)
{
    terms->api = nef_config(nef)->service(BASIN_SERVICE_EXPR);
    if (!terms->api)
        return nef_fail(nef, NULL, "this host lends no expressions");
    return read_inputs(terms, nef) && read_outputs(terms, nef) && read_learners(terms, nef);
}

void terms_free(const Terms* terms)
{
    for (uint32_t i = 0; i < terms->output_count; i++)
        terms->api->destroy(terms->outputs[i].expr);
}

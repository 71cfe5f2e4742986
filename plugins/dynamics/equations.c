#include "equations.h"

#include <stdio.h>
#include <string.h>

#define BLANKS " \t\r"
#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define BETWEEN_EQUATIONS ";\n"
#define BETWEEN_INPUTS BLANKS "\n,;[]"

enum {
    QUOTED = 60, /* the most characters of an equation that a message repeats */
    MAX_NAME = 63,
};

typedef struct Line {
    const char *text, *right; /* the whole equation, and what follows its = */
} Line;

static char* copy(Nef* nef, const char* text, size_t length)
{
    char* result = nef_memory(nef, length + 1, 1);
    return result ? memcpy(result, text, length) : NULL;
}

static size_t name_length(const char* text)
{
    return strspn(text, LETTERS) ? strspn(text, LETTERS DIGITS) : 0;
}

static bool reject(Nef* nef, uint32_t index, const char* text, const char* where, const char* cause)
{
    return nef_fail(nef, "equations", "equation %u (%.*s%s), column %d: %s", index + 1, QUOTED,
                    text, strlen(text) > QUOTED ? "..." : "", (int)(where - text) + 1, cause);
}

static bool is_taken(const Nef* nef, const char* name)
{
    const BasinPlugin* plugin = nef_config(nef)->plugin;
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        if (strcmp(name, plugin->settings[i].name) == 0)
            return true;
    return strcmp(name, "speed") == 0 || strcmp(name, "plugin") == 0;
}

static int find(const Equations* self, const char* name)
{
    for (uint32_t i = 0; i < self->states + self->inputs; i++)
        if (strcmp(self->names[i], name) == 0)
            return (int)i;
    return -1;
}

static bool read_state(Nef* nef, Equations* self, const char* text, Line* line)
{
    const uint32_t index = self->states;
    const size_t length = name_length(text);
    if (!length || length > MAX_NAME)
        return reject(nef, index, text, text,
                      length ? "the name is too long"
                             : "expected the name of a state, as in x' = -x");
    const char* at = text + length + strspn(text + length, BLANKS);
    if (*at != '\'')
        return reject(nef, index, text, at, "expected ' after the state's name, as in x' = -x");
    at += 1 + strspn(at + 1, BLANKS);
    if (*at != '=')
        return reject(nef, index, text, at,
                      *at == '\'' ? "write x'' = ... as two equations: x' = v; v' = ..."
                                  : "expected =, as in x' = -x");
    const char* name = copy(nef, text, length);
    if (!name)
        return false;
    char cause[2 * MAX_NAME + 64];
    const int earlier = find(self, name);
    if (earlier >= 0)
        snprintf(cause, sizeof cause, "the state '%s' is given twice, first in equation %d", name,
                 earlier + 1);
    else
        snprintf(cause, sizeof cause, "the plugin already uses the name '%s'", name);
    if (earlier >= 0 || is_taken(nef, name))
        return reject(nef, index, text, text, cause);
    *line = (Line){.text = text, .right = at + 1};
    self->names[self->states++] = name;
    return true;
}

static bool read_states(Nef* nef, Equations* self, Line* lines)
{
    const char* rest = nef_setting(nef, "equations")->text;
    while (*(rest += strspn(rest, BLANKS BETWEEN_EQUATIONS))) {
        const size_t length = strcspn(rest, BETWEEN_EQUATIONS);
        const char* text = copy(nef, rest, length);
        if (!text)
            return false;
        if (self->states == MAX_STATES)
            return reject(nef, MAX_STATES, text, text, "there can be at most 16 states");
        if (!read_state(nef, self, text, &lines[self->states]))
            return false;
        rest += length;
    }
    return self->states || nef_fail(nef, "equations", "there is no equation, such as x' = u - x");
}

static bool read_inputs(Nef* nef, Equations* self)
{
    const BasinValue* setting = nef_setting(nef, "inputs");
    /* A state may be called u, and then there is no input unless one is named. */
    const char* rest = setting->present ? setting->text : find(self, "u") < 0 ? "u" : "";
    while (*(rest += strspn(rest, BETWEEN_INPUTS))) {
        const size_t length = strcspn(rest, BETWEEN_INPUTS);
        const char* name = copy(nef, rest, length);
        if (!name)
            return false;
        const int earlier = find(self, name);
        if (name_length(name) != length || length > MAX_NAME)
            return nef_fail(nef, "inputs", "'%.*s' cannot be the name of an input", QUOTED, name);
        if (is_taken(nef, name))
            return nef_fail(nef, "inputs", "the plugin already uses the name '%s'", name);
        if (earlier >= 0)
            return nef_fail(nef, "inputs", "the input '%s' is %s", name,
                            earlier < (int)self->states ? "also a state" : "given twice");
        if (self->inputs == MAX_INPUTS)
            return nef_fail(nef, "inputs", "there can be at most %d inputs", MAX_INPUTS);
        self->names[self->states + self->inputs++] = name;
        rest += length;
    }
    return true;
}

bool equations_read(Nef* nef, Equations* self)
{
    Line lines[MAX_STATES];
    for (uint32_t d = 0; d < MAX_STATES; d++)
        lines[d] = (Line){.text = "", .right = ""};
    self->expr = nef_config(nef)->service(BASIN_SERVICE_EXPR);
    if (!self->expr)
        return nef_fail(nef, NULL, "this host lends no expression compiler");
    if (!read_states(nef, self, lines) || !read_inputs(nef, self))
        return false;
    const uint32_t count = self->states + self->inputs;
    for (uint32_t d = 0; d < self->states; d++) {
        BasinExprError error;
        self->slopes[d] = self->expr->compile(lines[d].right, self->names, count, &error);
        if (!self->slopes[d])
            return reject(nef, d, lines[d].text, lines[d].right + error.offset, error.message);
        for (uint32_t i = 0; i < count; i++) {
            self->used[i] |= self->expr->uses(self->slopes[d], i);
            self->driven |= self->used[i] && i >= self->states;
        }
    }
    return true;
}

/* The letters that a typographic sign within a name stands for, or NULL where it ends the name.
   Moves `text` past such a sign. */
static const char* take_sign(const char** text)
{
    static const char* const signs[][2] = {
        {"\u03c0", "pi"}, {"\u200b", ""}, {"\u200e", ""},
        {"\u200f", ""},   {"\u2060", ""}, {"\ufeff", ""},
    };
    for (uint32_t i = 0; i < BASIN_COUNT(signs); i++)
        if (strncmp(*text, signs[i][0], strlen(signs[i][0])) == 0) {
            *text += strlen(signs[i][0]);
            return signs[i][1];
        }
    return NULL;
}

/* Moves `text` past the next name before `end`, and copies it. False if there is none. */
static bool take_name(const char** text, const char* end, char name[MAX_NAME + 2])
{
    size_t length = 0;
    while (*text < end) {
        const char letter[] = {**text, '\0'};
        const char* letters = take_sign(text);
        if (!letters) {
            ++*text;
            if (!strchr(LETTERS DIGITS, *letter) && length)
                break;
            letters = strchr(LETTERS DIGITS, *letter) ? letter : "";
        }
        while (*letters && length <= MAX_NAME)
            name[length++] = *letters++;
    }
    name[length] = '\0';
    return length > 0;
}

bool equations_name_input(const BasinValue* equations, const BasinValue* inputs, const char* name)
{
    char found[MAX_NAME + 2];
    if (inputs->present) {
        const char *rest = inputs->text, *end = rest + strlen(rest);
        while (take_name(&rest, end, found))
            if (strcmp(found, name) == 0)
                return true;
        return false;
    }
    for (const char* rest = equations->text; *(rest += strspn(rest, BETWEEN_EQUATIONS));) {
        const char* end = rest + strcspn(rest, BETWEEN_EQUATIONS);
        if (take_name(&rest, end, found) && strcmp(found, "u") == 0)
            return false;
        rest = end;
    }
    return strcmp(name, "u") == 0;
}

void equations_free(Equations* self)
{
    for (uint32_t d = 0; d < self->states; d++)
        self->expr->destroy(self->slopes[d]);
}

bool equations_slope(const Equations* self, const double* values, double* slope)
{
    bool finite = true;
    for (uint32_t d = 0; d < self->states; d++) {
        slope[d] = self->expr->evaluate(self->slopes[d], values);
        finite &= isfinite(slope[d]) != 0;
    }
    return finite;
}

bool equations_advance(const Equations* self, double* values, double dt_s)
{
    static const double ahead[] = {0.5, 0.5, 1, 0}, weight[] = {1, 2, 2, 1};
    double trial[MAX_VALUES], slope[MAX_STATES], sum[MAX_STATES] = {0};
    memcpy(trial, values, (self->states + self->inputs) * sizeof(double));
    for (int stage = 0; stage < 4; stage++) {
        equations_slope(self, trial, slope);
        for (uint32_t d = 0; d < self->states; d++) {
            sum[d] += weight[stage] * slope[d];
            trial[d] = values[d] + ahead[stage] * dt_s * slope[d];
        }
    }
    bool finite = true;
    for (uint32_t d = 0; d < self->states; d++) {
        values[d] += dt_s / 6 * sum[d];
        finite &= isfinite(values[d]) != 0;
    }
    return finite;
}

#include "outline.h"

#include <string.h>

#define BETWEEN_INPUTS " \t\r\n,;[]"
#define NO_RESETS "a state cannot jump: resets and events are not supported"

/* A node has these as its own keys. A state is an output, and has never had the name of one of the
   first settings either. */
static const char* const keys[] = {"speed", "plugin", "equations", "inputs"};
static const char* const settings[] = {"span",  "start", "radius", "neurons", "model",
                                       "noise", "tau",   "seed",   "units"};

static bool is_among(const char* name, const char* const* names, uint32_t count)
{
    while (count && strcmp(name, names[count - 1]) != 0)
        count--;
    return count > 0;
}

const Symbol* outline_find(const Outline* self, const char* name)
{
    for (uint32_t i = 0; i < self->symbol_count; i++)
        if (strcmp(self->symbols[i].name, name) == 0)
            return &self->symbols[i];
    return NULL;
}

static const Token* find_equals(const Token* token)
{
    while (token->kind != TOKEN_END && !token_is(token, "="))
        token++;
    return token;
}

const Token* outline_body(const Statement* statement)
{
    return find_equals(statement->tokens) + 1;
}

bool outline_is_range(const Token* token)
{
    return token_is(token, "in") && token_is(token + 1, "[");
}

static const Token* highest_derivative(const Token* from, const Token* to)
{
    const Token* found = NULL;
    for (; from != to && from->kind != TOKEN_END; from++)
        if (from->order > (found ? found->order : 0))
            found = from;
    return found;
}

static bool is_reset(const Statement* statement)
{
    static const char* const words[] = {"if", "when", "reset", "then", "on", "after"};
    static const char* const signs[] = {":", "->", "+=", "-=", "\u2190", "\u2192"};
    const Token* first = statement->tokens;
    if (!first->order && is_among(first->text, words, BASIN_COUNT(words)) &&
        !token_is(first + 1, "="))
        return true;
    for (const Token* token = first; token->kind != TOKEN_END; token++)
        if (is_among(token->text, signs, BASIN_COUNT(signs)) ||
            (token > first + 1 && token[1].kind == TOKEN_NAME &&
             (token_is(token, "if") || token_is(token, "when")) && token[-1].kind != TOKEN_SIGN))
            return true;
    return false;
}

/* The left side is a name, and then something in brackets. */
static bool is_call(const Statement* statement)
{
    const Token *first = statement->tokens, *equals = find_equals(first);
    return equals - first >= 4 && first->kind == TOKEN_NAME && token_is(first + 1, "(") &&
           token_is(equals - 1, ")");
}

static bool is_start(const Statement* statement)
{
    return is_call(statement) && statement->tokens[2].kind == TOKEN_NUMBER &&
           token_is(statement->tokens + 4, "=");
}

/* 0 if it is no function's head. */
static uint32_t count_parameters(const Statement* statement)
{
    uint32_t count = 0;
    const Token* token = statement->tokens + 2;
    for (; is_call(statement) && token->kind == TOKEN_NAME && !token->order; token += 2) {
        count++;
        if (!token_is(token + 1, ","))
            return token_is(token + 2, "=") && !statement->tokens->order ? count : 0;
    }
    return 0;
}

static bool declare(Outline* self, Store* store, const Token* name, Symbol symbol)
{
    const Statement* statement = symbol.statement;
    const Symbol* earlier = outline_find(self, name->text);
    if (earlier && earlier->kind == SYMBOL_STATE && symbol.kind != SYMBOL_STATE)
        return statement_fail(
            store, statement, name,
            "'%s' is a state. To give its first value, write %s(0) = ...; later " NO_RESETS,
            name->text, name->text);
    if (earlier)
        return statement_fail(store, statement, name, "%s'%s' is given twice, first in equation %u",
                              symbol.kind == SYMBOL_STATE ? "the state " : "", name->text,
                              earlier->statement->number);
    symbol.name = name->text;
    symbol.body = outline_body(statement);
    self->symbols[self->symbol_count++] = symbol;
    return true;
}

static bool declare_state(Outline* self, Store* store, const Statement* statement,
                          const Token* name)
{
    if (is_among(name->text, keys, BASIN_COUNT(keys)) ||
        is_among(name->text, settings, BASIN_COUNT(settings)))
        return statement_fail(store, statement, name, "the plugin already uses the name '%s'",
                              name->text);
    if (name->order > MAX_ORDER)
        return statement_fail(store, statement, name, "the highest order is %d", MAX_ORDER);
    if (self->states + name->order > MAX_STATES)
        return statement_fail(store, statement, name, "there can be at most %d states", MAX_STATES);
    const Symbol symbol = {.kind = SYMBOL_STATE,
                           .statement = statement,
                           .variable = self->states,
                           .order = name->order};
    for (uint32_t k = 0; k < name->order; k++) {
        const char* own =
            k ? store_text(store, "%s_%.*sot", name->text, (int)k, "ddd") : name->text;
        if (!own)
            return false;
        self->names[self->states++] = own;
    }
    return declare(self, store, name, symbol);
}

static bool is_definition(const Statement* statement)
{
    const Token* first = statement->tokens;
    return (first->kind == TOKEN_NAME && !first->order && token_is(first + 1, "=")) ||
           count_parameters(statement);
}

static bool read_state(Outline* self, Store* store, const Statement* statement)
{
    const Token *first = statement->tokens, *equals = find_equals(first);
    if (is_reset(statement))
        return statement_fail(store, statement, first, NO_RESETS);
    if (equals->kind == TOKEN_END)
        return statement_fail(store, statement, equals, "expected =, as in x' = -x");
    if (find_equals(equals + 1)->kind != TOKEN_END)
        return statement_fail(store, statement, find_equals(equals + 1),
                              "there is a second =; part equations with ; or compare with ==");
    if (is_start(statement) || is_definition(statement))
        return true;
    const Token* name = highest_derivative(first, equals);
    name = name ? name : highest_derivative(equals, NULL);
    return name ? declare_state(self, store, statement, name)
                : statement_fail(store, statement, first + (first->kind == TOKEN_NAME),
                                 first->kind == TOKEN_NAME
                                     ? "expected ' after the state's name, as in x' = -x"
                                     : "expected the name of a state, as in x' = -x");
}

static bool read_start(Outline* self, Store* store, const Statement* statement)
{
    const Token *name = statement->tokens, *time = name + 2;
    const Symbol* state = outline_find(self, name->text);
    if (time->text[strspn(time->text, "0.")])
        return statement_fail(store, statement, time, "a value can only be given for the time 0");
    if (!state || state->kind != SYMBOL_STATE)
        return statement_fail(store, statement, name, "'%s' is no state: it has no equation",
                              name->text);
    if (name->order >= state->order)
        return statement_fail(store, statement, name, "that value follows from equation %u",
                              state->statement->number);
    const Statement** start = &self->starts[state->variable + name->order];
    if (*start)
        return statement_fail(store, statement, name, "it is given twice, first in equation %u",
                              (*start)->number);
    *start = statement;
    return true;
}

static bool read_definition(Outline* self, Store* store, const Statement* statement)
{
    const uint32_t parameters = count_parameters(statement);
    if (parameters > MAX_PARAMETERS)
        return statement_fail(store, statement, statement->tokens,
                              "a function has at most %d parameters", MAX_PARAMETERS);
    return declare(self, store, statement->tokens,
                   (Symbol){.kind = parameters ? SYMBOL_FUNCTION : SYMBOL_HELPER,
                            .statement = statement,
                            .order = parameters});
}

static bool add_input(Outline* self, Store* store, Symbol* symbol)
{
    if (self->states + self->inputs + 1 == MAX_VALUES)
        return store_fail(store, symbol->statement ? "equations" : "inputs",
                          "there can be at most %d states, inputs and constants", MAX_VALUES - 1);
    symbol->variable = self->states + self->inputs++;
    self->names[symbol->variable] = symbol->name;
    return true;
}

static bool read_inputs(Outline* self, Store* store, const BasinValue* setting)
{
    /* The equations may have a u of their own, and then there is no input unless one is named. */
    const char* rest = setting->present ? setting->text : outline_find(self, "u") ? "" : "u";
    while (*(rest += strspn(rest, BETWEEN_INPUTS))) {
        const size_t length = strcspn(rest, BETWEEN_INPUTS);
        const char* name = store_text(store, "%.*s", (int)length, rest);
        if (!name)
            return false;
        rest += length;
        const Symbol* earlier = outline_find(self, name);
        if (name_length(name) != length || length > MAX_NAME)
            return store_fail(store, "inputs", "'%.60s' cannot be the name of an input", name);
        if (is_among(name, keys, BASIN_COUNT(keys)))
            return store_fail(store, "inputs", "the plugin already uses the name '%s'", name);
        if (earlier && earlier->kind == SYMBOL_CONSTANT)
            continue;
        if (earlier)
            return store_fail(store, "inputs", "the input '%s' is %s", name,
                              earlier->kind == SYMBOL_STATE   ? "also a state"
                              : earlier->kind == SYMBOL_INPUT ? "given twice"
                                                              : "also defined by an equation");
        Symbol* symbol = &self->symbols[self->symbol_count++];
        *symbol = (Symbol){.name = name, .kind = SYMBOL_INPUT};
        if (!add_input(self, store, symbol))
            return false;
    }
    return true;
}

/* It names only what is built in. */
static bool is_constant(const Outline* self, const Symbol* symbol)
{
    for (const Token* token = symbol->body; token->kind != TOKEN_END && !outline_is_range(token);
         token++)
        if (token->kind == TOKEN_NAME &&
            (outline_find(self, token->text) ||
             !(token_is(token + 1, "(") || token_is(token, "pi") || token_is(token, "e"))))
            return false;
    return symbol->kind == SYMBOL_HELPER;
}

static bool add_constants(Outline* self, Store* store)
{
    for (Symbol* symbol = self->symbols; symbol < self->symbols + self->symbol_count; symbol++) {
        if (symbol->kind != SYMBOL_CONSTANT)
            continue;
        if (is_among(symbol->name, keys, BASIN_COUNT(keys)) || strcmp(symbol->name, "reset") == 0)
            return statement_fail(store, symbol->statement, symbol->statement->tokens,
                                  "the plugin already uses the name '%s'", symbol->name);
        if (!add_input(self, store, symbol))
            return false;
    }
    return true;
}

static bool check_outputs(const Outline* self, Store* store)
{
    for (uint32_t d = 1; d < self->states; d++)
        if (is_among(self->names[d], self->names, d))
            return store_fail(store, "equations",
                              "'%s' is the name of a derivative's output; rename that state",
                              self->names[d]);
    return true;
}

/* As in dx = -x dt + dW, which would otherwise be read as a helper. */
static bool refuse_differentials(const Outline* self, Store* store)
{
    for (uint32_t i = 0; !self->states && i < self->statement_count; i++)
        for (const Token* token = self->statements[i].tokens; token->kind != TOKEN_END; token++)
            if (token_is(token, "dt"))
                return statement_fail(store, &self->statements[i], token,
                                      "write dx/dt on the left. " NO_NOISE_TERMS);
    return true;
}

bool outline_read(Outline* self, Store* store, const char* equations, const BasinValue* inputs)
{
    if (!tokens_read(store, equations, self->statements, &self->statement_count))
        return false;
    const Statement* end = self->statements + self->statement_count;
    for (const Statement* statement = self->statements; statement < end; statement++)
        if (!read_state(self, store, statement))
            return false;
    for (const Statement* statement = self->statements; statement < end; statement++)
        if ((is_start(statement) && !read_start(self, store, statement)) ||
            (is_definition(statement) && !read_definition(self, store, statement)))
            return false;
    for (Symbol* symbol = self->symbols; symbol < self->symbols + self->symbol_count; symbol++)
        if (is_constant(self, symbol))
            symbol->kind = SYMBOL_CONSTANT;
    return refuse_differentials(self, store) && check_outputs(self, store) &&
           read_inputs(self, store, inputs) && add_constants(self, store);
}

/* What a name stands for: a parameter, a state now or earlier, an input, a helper or a function. */
#include "parser.h"

#include <stdio.h>
#include <string.h>

enum { MAX_ARGUMENTS = 64 };

static const FormulaNode* node_of(const Cursor* at, Formula formula)
{
    return &at->parser->formulas->nodes[formula];
}

static uint32_t time_variable(const Cursor* at)
{
    return equations_time(&at->parser->notation->equations);
}

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool is_alike(const char* a, const char* b)
{
    while (*a && lower(*a) == lower(*b))
        a++, b++;
    return *a == *b;
}

/* ---- Definitions ---- */

static bool solve(Cursor* at, Formula* result)
{
    Formulas* formulas = at->parser->formulas;
    Formula sides[2] = {0}, factors[2], rests[2];
    if (!read_expression(at, &sides[0]) || !cursor_expect(at, "=") ||
        !read_expression(at, &sides[1]))
        return false;
    for (int i = 0; i < 2; i++)
        if (!formula_separate(formulas, sides[i], UNKNOWN, &factors[i], &rests[i]))
            return CURSOR_FAIL(at, at->statement->tokens,
                               "solve it for its highest derivative, which may only have a factor");
    const Formula factor = formula_subtract(formulas, factors[0], factors[1]);
    *result = formula_divide(formulas, formula_subtract(formulas, rests[1], rests[0]), factor);
    return factor != FORMULA_ZERO ||
           CURSOR_FAIL(at, at->statement->tokens, "its highest derivative cancels out");
}

bool read_meaning(Parser* parser, const Symbol* symbol, Formula* result)
{
    const ptrdiff_t index = symbol - parser->outline->symbols;
    if (parser->meanings[index].done) {
        *result = parser->meanings[index].formula;
        return true;
    }
    const bool is_state = symbol->kind == SYMBOL_STATE;
    Cursor at = {.parser = parser,
                 .statement = symbol->statement,
                 .token = is_state ? symbol->statement->tokens : symbol->body};
    if (parser->meanings[index].busy && is_state)
        return CURSOR_FAIL(
            &at, at.token,
            "it and another equation each hold the other's highest derivative; solve "
            "them for one each");
    if (parser->meanings[index].busy)
        return CURSOR_FAIL(&at, symbol->body - 1,
                           "expected ' after the state's name, as in x' = -x; without it, '%s' is "
                           "defined by itself",
                           symbol->name);
    const Symbol* outer = parser->solving;
    parser->solving = is_state ? symbol : outer;
    parser->meanings[index].busy = true;
    const bool ok = (is_state ? solve : read_expression)(&at, result) && cursor_expect_end(&at);
    parser->solving = outer;
    parser->meanings[index].busy = false;
    parser->meanings[index].formula = *result;
    parser->meanings[index].done =
        ok && !(node_of(&at, *result)->variables & variable_bit(UNKNOWN));
    return ok;
}

/* ---- Functions ---- */

static bool read_arguments(Cursor* at, Formula* arguments, uint32_t* count)
{
    const bool was_in_bars = at->in_bars;
    at->in_bars = false;
    if (!cursor_expect(at, "("))
        return false;
    do {
        if (*count == MAX_ARGUMENTS)
            return CURSOR_FAIL(at, at->token, "there are more than %d arguments", MAX_ARGUMENTS);
        if (!read_expression(at, &arguments[(*count)++]))
            return false;
    } while (cursor_take(at, ","));
    at->in_bars = was_in_bars;
    return cursor_expect(at, ")");
}

/* One of t alone, such as I(t), may be named without it. */
static bool call_own(Cursor* at, const Token* name, const Symbol* function, Formula* result)
{
    Parser* parser = at->parser;
    Formula arguments[MAX_ARGUMENTS] = {formula_variable(parser->formulas, time_variable(at))};
    uint32_t count = !token_is(at->token, "(") && token_is(function->statement->tokens + 2, "t");
    if (!count && !read_arguments(at, arguments, &count))
        return false;
    if (count != function->order)
        return CURSOR_FAIL(at, name, "%s takes %u argument%s, not %u", function->name,
                           function->order, function->order == 1 ? "" : "s", count);
    bool* busy = &parser->meanings[function - parser->outline->symbols].busy;
    if (*busy)
        return CURSOR_FAIL(at, name,
                           "'%s' is defined by itself. Only differential equations are supported, "
                           "and no maps or recursion",
                           function->name);
    Cursor body = {.parser = parser,
                   .statement = function->statement,
                   .token = function->body,
                   .arguments = arguments};
    *busy = true;
    const bool ok = read_expression(&body, result) && cursor_expect_end(&body);
    *busy = false;
    parser->meanings[function - parser->outline->symbols].done = true;
    return ok;
}

static int find_built_in(const Cursor* at, const char* name, uint32_t count,
                         BasinExprError* mistake)
{
    char text[MAX_NAME + 2 * MAX_ARGUMENTS + 2];
    char* end = stpcpy(text, name);
    for (uint32_t i = 0; i < count; i++) {
        *end++ = i ? ',' : '(';
        *end++ = "abc"[i % MAX_OPERANDS];
    }
    memcpy(end, ")", 2);
    return formulas_function(at->parser->formulas, text, mistake);
}

static bool is_built_in(const Cursor* at, const char* name)
{
    for (uint32_t count = 1; count <= MAX_OPERANDS; count++)
        if (find_built_in(at, name, count, &(BasinExprError){0}) >= 0)
            return true;
    return false;
}

static bool call_built_in(Cursor* at, const Token* name, Formula* result)
{
    Formula arguments[MAX_ARGUMENTS] = {0};
    uint32_t count = 0;
    BasinExprError mistake;
    if (!read_arguments(at, arguments, &count))
        return false;
    const bool folds = count > 2 && (is_alike(name->text, "min") || is_alike(name->text, "max"));
    const int function = find_built_in(at, name->text, folds ? 2 : count, &mistake);
    if (function < 0)
        return CURSOR_FAIL(at, name, "%s", mistake.message);
    Formulas* formulas = at->parser->formulas;
    if (is_alike(name->text, "pow"))
        *result = formula_power(formulas, arguments[0], arguments[1]);
    else
        *result = folds ? arguments[0] : formula_call(formulas, function, arguments);
    for (uint32_t i = 1; folds && i < count; i++)
        *result = formula_call(formulas, function, (Formula[MAX_OPERANDS]){*result, arguments[i]});
    return true;
}

/* ---- Values ---- */

static bool delay(Cursor* at, const Token* name, uint32_t state, Formula lag, Formula* result)
{
    Equations* equations = &at->parser->notation->equations;
    uint32_t k = 0;
    while (k < equations->delays && (equations->delayed[k] != state || equations->lags[k] != lag))
        k++;
    if (k == MAX_DELAYS || time_variable(at) + 1 + k == MAX_VALUES)
        return CURSOR_FAIL(at, name, "there can be at most %d delays, and %d values in all",
                           MAX_DELAYS, MAX_VALUES);
    equations->delays += k == equations->delays;
    equations->delayed[k] = state;
    equations->lags[k] = lag;
    *result = formula_variable(at->parser->formulas, time_variable(at) + 1 + k);
    return true;
}

/* After a value, a bracket with no space before it may hold a time. If not, it is left as a factor.
 */
static bool read_time(Cursor* at, const Token* name, Formula* result)
{
    const Equations* equations = &at->parser->notation->equations;
    const FormulaNode* value = node_of(at, *result);
    const bool is_state = value->operation == VARIABLE && value->index < equations->states;
    const Token* inside = at->token + 1;
    if (!token_is(at->token, "(") || at->token->spaced)
        return true;
    if (is_state && inside->kind == TOKEN_NUMBER && token_is(inside + 1, ")"))
        return CURSOR_FAIL(at, name, "a state's value at one time cannot be read; use a constant");
    if (!token_is(inside, "t") || outline_find(at->parser->outline, "t"))
        return true;
    Formulas* formulas = at->parser->formulas;
    Formula time = FORMULA_ZERO, factor = FORMULA_ZERO, rest = FORMULA_ZERO;
    at->token++;
    if (!read_expression(at, &time) || !cursor_expect(at, ")"))
        return false;
    if (time == formula_variable(formulas, time_variable(at)))
        return true;
    if (!is_state)
        return CURSOR_FAIL(at, name, "only a state can be delayed; for a product, leave a space");
    if (!formula_separate(formulas, time, time_variable(at), &factor, &rest) ||
        factor != FORMULA_ONE ||
        (node_of(at, rest)->variables &
         (equations_state_variables(equations) | variable_bit(UNKNOWN))))
        return CURSOR_FAIL(at, name,
                           "a delay is written x(t - 17), with a number or constants after the t");
    return delay(at, name, value->index, formula_subtract(formulas, FORMULA_ZERO, rest), result);
}

static bool read_symbol(Cursor* at, const Token* name, const Symbol* symbol, Formula* result)
{
    Parser* parser = at->parser;
    if (name->order && symbol->kind != SYMBOL_STATE)
        return CURSOR_FAIL(at, name, "'%s' is no state, so it has no derivative", symbol->name);
    if (symbol->kind == SYMBOL_FUNCTION)
        return call_own(at, name, symbol, result);
    if (name->order > symbol->order)
        return CURSOR_FAIL(at, name, "the equation of '%s' is only of order %u", symbol->name,
                           symbol->order);
    const bool is_slope = name->order && name->order == symbol->order;
    if (is_slope && symbol == parser->solving)
        *result = formula_variable(parser->formulas, UNKNOWN);
    else if (!is_slope && symbol->kind != SYMBOL_HELPER)
        *result = formula_variable(parser->formulas, symbol->variable + name->order);
    else if (!read_meaning(parser, symbol, result))
        return false;
    return read_time(at, name, result);
}

/* ---- Names that are not defined as they are spelt ---- */

static const Symbol* find_alike(const Outline* outline, const char* name)
{
    const Symbol* found = NULL;
    for (const Symbol* symbol = outline->symbols; symbol < outline->symbols + outline->symbol_count;
         symbol++) {
        if (found && is_alike(symbol->name, name))
            return NULL;
        found = is_alike(symbol->name, name) ? symbol : found;
    }
    return found;
}

/* With a state or an input T that no right side names, a t has always stood for it. */
static bool stands_for_capital(const Outline* outline, const Symbol* capital)
{
    if (!capital || capital->kind > SYMBOL_INPUT)
        return false;
    for (const Symbol* symbol = outline->symbols; symbol < outline->symbols + outline->symbol_count;
         symbol++) {
        if (symbol->kind > SYMBOL_INPUT)
            return false;
        for (const Token* token = symbol->body; token && token->kind != TOKEN_END; token++)
            if (token_is(token, capital->name))
                return false;
    }
    return true;
}

static bool is_noise(const char* name)
{
    static const char* const words[] = {"\u03be", "\u03b7", "\u03b6", "xi",    "eta",    "dw",
                                        "dt",     "noise",  "rand",   "randn", "random", "normal"};
    for (uint32_t i = 0; i < BASIN_COUNT(words); i++)
        if (is_alike(name, words[i]))
            return true;
    return false;
}

/* The length of the first of two or more names that it is made of, or 0. */
static size_t first_factor(const Outline* outline, const char* name, int depth)
{
    for (uint32_t i = 0; depth < 4 && i < outline->symbol_count; i++) {
        const size_t length = strlen(outline->symbols[i].name);
        if (strncmp(name, outline->symbols[i].name, length) == 0 &&
            (!name[length] || first_factor(outline, name + length, depth + 1)))
            return length;
    }
    return 0;
}

static bool unknown_name(const Cursor* at, const Token* name)
{
    const Outline* outline = at->parser->outline;
    const int first = (int)first_factor(outline, name->text, 0);
    if (is_noise(name->text))
        return CURSOR_FAIL(at, name, "unknown name '%s'. " NO_NOISE_TERMS, name->text);
    if (is_built_in(at, name->text))
        return CURSOR_FAIL(at, name, "%s needs brackets, as in %s(x)^2", name->text, name->text);
    if (first)
        return CURSOR_FAIL(at, name, "unknown name '%s'; for a product, leave a space: %.*s %s",
                           name->text, first, name->text, name->text + first);
    return CURSOR_FAIL(at, name, "unknown name '%s'; give it a value, as in %s = 1", name->text,
                       name->text);
}

static bool read_undefined(Cursor* at, const Token* name, Formula* result)
{
    Formulas* formulas = at->parser->formulas;
    const Outline* outline = at->parser->outline;
    const Symbol* alike = find_alike(outline, name->text);
    if (token_is(name, "t") && !stands_for_capital(outline, alike)) {
        *result = formula_variable(formulas, time_variable(at));
    } else if (token_is(name, "e") && (!alike || token_is(at->token, "^"))) {
        *result = formula_number(formulas, M_E);
    } else if (token_is(name, "pi") || (!alike && !name->order && is_alike(name->text, "pi"))) {
        *result = formula_number(formulas, M_PI);
    } else if (alike) {
        char message[2 * MAX_NAME + 32];
        snprintf(message, sizeof message, "'%s' is taken for '%s'", name->text, alike->name);
        return cursor_warn(at, name, message) && read_symbol(at, name, alike, result);
    } else if (token_is(at->token, "(") && !at->token->spaced && !name->order &&
               !is_noise(name->text)) {
        return call_built_in(at, name, result); /* for the host's message */
    } else {
        return unknown_name(at, name);
    }
    return true;
}

bool read_name(Cursor* at, Formula* result)
{
    const Token* name = at->token++;
    const Token* parameter = at->statement->tokens + 2;
    for (uint32_t i = 0; at->arguments && !token_is(parameter - 1, ")"); i++, parameter += 2)
        if (token_is(name, parameter->text)) {
            *result = at->arguments[i];
            return true;
        }
    const Symbol* symbol = outline_find(at->parser->outline, name->text);
    if (!(symbol && symbol->kind == SYMBOL_FUNCTION) && !name->order && token_is(at->token, "(") &&
        is_built_in(at, name->text))
        return call_built_in(at, name, result);
    return symbol ? read_symbol(at, name, symbol, result) : read_undefined(at, name, result);
}

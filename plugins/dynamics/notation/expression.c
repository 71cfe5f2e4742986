/* The grammar, by recursive descent. It is that of patches, but a product needs no star. */
#include "parser.h"

#include <string.h>

enum {
    MAX_NESTING = 200,
    MAX_WORK = 400000, /* values read, with functions written out */
};

bool cursor_take(Cursor* at, const char* sign)
{
    const bool found = at->token->kind == TOKEN_SIGN && token_is(at->token, sign);
    at->token += found;
    return found;
}

static bool unexpected(const Cursor* at, const char* wanted)
{
    const Token* token = at->token;
    if (token->kind == TOKEN_END)
        return CURSOR_FAIL(at, token, "expected %s, but the expression ends", wanted);
    const char* advice = "";
    if (token_is(token, ",") && token[1].kind == TOKEN_NUMBER)
        advice = "; write decimals with a point, as in 0.5";
    else if (token->kind == TOKEN_NUMBER)
        advice = "; write a number without separators, and a product of two with *";
    else if (token_is(token, "'"))
        advice = "; only a state has a derivative";
    else if (outline_is_range(token))
        advice = "; only a constant can have a range";
    else if (token->text[0] & 0x80)
        advice = "; write it in plain ASCII";
    return CURSOR_FAIL(at, token, "expected %s, but found '%.60s'%s", wanted, token->text, advice);
}

bool cursor_expect(Cursor* at, const char* sign)
{
    const char wanted[] = {'\'', sign[0], '\'', '\0'};
    return cursor_take(at, sign) || unexpected(at, wanted);
}

bool cursor_expect_end(Cursor* at)
{
    return at->token->kind == TOKEN_END || unexpected(at, "an operator");
}

bool cursor_warn(const Cursor* at, const Token* token, const char* message)
{
    Notation* notation = at->parser->notation;
    BasinError located;
    statement_fail(&(Store){.error = &located}, at->statement, token, "%s", message);
    for (uint32_t i = 0; i < notation->warning_count; i++)
        if (strcmp(notation->warnings[i], located.message) == 0)
            return true;
    if (notation->warning_count == MAX_NOTATION_WARNINGS)
        return true;
    const char* text = store_text(at->parser->store, "%s", located.message);
    notation->warnings[notation->warning_count++] = text;
    return text != NULL;
}

/* The host reads it, which minds no locale. */
static bool read_number(Cursor* at, Formula* result)
{
    const BasinExprApi* expr = at->parser->formulas->expr;
    BasinExprError mistake;
    BasinExpr* number = expr->compile(at->token->text, NULL, 0, &mistake);
    if (!number)
        return CURSOR_FAIL(at, at->token, "%s", mistake.message);
    *result = formula_number(at->parser->formulas, expr->evaluate(number, NULL));
    expr->destroy(number);
    at->token++;
    return true;
}

static bool read_enclosed(Cursor* at, const char* closing, Formula* result)
{
    const bool was_in_bars = at->in_bars;
    at->in_bars = closing[0] == '|';
    const bool ok = read_expression(at, result) && cursor_expect(at, closing);
    if (ok && closing[0] == '|')
        *result = formula_apply(at->parser->formulas, "abs(a)", *result, FORMULA_ZERO);
    at->in_bars = was_in_bars;
    return ok;
}

static bool read_atom(Cursor* at, Formula* result)
{
    if (cursor_take(at, "("))
        return read_enclosed(at, ")", result);
    if (cursor_take(at, "["))
        return read_enclosed(at, "]", result);
    if (cursor_take(at, "|"))
        return read_enclosed(at, "|", result);
    if (at->token->kind == TOKEN_NAME)
        return read_name(at, result);
    return at->token->kind == TOKEN_NUMBER ? read_number(at, result)
                                           : unexpected(at, "a number or a name");
}

/* Whether a factor follows without a star. Two numbers in a row are more likely 1 000. */
static bool follows_factor(const Cursor* at)
{
    const Token* token = at->token;
    if (token->kind == TOKEN_NUMBER)
        return token[-1].kind != TOKEN_NUMBER && (token->spaced || token->text[0] != '.');
    if (token->kind == TOKEN_NAME)
        return !outline_is_range(token);
    return token_is(token, "(") || token_is(token, "[") || (token_is(token, "|") && !at->in_bars);
}

static bool read_unary(Cursor* at, Formula* result);

/* -2^2 is -4, 2^-1 is a half, and 2^3^2 is 512. */
static bool read_power(Cursor* at, Formula* result)
{
    const Token* base = at->token;
    Formula exponent = FORMULA_ONE;
    if (!read_atom(at, result))
        return false;
    if (!cursor_take(at, "^"))
        return true;
    if (!read_unary(at, &exponent))
        return false;
    *result = formula_power(at->parser->formulas, *result, exponent);
    return !token_is(base, "e") || !follows_factor(at) || token_is(at->token - 1, ")") ||
           (at->token->spaced && at->token[-1].kind != TOKEN_NUMBER) ||
           cursor_warn(at, at->token,
                       "this factor is not part of the exponent; use brackets to be sure");
}

static bool read_unary(Cursor* at, Formula* result)
{
    Parser* parser = at->parser;
    if (++parser->work > MAX_WORK)
        return CURSOR_FAIL(at, at->token, "the functions call each other too often");
    if (++parser->nesting > MAX_NESTING)
        return CURSOR_FAIL(at, at->token,
                           "the expression is nested too deeply (the limit is %d levels)",
                           MAX_NESTING);
    const bool negative = cursor_take(at, "-");
    const bool ok =
        negative || cursor_take(at, "+") ? read_unary(at, result) : read_power(at, result);
    if (ok && negative)
        *result = formula_subtract(parser->formulas, FORMULA_ZERO, *result);
    parser->nesting--;
    return ok;
}

static bool read_product(Cursor* at, Formula* result)
{
    Formulas* formulas = at->parser->formulas;
    if (!read_unary(at, result))
        return false;
    for (bool divided = false;;) {
        const Token* token = at->token;
        const bool bare = follows_factor(at);
        if (!bare && !cursor_take(at, "*") && !cursor_take(at, "/") && !cursor_take(at, "%"))
            return true;
        if (bare && divided && (!token->spaced || token_is(token, "pi")) &&
            !cursor_warn(
                at, token,
                "this factor multiplies, as 1/2x is read as (1/2)*x; use brackets to be sure"))
            return false;
        Formula factor = FORMULA_ONE;
        if (!read_unary(at, &factor))
            return false;
        divided = token_is(token, "/");
        *result = divided                ? formula_divide(formulas, *result, factor)
                  : token_is(token, "%") ? formula_apply(formulas, "a%b", *result, factor)
                                         : formula_multiply(formulas, *result, factor);
    }
}

static bool read_sum(Cursor* at, Formula* result)
{
    if (!read_product(at, result))
        return false;
    for (;;) {
        const bool negative = cursor_take(at, "-");
        Formula term = FORMULA_ZERO;
        if (!negative && !cursor_take(at, "+"))
            return true;
        if (!read_product(at, &term))
            return false;
        *result = (negative ? formula_subtract : formula_add)(at->parser->formulas, *result, term);
    }
}

/* As a function of a and b, or NULL. */
static const char* take_comparison(Cursor* at)
{
    static const char* const comparisons[][2] = {{"<", "a<b"},   {"<=", "a<=b"}, {">", "a>b"},
                                                 {">=", "a>=b"}, {"==", "a==b"}, {"!=", "a!=b"}};
    for (uint32_t i = 0; i < BASIN_COUNT(comparisons); i++)
        if (cursor_take(at, comparisons[i][0]))
            return comparisons[i][1];
    return NULL;
}

bool read_expression(Cursor* at, Formula* result)
{
    if (!read_sum(at, result))
        return false;
    const char* comparison = take_comparison(at);
    Formula other = FORMULA_ZERO;
    if (!comparison)
        return true;
    if (!read_sum(at, &other))
        return false;
    *result = formula_apply(at->parser->formulas, comparison, *result, other);
    return !take_comparison(at) ||
           CURSOR_FAIL(at, at->token - 1, "comparisons do not chain; write (a < b) * (b < c)");
}

/* Text to program, by recursive descent. */
#include "expr/operate.h"

#include "util/hint.h"
#include "util/text.h"
#include "util/typeset.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_NESTING = 200,
    MAX_NAME = 1200,
    MAX_FUNCTION_NAME = 160,
};

#define USE_A_POINT "; write decimals with a point, as in 0.5"

typedef struct Parser {
    const char *text, *at;
    const Names* names; /* NULL takes any name for a variable */
    uint32_t nesting;
    BasinExpr* expr;
    BasinExprError* error;
} Parser;

static const struct {
    const char* name;
    Op op;
} functions[] = {
    {"sin", OP_SIN},     {"cos", OP_COS},     {"tan", OP_TAN},   {"tanh", OP_TANH},
    {"exp", OP_EXP},     {"log", OP_LOG},     {"sqrt", OP_SQRT}, {"abs", OP_ABS},
    {"floor", OP_FLOOR}, {"min", OP_MIN},     {"max", OP_MAX},   {"clamp", OP_CLAMP},
    {"ceil", OP_CEIL},   {"round", OP_ROUND}, {"sign", OP_SIGN}, {"heaviside", OP_HEAVISIDE},
    {"asin", OP_ASIN},   {"acos", OP_ACOS},   {"atan", OP_ATAN}, {"atan2", OP_ATAN2},
    {"sinh", OP_SINH},   {"cosh", OP_COSH},   {"ln", OP_LOG},    {"log10", OP_LOG10},
    {"pow", OP_POWER},   {"if", OP_IF},
};

/* What other programs and books call them. */
static const char* const synonyms[][2] = {
    {"sine", "sin"},       {"cosine", "cos"},  {"tg", "tan"},        {"arcsin", "asin"},
    {"arccos", "acos"},    {"arctan", "atan"}, {"arctan2", "atan2"}, {"sgn", "sign"},
    {"heav", "heaviside"}, {"fabs", "abs"},    {"power", "pow"},     {"lg", "log10"},
    {"clip", "clamp"},     {"where", "if"},
};

typedef enum Level {
    COMPARISON,
    SUM,
    PRODUCT,
    UNARY,
} Level;

static const struct {
    const char* sign;
    Level level;
    Op op;
} operators[] = {
    {"<=", COMPARISON, OP_LESS_EQUAL},
    {">=", COMPARISON, OP_GREATER_EQUAL},
    {"==", COMPARISON, OP_EQUAL},
    {"!=", COMPARISON, OP_UNEQUAL},
    {"<", COMPARISON, OP_LESS},
    {">", COMPARISON, OP_GREATER},
    {"+", SUM, OP_ADD},
    {"-", SUM, OP_SUBTRACT},
    {"*", PRODUCT, OP_MULTIPLY},
    {"/", PRODUCT, OP_DIVIDE},
    {"%", PRODUCT, OP_MODULO},
};

__attribute__((format(printf, 3, 4))) static bool reject(Parser* p, const char* where,
                                                         const char* format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(p->error->message, sizeof p->error->message, format, args);
    va_end(args);
    p->error->offset = (size_t)(where - p->text);
    return false;
}

static char peek(Parser* p)
{
    p->at += strspn(p->at, " \t\r\n");
    return *p->at;
}

static bool take(Parser* p, const char* sign)
{
    if (!peek(p) || strncmp(p->at, sign, strlen(sign)) != 0)
        return false;
    p->at += strlen(sign);
    return true;
}

static bool unexpected(Parser* p, const char* wanted)
{
    const char c = peek(p);
    if (!c)
        return reject(p, p->at, "expected %s, but the expression ends", wanted);
    const char* advice = "";
    const bool after_digit = p->at > p->text && text_is_digit(p->at[-1]);
    if (c == ',' && text_is_digit(p->at[1]))
        advice = USE_A_POINT;
    else if (c && strchr("_'.", c) && after_digit && text_is_digit(p->at[1]))
        advice = "; write numbers without separators, as in 1000.5";
    else if (c == '.' || c == '~')
        advice = "; YAML's .inf, .nan and ~ are no numbers here";
    else if (c == ';')
        advice = "; part values with commas, and write decimals with a point";
    else if (c == '=')
        advice = "; compare with ==";
    else if (c & 0x80)
        advice = "; write it in plain ASCII";
    else if (c == '(' || text_name_length(p->at))
        advice = "; write products with *";
    const size_t name = text_name_length(p->at);
    const int length = (int)(name ? name : text_character_length(p->at));
    return reject(p, p->at, "expected %s, but found '%.*s'%s", wanted, length, p->at, advice);
}

static bool too_deep(Parser* p)
{
    return reject(p, p->at, "the expression is nested too deeply (the limit is %d levels)",
                  MAX_NESTING);
}

static bool emit(Parser* p, Instruction instruction)
{
    return program_append(p->expr, instruction) || too_deep(p);
}

static bool parse(Parser* p, Level level);

static bool parse_arguments(Parser* p, const char* name, const char* start, Op op)
{
    const bool folds = op == OP_MIN || op == OP_MAX; /* these take any number from two up */
    uint32_t count = 0;
    bool decimal_comma = false;
    do {
        if (!parse(p, COMPARISON))
            return false;
        decimal_comma |= text_is_decimal_comma(p->text, p->at);
        if (++count > 2 && folds && !emit(p, (Instruction){.op = op}))
            return false;
        if (count == 2 && op >= OP_CLAMP &&
            !emit(p, (Instruction){.op = op == OP_IF ? OP_THEN : OP_MAX}))
            return false;
    } while (take(p, ","));
    if (!take(p, ")"))
        return unexpected(p, "')'");
    if (folds ? count < 2 : count != op_operands(op))
        return reject(p, start, "%s takes %u argument%s, not %u%s", name, op_operands(op),
                      op_operands(op) == 1 ? "" : "s", count,
                      decimal_comma && count > op_operands(op) ? USE_A_POINT : "");
    return emit(p, (Instruction){.op = op == OP_CLAMP ? OP_MIN : op == OP_IF ? OP_ELSE : op});
}

static bool has_letters_swapped(const char* name, const char* right)
{
    size_t i = 0;
    while (name[i] && name[i] == right[i])
        i++;
    return name[i] && right[i] && name[i] == right[i + 1] && name[i + 1] == right[i] &&
           text_equal(name + i + 2, right + i + 2);
}

/* The nearest name is no hint here: sech is one letter from sec, and another function. */
static bool unknown_function(Parser* p, const char* name, const char* start)
{
    const char* meant = NULL;
    Hint all = hint_for("");
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        if (text_alike(name, synonyms[i][0]))
            meant = synonyms[i][1];
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        hint_offer(&all, functions[i].name);
        if (has_letters_swapped(name, functions[i].name))
            meant = functions[i].name;
    }
    return meant ? reject(p, start, "unknown function '%s'; did you mean '%s'?", name, meant)
                 : reject(p, start, "unknown function '%s' (choose from %s)", name, all.choices);
}

static bool parse_call(Parser* p, const char* start, int length)
{
    char name[MAX_FUNCTION_NAME];
    snprintf(name, sizeof name, "%.*s", length, start);
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
        if (text_alike(name, functions[i].name))
            return parse_arguments(p, functions[i].name, start, functions[i].op);
    return unknown_function(p, name, start);
}

static bool is_truth(const char* name)
{
    static const char* const words[] = {"yes", "no", "true", "false", "on", "off"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (text_alike(name, words[i]))
            return true;
    return false;
}

/* `names` are in the order in which they were declared. */
static bool unknown_among(Parser* p, const char* name, const char* start, const char** names)
{
    /* If the part before the dot is right, the choices are that node's outputs. */
    const size_t owner = strcspn(name, ".");
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < p->names->count; i++)
        if (strncmp(names[i], name, owner) == 0 && names[i][owner] == '.')
            hint_offer(&hint, names[i]);
    if (hint.choices[0])
        return reject(p, start, "unknown output '%s' (choose from %s)", name, hint.choices);
    for (uint32_t i = 0; i < p->names->count; i++)
        hint_offer(&hint, names[i]);
    hint_offer(&hint, "pi");
    return reject(p, start, "unknown name '%s'%s", name,
                  is_truth(name)       ? "; write 1 for yes and 0 for no"
                  : hint.distance == 0 ? "; several differ from it only in letter case"
                                       : hint_text(&hint));
}

static bool unknown_name(Parser* p, const char* name, const char* start)
{
    Arena arena = {0};
    const char** names = ARENA_NEW(&arena, const char*, p->names->count);
    for (uint32_t i = 0; names && i < p->names->count; i++)
        names[p->names->list[i].index] = p->names->list[i].text;
    (void)(names ? unknown_among(p, name, start, names) : reject(p, start, "out of memory"));
    arena_free(&arena);
    return false;
}

/* Not inlined, so that its room is not taken at each level of the recursion. */
__attribute__((noinline)) static bool parse_variable(Parser* p, const char* start, int length)
{
    char name[MAX_NAME];
    snprintf(name, sizeof name, "%.*s", length, start);
    if (!p->names)
        return emit(p, (Instruction){.op = OP_VARIABLE});
    const Name* found = (text_equal(name, "pi") ? names_find : names_match)(p->names, name);
    if (found)
        return emit(p, (Instruction){.op = OP_VARIABLE, .variable = found->index});
    if (text_alike(name, "pi"))
        return emit(p, (Instruction){.op = OP_NUMBER, .number = M_PI});
    if (text_equal(name, "e"))
        return emit(p, (Instruction){.op = OP_NUMBER, .number = M_E});
    return unknown_name(p, name, start);
}

static bool parse_name(Parser* p)
{
    const char* start = p->at;
    p->at += text_name_length(p->at);
    if (*p->at == '.')
        p->at += 1 + text_name_length(p->at + 1);
    while (*p->at == '.' && text_name_length(p->at + 1)) /* a node within a patch that is a node */
        p->at += 1 + text_name_length(p->at + 1);
    const int length = (int)(p->at - start);
    return take(p, "(") ? parse_call(p, start, length) : parse_variable(p, start, length);
}

static bool parse_atom(Parser* p)
{
    if (take(p, "("))
        return parse(p, COMPARISON) && (take(p, ")") || unexpected(p, "')'"));
    if (text_name_length(p->at))
        return parse_name(p);
    double number = 0;
    const size_t length = text_read_number(p->at, &number);
    if (!length)
        return unexpected(p, "a number or a name");
    p->at += length;
    return emit(p, (Instruction){.op = OP_NUMBER, .number = number});
}

/* -2^2 is -4, 2^-1 is a half, and 2^3^2 is 512. */
static bool parse_unary(Parser* p)
{
    if (++p->nesting > MAX_NESTING)
        return too_deep(p);
    bool ok = false;
    if (take(p, "-"))
        ok = parse_unary(p) && emit(p, (Instruction){.op = OP_NEGATE});
    else if (take(p, "+"))
        ok = parse_unary(p);
    else
        ok = parse_atom(p) && (!(take(p, "^") || take(p, "**")) ||
                               (parse_unary(p) && emit(p, (Instruction){.op = OP_POWER})));
    p->nesting--;
    return ok;
}

static bool take_operator(Parser* p, Level level, Op* op)
{
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
        if (operators[i].level == level && take(p, operators[i].sign)) {
            *op = operators[i].op;
            return true;
        }
    return false;
}

static bool parse(Parser* p, Level level)
{
    if (level == UNARY)
        return parse_unary(p);
    if (!parse(p, level + 1))
        return false;
    Op op = OP_ADD;
    for (bool first = true; take_operator(p, level, &op); first = false) {
        if (level == COMPARISON && !first)
            return reject(p, p->at - 1, "comparisons do not chain; write (a < b) * (b < c)");
        if (!parse(p, level + 1) || !emit(p, (Instruction){.op = op}))
            return false;
    }
    return true;
}

static BasinExpr* compile_plain(const char* text, const Names* names, BasinExprError* error)
{
    /* No character gives more than one instruction. */
    BasinExpr* expr = program_new(strlen(text) + 1);
    Parser p = {.text = text, .at = text, .names = names, .expr = expr, .error = error};
    if (!expr) {
        reject(&p, text, "out of memory");
        return NULL;
    }
    if (parse(&p, COMPARISON) && (!peek(&p) || unexpected(&p, "an operator")))
        return expr;
    free(expr);
    return NULL;
}

BasinExpr* expr_compile_over(const char* text, const Names* names, BasinExprError* error)
{
    Arena arena = {0};
    const char* plain = typeset_plain(&arena, text);
    BasinExpr* expr = plain ? compile_plain(plain, names, error) : NULL;
    if (!plain)
        *error = (BasinExprError){"out of memory", 0};
    else if (!expr)
        error->offset = typeset_offset(text, error->offset);
    arena_free(&arena);
    return expr;
}

BasinExpr* expr_compile(const char* text, const char* const* names, uint32_t name_count,
                        BasinExprError* error)
{
    Arena arena = {0};
    Names index;
    if (!names_reserve(&index, &arena, name_count)) {
        *error = (BasinExprError){"out of memory", 0};
        return NULL;
    }
    for (uint32_t i = 0; i < name_count; i++)
        names_add(&index, names[i], NULL);
    names_sort(&index);
    BasinExpr* expr = expr_compile_over(text, &index, error);
    arena_free(&arena);
    return expr;
}

bool expr_check(const char* text, BasinExprError* error)
{
    BasinExpr* expr = expr_compile_over(text, NULL, error);
    const bool ok = expr != NULL;
    expr_destroy(expr);
    return ok;
}

void expr_destroy(BasinExpr* expr)
{
    free(expr);
}

bool expr_constant(const char* text, double* value, BasinExprError* error)
{
    BasinExpr* expr = expr_compile_over(text, &(Names){0}, error);
    if (!expr)
        return false;
    *value = expr_evaluate(expr, NULL);
    expr_destroy(expr);
    if (!isfinite(*value))
        *error = (BasinExprError){"the value is not finite", 0};
    return isfinite(*value);
}

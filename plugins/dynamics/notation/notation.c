#include "parser.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

static bool read_number(Cursor* at, double* number)
{
    const Token* first = at->token;
    Formula formula = FORMULA_ZERO;
    if (!read_expression(at, &formula))
        return false;
    const FormulaNode* node = &at->parser->formulas->nodes[formula];
    *number = node->number;
    if (node->operation != NUMBER)
        return CURSOR_FAIL(at, first, "expected a number");
    return fabs(*number) <= (double)FLT_MAX || CURSOR_FAIL(at, first, "the value is not finite");
}

static bool read_constant(Parser* parser, const Symbol* symbol)
{
    Parameter* parameter =
        &parser->notation->parameters[symbol->variable - parser->outline->states];
    Cursor at = {.parser = parser, .statement = symbol->statement, .token = symbol->body};
    parameter->constant = true;
    if (!read_number(&at, &parameter->value))
        return false;
    const Token* range = at.token;
    parameter->ranged = outline_is_range(range);
    if (!parameter->ranged)
        return cursor_expect_end(&at);
    at.token += 2;
    if (!read_number(&at, &parameter->low) || !cursor_expect(&at, ",") ||
        !read_number(&at, &parameter->high) || !cursor_expect(&at, "]") || !cursor_expect_end(&at))
        return false;
    if (parameter->low >= parameter->high)
        return CURSOR_FAIL(&at, range, "a range needs two numbers, the lower one first");
    return (parameter->value >= parameter->low && parameter->value <= parameter->high) ||
           CURSOR_FAIL(&at, symbol->body, "the value lies outside its own range");
}

static bool read_state(Parser* parser, const Symbol* symbol)
{
    Formula* slopes = parser->notation->equations.slopes + symbol->variable;
    for (uint32_t k = 1; k < symbol->order; k++)
        slopes[k - 1] = formula_variable(parser->formulas, symbol->variable + k);
    return read_meaning(parser, symbol, &slopes[symbol->order - 1]);
}

/* What nothing uses must be right all the same. */
static bool read_unused(Parser* parser, const Symbol* symbol)
{
    const Equations before = parser->notation->equations;
    Formula arguments[MAX_PARAMETERS], result = FORMULA_ZERO;
    for (int i = 0; i < MAX_PARAMETERS; i++)
        arguments[i] = formula_variable(parser->formulas, equations_time(&before));
    Cursor at = {.parser = parser,
                 .statement = symbol->statement,
                 .token = symbol->body,
                 .arguments = arguments};
    const bool ok = symbol->kind == SYMBOL_HELPER
                        ? read_meaning(parser, symbol, &result)
                        : parser->meanings[symbol - parser->outline->symbols].done ||
                              (read_expression(&at, &result) && cursor_expect_end(&at));
    parser->notation->equations.delays = before.delays;
    return ok;
}

static bool read_starts(Parser* parser)
{
    Notation* self = parser->notation;
    const Equations* equations = &self->equations;
    const Variables inputs = variables_below(equations->inputs) << equations->states;
    Formula starts[MAX_STATES] = {0};
    for (uint32_t d = 0; d < equations->states; d++) {
        const Statement* statement = parser->outline->starts[d];
        if (!statement)
            continue;
        Cursor at = {.parser = parser, .statement = statement, .token = outline_body(statement)};
        if (!read_expression(&at, &starts[d]) || !cursor_expect_end(&at))
            return false;
        if (parser->formulas->nodes[starts[d]].variables & ~inputs)
            return CURSOR_FAIL(&at, outline_body(statement),
                               "a first value can only depend on constants and inputs");
        self->has_start = true;
    }
    return program_compile(&self->start, parser->store, parser->formulas, equations_time(equations),
                           starts, equations->states);
}

static bool is_mentioned(const Outline* outline, const Symbol* symbol)
{
    for (uint32_t i = 0; i < outline->statement_count; i++)
        for (const Token* token = outline->statements[i].tokens; token->kind != TOKEN_END; token++)
            if (token != symbol->statement->tokens && token_is(token, symbol->name))
                return true;
    return false;
}

/* Many programs take x0 for the first value of x. */
static bool warn_if_meant_as_start(Parser* parser, const Symbol* symbol)
{
    for (uint32_t d = 0; d < parser->outline->states; d++) {
        const char* state = parser->outline->names[d];
        const size_t length = strlen(state);
        if (strncmp(symbol->name, state, length) != 0 ||
            strcmp(symbol->name + length + (symbol->name[length] == '_'), "0") != 0 ||
            is_mentioned(parser->outline, symbol))
            continue;
        char message[2 * MAX_NAME + 64];
        snprintf(message, sizeof message, "nothing uses this; to start there, write %s(0) = ...",
                 state);
        const Cursor at = {.parser = parser, .statement = symbol->statement};
        return cursor_warn(&at, symbol->statement->tokens, message);
    }
    return true;
}

static bool read_symbols(Parser* parser)
{
    const Outline* outline = parser->outline;
    const Symbol* end = outline->symbols + outline->symbol_count;
    for (const Symbol* symbol = outline->symbols; symbol < end; symbol++)
        if ((symbol->kind == SYMBOL_STATE && !read_state(parser, symbol)) ||
            (symbol->kind == SYMBOL_CONSTANT &&
             !(read_constant(parser, symbol) && warn_if_meant_as_start(parser, symbol))))
            return false;
    if (!read_starts(parser))
        return false;
    for (const Symbol* symbol = outline->symbols; symbol < end; symbol++)
        if (symbol->kind >= SYMBOL_HELPER && !read_unused(parser, symbol))
            return false;
    return outline->states ||
           store_fail(parser->store, "equations", "there is no equation, such as x' = u - x");
}

bool notation_read(Notation* self, Store* store, Formulas* formulas, const char* equations,
                   const BasinValue* inputs)
{
    Outline* outline = store_new(store, 1, sizeof *outline);
    Parser* parser = store_new(store, 1, sizeof *parser);
    if (!outline || !parser || !outline_read(outline, store, equations, inputs))
        return false;
    self->equations =
        (Equations){.formulas = formulas, .states = outline->states, .inputs = outline->inputs};
    memcpy((void*)self->equations.names, (const void*)outline->names, sizeof outline->names);
    parser->store = store;
    parser->outline = outline;
    parser->notation = self;
    parser->formulas = formulas;
    return read_symbols(parser) && equations_compile(&self->equations, store);
}

/* Typographic signs may keep the outline from being read yet, so this goes by the tokens alone. */
static bool defines(const Statement* statements, uint32_t count, const char* name, bool as_constant)
{
    for (const Statement* statement = statements; statement < statements + count; statement++)
        for (const Token* token = statement->tokens; token->kind != TOKEN_END; token++) {
            const bool first = token == statement->tokens;
            if (strcmp(token->text, name) == 0 &&
                (as_constant ? first && !token->order && token_is(token + 1, "=")
                             : first || token->order))
                return true;
        }
    return false;
}

bool notation_names_input(const char* equations, const BasinValue* inputs, const char* name)
{
    if (!strstr(equations, name) && !strstr(inputs->text, name) && strcmp(name, "u") != 0)
        return false; /* as for most settings, about each of which the host asks */
    Store store = {.error = &(BasinError){.setting = NULL}};
    Statement* statements = store_new(&store, MAX_STATEMENTS, sizeof *statements);
    uint32_t count = 0;
    bool named = false;
    if (statements && tokens_read(&store, equations, statements, &count))
        named =
            defines(statements, count, name, true) ||
            (!inputs->present && strcmp(name, "u") == 0 && !defines(statements, count, "u", false));
    if (statements && tokens_read(&store, inputs->text, statements, &count))
        for (uint32_t i = 0; i < count; i++)
            for (const Token* token = statements[i].tokens; token->kind != TOKEN_END; token++)
                named |= token_is(token, name);
    store_free(&store);
    return named;
}

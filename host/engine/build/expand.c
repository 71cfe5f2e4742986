#include "engine/build/expand.h"

#include "util/text.h"

#define MAX_ADDED 4e6 /* operations, by all aliases of a build together */

BasinExpr* expand_form(const char* form, ExprMeaning a, ExprMeaning b, Place place, Error* error)
{
    BasinExprError mistake;
    BasinExpr* plain = expr_compile(form, (const char* const[]){"a", "b"}, 2, &mistake);
    BasinExpr* expr = plain ? expr_substitute(plain, (const ExprMeaning[]){a, b}, &mistake) : NULL;
    expr_destroy(plain);
    if (!expr)
        error_set(error, place, "%s", mistake.message);
    return expr;
}

static BasinExpr* expand_number(double number, Error* error)
{
    return expand_form(text_of_number(number).text, (ExprMeaning){0}, (ExprMeaning){0}, (Place){0},
                       error);
}

/* As patch_control_snap(), of `a`. An open end is one that no port can carry. */
static const char* form_of_control(Arena* arena, const PatchControl* control)
{
    const NumberText min = text_of_number(fmax(control->min, -1e300));
    const NumberText max = text_of_number(fmin(control->max, 1e300));
    const char* kept = arena_format(arena, "clamp(a, %s, %s)", min.text, max.text);
    if (!kept || !control->steps)
        return kept;
    const uint32_t last = control->steps - 1;
    const NumberText ratio = text_of_number(control->logarithmic ? control->max / control->min : 1);
    const NumberText width = text_of_number(control->max - control->min);
    return control->logarithmic
               ? arena_format(arena, "%s * %s^(round(%u * log(%s / %s) / log(%s)) / %u)", min.text,
                              ratio.text, last, kept, min.text, ratio.text, last)
               : arena_format(arena, "%s + round(%u * (%s - %s) / %s) * %s / %u", min.text, last,
                              kept, min.text, width.text, width.text, last);
}

/* A number outside the range is a mistake, as it is with --set. */
static BasinExpr* keep_to_control(Build* build, const Alias* alias, const BasinExpr* expr,
                                  Error* error)
{
    const PatchControl* control = alias->control;
    if (expr_reference_count(expr)) {
        const char* form = form_of_control(&build->arena, control);
        return form || FAIL_MEMORY(error)
                   ? expand_form(form, (ExprMeaning){.expr = expr}, (ExprMeaning){0},
                                 alias->value->place, error)
                   : NULL;
    }
    const double number = expr_evaluate(expr, NULL);
    if (isfinite(number) && number >= control->min && number <= control->max)
        return expand_number(patch_control_snap(control, number), error);
    error_set(error, alias->value->place, "%s must lie between %g and %g, not %g", control->name,
              control->min, control->max, number);
    return NULL;
}

static BasinExpr* expand_value(Build* build, const Alias* alias, Error* error)
{
    BasinExpr* expr = expand(build, alias->scope, alias->value, error);
    if (!expr || !alias->control)
        return expr;
    BasinExpr* kept = keep_to_control(build, alias, expr, error);
    expr_destroy(expr);
    return kept;
}

static bool expand_alias(Build* build, Alias* alias, Error* error)
{
    if (alias->expr)
        return true;
    if (alias->sum) {
        const ExprMeaning sum = {.variable = alias->sum->first_variable};
        alias->expr = expand_form("a", sum, sum, (Place){0}, error);
    } else if (!alias->value) {
        alias->expr = expand_number(alias->number, error);
    } else if (alias->busy) {
        error_set(error, alias->value->place,
                  "'%s' is defined by itself; a feedback loop needs a node, such as a delay",
                  alias->name);
    } else if (build->chain == SCOPE_MAX_CHAIN) {
        error_set(error, alias->value->place, "at most %d names may each be defined by the next",
                  SCOPE_MAX_CHAIN);
    } else {
        alias->busy = true;
        build->chain++;
        alias->expr = expand_value(build, alias, error);
        build->chain--;
        alias->busy = false;
    }
    return alias->expr != NULL;
}

static bool expand_references(Build* build, const Scope* scope, const BasinExpr* expr, Error* error)
{
    for (uint32_t i = 0; i < expr_reference_count(expr); i++) {
        const uint32_t name = expr_reference(expr, i);
        Alias* alias = scope->aliases_by_name[name];
        if (!alias)
            continue;
        if (!expand_alias(build, alias, error))
            return false;
        scope->meanings[name].expr = alias->expr;
        build->added += expr_length(alias->expr);
    }
    return build->added <= MAX_ADDED ||
           FAIL_AT(error, (Place){.origin = scope->patch->origin},
                   "with their names written out, the expressions have more than %.0f operations",
                   MAX_ADDED);
}

BasinExpr* expand(Build* build, const Scope* scope, const Tree* value, Error* error)
{
    if (!value->text[0]) {
        error_set(error, value->key_place, "'%s' needs a number or an expression", value->key);
        return NULL;
    }
    BasinExprError mistake;
    BasinExpr *written = expr_compile_over(value->text, &scope->names, &mistake), *expr = NULL;
    if (written && !expand_references(build, scope, written, error)) {
        expr_destroy(written);
        return NULL;
    }
    if (written)
        expr = expr_substitute(written, scope->meanings, &mistake);
    if (!expr)
        error_set(error, tree_place_at(value, mistake.offset), "%s", mistake.message);
    expr_destroy(written);
    return expr;
}

bool expand_aliases(Build* build, Error* error)
{
    for (const Scope* scope = build->scopes; scope; scope = scope->next)
        for (uint32_t i = 0; i < scope->alias_count; i++)
            if (!expand_alias(build, &scope->aliases[i], error))
                return false;
    return true;
}

void expand_forget(const Build* build)
{
    for (const Scope* scope = build->scopes; scope; scope = scope->next)
        for (uint32_t i = 0; i < scope->alias_count; i++)
            expr_destroy(scope->aliases[i].expr);
}

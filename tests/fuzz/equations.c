/* The equations of `dynamics` are refused with a message; or their terms add up to their slopes. */
#include "fuzz.h"

#include "dynamics/notation/notation.h"
#include "dynamics/terms.h"
#include "expr/expr.h"

/* Where sums cancel, or a factor does, rounding may grow without bound. So the terms are held only
   to the slope's own change over a tiny step, and a point that is not smooth says nothing. */
static void compare_at(const Equations* equations, const Terms* terms, const Program* nonlinear,
                       const double* values)
{
    static double each[MAX_TERMS];
    const uint32_t n = equations->states, known = n + equations->delays;
    double slopes[MAX_STATES], beside[MAX_STATES], moved[MAX_VALUES],
        others[MAX_VARIABLES + MAX_STATES], sources[MAX_VARIABLES];
    for (uint32_t j = 0; j < MAX_VALUES; j++)
        moved[j] = values[j] * (1 + 1e-7 * (j + 1));
    if (!equations_slope(equations, values, slopes) || !equations_slope(equations, moved, beside) ||
        !program_run(&terms->signals, values, others))
        return;
    memcpy(sources, values, n * sizeof(double));
    memcpy(sources + n, values + equations_time(equations) + 1, equations->delays * sizeof(double));
    memcpy(sources + known, others, (terms->sources - known) * sizeof(double));
    if (!program_run(nonlinear, sources, each))
        return;
    for (uint32_t d = 0; d < n; d++) {
        double sum = others[terms->sources - known + d], size = 1 + fabs(sum);
        for (uint32_t j = 0; j < known; j++)
            sum += terms->linear[d][j] * sources[j], size += fabs(terms->linear[d][j]);
        for (uint32_t k = 0; k < terms->count; k++)
            if (terms->nonlinear[k].state == d)
                sum += each[k], size += fabs(each[k]);
        PROMISE(!(fabs(sum - slopes[d]) > 1e-6 * size + fabs(beside[d] - slopes[d])));
    }
}

static bool is_tame(const Formulas* formulas)
{
    for (uint32_t i = 1; i < formulas->count; i++)
        if (formulas->nodes[i].operation == NUMBER &&
            !(fabs(log10(fabs(formulas->nodes[i].number))) < 4))
            return false;
    return true;
}

static void take_apart(Store* store, const Equations* equations)
{
    Terms* terms = store_new(store, 1, sizeof *terms);
    Formula list[MAX_VARIABLES];
    Program nonlinear;
    PROMISE(terms);
    if (!terms_find(terms, store, equations, 0) || terms->count > MAX_VARIABLES ||
        !is_tame(equations->formulas))
        return;
    for (uint32_t k = 0; k < terms->count; k++)
        list[k] = terms->nonlinear[k].formula;
    if (!program_compile(&nonlinear, store, equations->formulas, terms->sources, list,
                         terms->count))
        return;
    double values[MAX_VALUES];
    for (uint32_t j = 0; j < MAX_VALUES; j++)
        values[j] = 0.3 + fmod(sqrt(j + 2.1), 1);
    compare_at(equations, terms, &nonlinear, values);
}

bool fuzz_equations(const uint8_t* bytes, size_t size)
{
    char* text = strndup((const char*)bytes, size);
    BasinError error = {""};
    Store store = {.error = &error};
    Formulas* formulas = store_new(&store, 1, sizeof *formulas);
    Notation* notation = store_new(&store, 1, sizeof *notation);
    PROMISE(text && formulas && notation);
    formulas_init(formulas, &expr_api);
    const BasinValue inputs = {.text = ""};
    const bool ok = notation_read(notation, &store, formulas, text, &inputs);
    PROMISE(ok || (error.message[0] && error.setting));
    const Equations* equations = &notation->equations;
    if (ok && equations->inputs)
        PROMISE(
            notation_names_input(text, &inputs, equations->names[equations_time(equations) - 1]));
    if (ok)
        take_apart(&store, equations);
    formulas_free(formulas);
    store_free(&store);
    free(text);
    return ok;
}

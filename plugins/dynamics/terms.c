#include "terms.h"

enum { MAX_FACTORS = 16, MAX_DEPTH = 600, MAX_SUMMANDS = 32, MAX_WORK = 200000 };

typedef struct Factor {
    Formula formula; /* it depends on a state, and is no product */
    int power;
} Factor;

typedef struct Product {
    double number;
    Formula gain; /* what depends on no state */
    uint32_t count;
    Factor factors[MAX_FACTORS];
} Product;

/* While it works, formulas still have the equations' own variables. */
typedef struct Splitter {
    Terms* terms;
    Formulas* formulas;
    Variables states;
    uint32_t state; /* whose slope is being split */
    uint32_t work;  /* once this is spent, what is left stays whole */
    Formula forcing[MAX_STATES];
    Formula signals[MAX_VARIABLES + MAX_STATES];
    uint32_t signal_count;
    bool overflowed;
} Splitter;

static const FormulaNode* node_of(const Splitter* self, Formula formula)
{
    return &self->formulas->nodes[formula];
}

static void add_factor(Splitter* self, Product* product, Formula formula, int power)
{
    uint32_t i = 0;
    while (i < product->count && product->factors[i].formula != formula)
        i++;
    if (i == MAX_FACTORS) {
        Factor* last = &product->factors[MAX_FACTORS - 1];
        const Formula whole = formula_power(self->formulas, last->formula,
                                            formula_number(self->formulas, last->power));
        *last = (Factor){
            (power > 0 ? formula_multiply : formula_divide)(self->formulas, whole, formula), 1};
        return;
    }
    if (i == product->count)
        product->factors[product->count++] = (Factor){formula, 0};
    product->factors[i].power += power;
    if (!product->factors[i].power)
        product->factors[i] = product->factors[--product->count];
}

/* `power` is 1 or -1. */
static void multiply_by(Splitter* self, Product* product, Formula formula, int power, int depth)
{
    const FormulaNode node = *node_of(self, formula);
    if (node.operation == NUMBER) {
        product->number *= power > 0 ? node.number : 1 / node.number;
    } else if ((node.operation == MULTIPLY || node.operation == DIVIDE) && depth < MAX_DEPTH &&
               self->work++ < MAX_WORK) {
        multiply_by(self, product, node.operands[0], power, depth + 1);
        multiply_by(self, product, node.operands[1], node.operation == DIVIDE ? -power : power,
                    depth + 1);
    } else if (node.variables & self->states) {
        add_factor(self, product, formula, power);
    } else {
        product->gain =
            (power > 0 ? formula_multiply : formula_divide)(self->formulas, product->gain, formula);
    }
}

static Formula formula_of(const Splitter* self, const Product* product)
{
    Formulas* formulas = self->formulas;
    Formula above = FORMULA_ONE, below = FORMULA_ONE;
    for (const Factor* factor = product->factors; factor < product->factors + product->count;
         factor++) {
        Formula* side = factor->power > 0 ? &above : &below;
        const Formula power =
            formula_number(formulas, factor->power > 0 ? factor->power : -factor->power);
        *side = formula_multiply(formulas, *side, formula_power(formulas, factor->formula, power));
    }
    const Formula whole =
        formula_multiply(formulas, product->gain, formula_divide(formulas, above, below));
    return formula_multiply(formulas, formula_number(formulas, product->number), whole);
}

/* How many sources a term of these variables reads, roughly. */
static int size_of(const Splitter* self, Variables variables)
{
    return __builtin_popcountll(variables & self->states) + ((variables & ~self->states) != 0);
}

static bool summands_are_smaller(const Splitter* self, Formula sum, Variables others, int* budget,
                                 int whole)
{
    const FormulaNode* node = node_of(self, sum);
    if (size_of(self, others | node->variables) < whole)
        return true;
    return node->operation == ADD && --*budget > 0 &&
           summands_are_smaller(self, node->operands[0], others, budget, whole) &&
           summands_are_smaller(self, node->operands[1], others, budget, whole);
}

/* The index of a factor that is a sum worth multiplying out, or -1. One of the states alone, such
   as x - y, is not: neurons can hold it as one value. */
static int sum_to_expand(const Splitter* self, const Product* product)
{
    for (uint32_t i = 0; i < product->count; i++) {
        const Formula sum = product->factors[i].formula;
        if (product->factors[i].power != 1 || node_of(self, sum)->operation != ADD)
            continue;
        Variables others = node_of(self, product->gain)->variables;
        for (uint32_t k = 0; k < product->count; k++)
            others |= k == i ? 0 : node_of(self, product->factors[k].formula)->variables;
        if (!others)
            return (int)i;
        const int whole = size_of(self, others | node_of(self, sum)->variables);
        if (!formula_is_affine(self->formulas, sum, self->states) &&
            (product->count == 1 ||
             summands_are_smaller(self, sum, others, &(int){MAX_SUMMANDS}, whole)))
            return (int)i;
    }
    return -1;
}

static uint32_t source_of(const Equations* equations, uint32_t variable)
{
    return variable < equations->states ? variable : variable - equations->inputs - 1;
}

static void keep(Splitter* self, const Product* product)
{
    Terms* terms = self->terms;
    const FormulaNode* first = node_of(self, product->factors->formula);
    if (!product->count) {
        self->forcing[self->state] =
            formula_add(self->formulas, self->forcing[self->state], formula_of(self, product));
    } else if (product->count == 1 && product->gain == FORMULA_ONE &&
               product->factors->power == 1 && first->operation == VARIABLE) {
        terms->linear[self->state][source_of(terms->equations, first->index)] += product->number;
    } else if (terms->count < MAX_TERMS) {
        terms->nonlinear[terms->count++] = (Term){self->state, formula_of(self, product)};
    } else {
        self->overflowed = true;
    }
}

/* The slope of log x is that of x over x. Each term is divided on its own, so that an x cancels. */
static void split(Splitter* self, Product product, bool undivided, int depth)
{
    const int index =
        depth < MAX_DEPTH && self->work++ < MAX_WORK ? sum_to_expand(self, &product) : -1;
    if (index < 0 && undivided) {
        const Formula place = formula_variable(self->formulas, self->state);
        multiply_by(self, &product, formula_apply(self->formulas, "exp(a)", place, FORMULA_ZERO),
                    -1, 0);
        split(self, product, false, depth);
    } else if (index < 0) {
        keep(self, &product);
    } else {
        const FormulaNode sum = *node_of(self, product.factors[index].formula);
        product.factors[index] = product.factors[--product.count];
        for (int i = 0; i < 2; i++) {
            Product part = product;
            multiply_by(self, &part, sum.operands[i], 1, 0);
            split(self, part, undivided, depth + 1);
        }
    }
}

static int to_source(void* data, Formulas* formulas, Formula formula)
{
    Splitter* self = data;
    const Equations* equations = self->terms->equations;
    const FormulaNode* node = &formulas->nodes[formula];
    if (!node->variables)
        return formula;
    if (node->variables & self->states)
        return node->operation == VARIABLE
                   ? formula_variable(formulas, source_of(equations, node->index))
                   : -1;
    const uint32_t first = equations->states + equations->delays;
    uint32_t i = 0;
    while (i < self->signal_count && self->signals[i] != formula)
        i++;
    self->overflowed |= first + i == MAX_VARIABLES;
    if (self->overflowed)
        return FORMULA_ONE;
    self->signals[i] = formula;
    self->signal_count += i == self->signal_count;
    return formula_variable(formulas, first + i);
}

bool terms_find(Terms* self, Store* store, const Equations* equations, Variables logarithms)
{
    Formulas* formulas = equations->formulas;
    const uint32_t n = equations->states, width = equations_width(equations);
    Splitter splitter = {
        .terms = self, .formulas = formulas, .states = equations_state_variables(equations)};
    self->equations = equations;
    self->logarithms = logarithms;
    Formula values[MAX_VARIABLES];
    for (uint32_t j = 0; j < width; j++) {
        values[j] = formula_variable(formulas, j);
        if (logarithms & variable_bit(j))
            values[j] = formula_apply(formulas, "exp(a)", values[j], FORMULA_ZERO);
    }
    for (uint32_t d = 0; d < n; d++) {
        Product slope = {.number = 1, .gain = FORMULA_ONE};
        splitter.state = d;
        multiply_by(&splitter, &slope, formula_substitute(formulas, equations->slopes[d], values),
                    1, 0);
        split(&splitter, slope, logarithms & variable_bit(d), 0);
    }
    for (Term* term = self->nonlinear; term < self->nonlinear + self->count; term++)
        term->formula = formula_rewrite(formulas, term->formula, to_source, &splitter);
    if (splitter.overflowed)
        return store_fail(store, "equations",
                          "the equations have too many nonlinear terms: the limit is %d, with %d "
                          "states and functions of the inputs in them",
                          MAX_TERMS, MAX_VARIABLES);
    self->sources = n + equations->delays + splitter.signal_count;
    for (uint32_t d = 0; d < n; d++)
        splitter.signals[splitter.signal_count + d] = splitter.forcing[d];
    return program_compile(&self->signals, store, formulas, width, splitter.signals,
                           splitter.signal_count + n);
}

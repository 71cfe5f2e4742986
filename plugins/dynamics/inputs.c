#include "inputs.h"

#define ROUNDING 1e-6  /* an input arrives in single precision */
#define OVERSHOOT 0.06 /* of a range that was only likely; the neurons cover that much more */

/* Every way from the variable to a slope meets the states only in sums. */
static bool only_adds(const Equations* equations, uint32_t variable)
{
    const Formulas* formulas = equations->formulas;
    const Variables states = equations_state_variables(equations), bit = variable_bit(variable);
    bool reached[MAX_FORMULAS] = {false};
    for (uint32_t d = 0; d < equations->states; d++)
        formula_reach(formulas, equations->slopes[d], reached);
    for (uint32_t k = 0; k < equations->delays; k++)
        if (formulas->nodes[equations->lags[k]].variables & bit)
            return false;
    for (uint32_t i = 0; i < formulas->count; i++) {
        const FormulaNode* node = &formulas->nodes[i];
        if (!reached[i] || !(node->variables & bit) || !(node->variables & states) ||
            node->operation == ADD)
            continue;
        const bool first_scales = node->operation == MULTIPLY &&
                                  !(formulas->nodes[node->operands[0]].variables & (states | bit));
        const bool second_scales = node->operation != CALL &&
                                   !(formulas->nodes[node->operands[1]].variables & (states | bit));
        if (!first_scales && !second_scales)
            return false;
    }
    return true;
}

static void include(InputRange* range, double low, double high)
{
    range->low = fmin(range->low, low);
    range->high = fmax(range->high, high);
}

static double nearest(const InputRange* range, double value)
{
    return fmin(range->high, fmax(range->low, value));
}

/* An input of the setting `inputs` that only adds is always covered over the usual span. That costs
   no neurons, and the node can then carry on through an edit of what feeds it. */
static InputRange range_of(const Parameter* parameter, BasinDrive drive, InputRange usual,
                           bool adds)
{
    const bool known = drive.kind == BASIN_DRIVE_BOUNDED || drive.kind == BASIN_DRIVE_LIKELY;
    const bool still = drive.kind == BASIN_DRIVE_NONE || (known && drive.low == drive.high);
    const double own = parameter->constant ? parameter->value : nearest(&usual, 0);
    const double value = still && known ? drive.low : own;
    const bool has_range = parameter->ranged || usual.stated;
    const bool open = !parameter->constant && (adds || drive.playable);
    InputRange range = usual;
    if (still && !open && !(drive.playable && has_range))
        range = (InputRange){.low = value, .high = value, .fixed = drive.playable};
    else if (parameter->ranged)
        range = (InputRange){.low = parameter->low, .high = parameter->high, .stated = true};
    else if (still || (!known && !usual.stated))
        include(&range, value, value);
    else if (!usual.stated && (open || (!parameter->constant && drive.kind == BASIN_DRIVE_LIKELY)))
        include(&range, drive.low, drive.high);
    else if (!usual.stated)
        range = (InputRange){.low = drive.low, .high = drive.high};
    range.rest = nearest(&range, still && parameter->constant ? value : own);
    range.slack = ROUNDING * fmax(fabs(range.low), fabs(range.high)) +
                  (range.stated ? 0 : OVERSHOOT * (range.high - range.low));
    range.constant = parameter->constant;
    range.adds = adds;
    return range;
}

bool inputs_find_ranges(InputRange* ranges, InputRange* usual, Store* store,
                        const Notation* notation, const BasinConfig* config, const BasinValue* span)
{
    *usual = (InputRange){.low = -1, .high = 1};
    if (span->present && (span->count != 2 || span->list[0] >= span->list[1]))
        return store_fail(store, "span", "span needs two numbers, the lower one first");
    if (span->present)
        *usual = (InputRange){.low = span->list[0], .high = span->list[1], .stated = true};
    usual->rest = nearest(usual, 0);

    const Equations* equations = &notation->equations;
    for (uint32_t i = 0; i < equations->inputs; i++) {
        const uint32_t variable = equations->states + i;
        const bool used = equations->used & variable_bit(variable);
        const Parameter* parameter = &notation->parameters[i];
        ranges[i] = used || parameter->constant
                        ? range_of(parameter, basin_drive(config, equations->names[variable]),
                                   *usual, only_adds(equations, variable))
                        : (InputRange){.rest = usual->rest};
        if (!used) /* though a first value may depend on it */
            ranges[i].low = ranges[i].high = ranges[i].rest;
    }
    return true;
}

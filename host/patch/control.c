/* A patch's controls: how they are written, which values they take, and their presets. */
#include "patch/fields.h"

#include "util/hint.h"
#include "util/text.h"

#include <math.h>

enum { MAX_STEPS = 1 << 20, MAX_INDEX = 4095 };

PatchControl patch_plain_control(const char* name)
{
    return (PatchControl){.name = name,
                          .about = "",
                          .unit = "",
                          .min = -HUGE_VAL,
                          .max = HUGE_VAL,
                          .glide_s = PATCH_GLIDE_S,
                          .cc = -1,
                          .index = -1};
}

bool patch_control_put(PatchControl* control, const Tree* value, Error* error)
{
    double number = 0;
    if (!patch_number(value, control->name, &number, error))
        return false;
    /* What is typed at the prompt has no place, and no build follows that could warn. */
    if (!value->place.origin && patch_find_ambiguous_comma(value, error))
        return false;
    if (number < control->min || number > control->max)
        return FAIL_AT(error, value->place, "%s must lie between %g and %g, not %g", control->name,
                       control->min, control->max, number);
    control->value = patch_control_snap(control, number);
    return true;
}

void patch_control_span(const PatchControl* control, double* low, double* high)
{
    const double value = control->value;
    *low = isfinite(control->min) ? control->min : fmin(0, 2 * value);
    *high = isfinite(control->max) ? control->max : value > 1 ? 2 * value : fmax(1, *low + 1);
}

/* Whole numbers come out exactly, as the steps of a switch or a count have to. */
static double step_value(const PatchControl* control, double step)
{
    const double last = control->steps - 1;
    const double value = control->logarithmic
                             ? control->min * pow(control->max / control->min, step / last)
                             : ((last - step) * control->min + step * control->max) / last;
    const bool whole = fabs(value - round(value)) < 1e-12 * fabs(value);
    return fmin(control->max, fmax(control->min, whole ? round(value) : value));
}

double patch_control_at(const PatchControl* control, double share)
{
    double low = 0, high = 0;
    patch_control_span(control, &low, &high);
    if (control->steps)
        return step_value(control, round(share * (control->steps - 1)));
    return control->logarithmic && share < 1 ? low * pow(high / low, share)
                                             : (1 - share) * low + share * high;
}

double patch_control_snap(const PatchControl* control, double value)
{
    const double min = control->min, max = control->max;
    value = fmin(fmax(value, min), max);
    if (!control->steps)
        return value;
    return patch_control_at(control, control->logarithmic ? log(value / min) / log(max / min)
                                                          : (value - min) / (max - min));
}

static bool read_scale(PatchControl* control, const Tree* item, Error* error)
{
    const Tree* scale = tree_match(item, "scale");
    if (!scale || text_alike(scale->text, "linear"))
        return true;
    if (!text_alike(scale->text, "log"))
        return FAIL_AT(error, scale->place, "scale is 'linear' or 'log', not '%s'", scale->text);
    control->logarithmic = true;
    return (control->min > 0 && control->min < control->max &&
            isfinite(control->max / control->min)) ||
           FAIL_AT(error, scale->place, "a log scale needs a min above 0, and a max above that");
}

static bool read_labels(PatchControl* control, const Tree* labels, Error* error)
{
    bool ok = labels->kind == TREE_LIST && labels->count >= 2;
    for (const Tree* label = labels->first; ok && label; label = label->next)
        ok = label->kind == TREE_TEXT;
    if (!ok || (control->steps && control->steps != labels->count))
        return FAIL_AT(error, labels->place, "labels is a list with a text for each step");
    control->labels = labels;
    control->steps = labels->count;
    return true;
}

/* Without a range, the steps count from 0. A glide would pass the values between them. */
static bool read_steps(PatchControl* control, const Tree* item, Error* error)
{
    int steps = 0;
    const Tree* labels = tree_match(item, "labels");
    if (!fields_read_whole(item, "steps", 2, MAX_STEPS, &steps, error))
        return false;
    control->steps = (uint32_t)steps;
    if (labels && !read_labels(control, labels, error))
        return false;
    if (!control->steps)
        return true;
    control->glide_s = 0;
    if (isinf(control->min) && isinf(control->max)) {
        control->min = 0;
        control->max = control->steps - 1;
    }
    return (control->min < control->max &&
            isfinite(control->steps * (control->max - control->min))) ||
           FAIL_AT(error, item->place, "the steps of '%s' need a min, and a max above it",
                   item->key);
}

static bool read_knob(PatchControl* control, const Tree* item, Error* error)
{
    int parameter = -1;
    if (!fields_read_whole(item, "cc", 0, 127, &control->cc, error) ||
        !fields_read_whole(item, "nrpn", 0, MIDI_PARAMETERS - 2, &parameter, error))
        return false;
    if (parameter >= 0 && control->cc >= 0)
        return FAIL_AT(error, item->place, "'%s' can follow a cc or an nrpn, not both", item->key);
    control->cc = parameter < 0 ? control->cc : CC_NRPN + parameter;
    return true;
}

bool patch_read_control(Patch* patch, const Tree* item, Error* error)
{
    PatchControl* control = &patch->controls[patch->control_count++];
    *control = patch_plain_control(item->key);
    if (item->kind != TREE_MAP)
        return patch_control_put(control, item, error);

    static const char* const keys[] = {"value",  "min",   "max",   "cc",    "glide",
                                       "unit",   "about", "scale", "steps", "label",
                                       "labels", "index", "nrpn",  NULL};
    if (!fields_check_keys(item, keys, error) ||
        !fields_read_number(item, "min", &control->min, error) ||
        !fields_read_number(item, "max", &control->max, error) ||
        !read_knob(control, item, error) ||
        !fields_read_whole(item, "index", 0, MAX_INDEX, &control->index, error) ||
        !read_steps(control, item, error) || !read_scale(control, item, error) ||
        !fields_read_number(item, "glide", &control->glide_s, error) ||
        !fields_read_text(item, "unit", &control->unit, error) ||
        !fields_read_text(item, "label", &control->label, error) ||
        !fields_read_text(item, "about", &control->about, error))
        return false;
    if (control->min > control->max)
        return FAIL_AT(error, item->place, "the min of '%s' is above its max", item->key);
    if (control->glide_s < 0 || control->glide_s > PATCH_MAX_GLIDE_S)
        return FAIL_AT(error, tree_match(item, "glide")->place, "glide takes 0 to %g seconds",
                       PATCH_MAX_GLIDE_S);
    const Tree* value = tree_match(item, "value");
    if (!value)
        return FAIL_AT(error, item->key_place, "the control '%s' needs a 'value'", item->key);
    return patch_control_put(control, value, error);
}

/* ---- Presets ---- */

static bool put_preset(Patch* patch, const Tree* preset, bool for_good, Error* error)
{
    const Tree* controls = tree_match(patch->root, "controls");
    for (const Tree* value = preset->first; value; value = value->next) {
        const Name* found = controls ? names_match(&controls->keys, value->key) : NULL;
        if (!found) {
            Hint hint = hint_for(value->key);
            for (uint32_t i = 0; i < patch->control_count; i++)
                hint_offer(&hint, patch->controls[i].name);
            return FAIL_AT(error, value->key_place, "unknown control '%s'%s", value->key,
                           hint_text(&hint));
        }
        PatchControl trial = patch->controls[found->index];
        if (!patch_control_put(for_good ? &patch->controls[found->index] : &trial, value, error))
            return false;
    }
    return true;
}

bool patch_check_preset(Patch* patch, const Tree* preset, Error* error)
{
    return preset->kind == TREE_MAP
               ? put_preset(patch, preset, false, error)
               : FAIL_AT(error, preset->place,
                         "the preset '%s' must give values to controls, as in {depth: 2}",
                         preset->key);
}

const Tree* patch_find_preset(const Patch* patch, const char* name, Place place, Error* error)
{
    const Tree* preset = tree_match(patch->presets, name);
    if (preset)
        return preset;
    Hint hint = hint_for(name);
    for (preset = patch->presets->first; preset; preset = preset->next)
        hint_offer(&hint, preset->key);
    error_set(error, place, "unknown preset '%s'%s", name,
              patch->presets->count ? hint_text(&hint) : "; this patch has none");
    return NULL;
}

double patch_preset_value(const Patch* patch, const Tree* preset, uint32_t control)
{
    const Tree* controls = tree_match(patch->root, "controls");
    PatchControl trial = patch->controls[control];
    for (const Tree* value = preset->first; value; value = value->next)
        if (names_match(&controls->keys, value->key)->index == control)
            (void)patch_control_put(&trial, value, &(Error){""}); /* it was checked when read */
    return trial.value;
}

bool patch_set_preset(Patch* patch, const char* name, Place place, Error* error)
{
    const Tree* preset = patch_find_preset(patch, name, place, error);
    return preset && put_preset(patch, preset, true, error);
}

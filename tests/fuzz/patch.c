/* A patch is refused with a message; or it is written and spliced without loss, and if it can be
 * built, gives the same finite samples at any block size. */
#include "fuzz.h"
#include "rig.h"

#include "patch/write.h"
#include "util/text.h"

#include <math.h>

static bool same_text(const char* a, const char* b)
{
    return text_equal(a ? a : "", b ? b : "");
}

static void compare_controls(const PatchControl* a, const PatchControl* b)
{
    PROMISE(same_text(a->name, b->name) && same_text(a->about, b->about));
    PROMISE(same_text(a->unit, b->unit) && a->cc == b->cc && a->glide_s == b->glide_s);
    PROMISE(a->value == b->value && a->min == b->min && a->max == b->max);
}

static void compare_values(const Tree* a, const Tree* b)
{
    for (; a && b; a = a->next, b = b->next) {
        PROMISE(a->kind == b->kind && same_text(a->key, b->key) && same_text(a->text, b->text));
        compare_values(a->first, b->first);
    }
    PROMISE(!a && !b);
}

/* Field by field: comparing written texts would miss what the writer leaves out. */
static void reads_back(const Patch* a, const char* text)
{
    Error error;
    Patch* b = patch_parse(RIG_ORIGIN, text, strlen(text), &error);
    if (!b)
        fprintf(stderr, "%s\n%s\n", text, error.message);
    PROMISE(b && same_text(a->about, b->about) && same_text(a->uri, b->uri));
    PROMISE(a->input_count == b->input_count && a->control_count == b->control_count);
    PROMISE(a->node_count == b->node_count && a->output_count == b->output_count);
    for (uint32_t i = 0; i < a->input_count; i++)
        PROMISE(same_text(a->inputs[i], b->inputs[i]));
    for (uint32_t i = 0; i < a->control_count; i++)
        compare_controls(&a->controls[i], &b->controls[i]);
    for (uint32_t i = 0; i < a->node_count; i++) {
        PROMISE(same_text(a->nodes[i].name, b->nodes[i].name));
        PROMISE(same_text(a->nodes[i].plugin->text, b->nodes[i].plugin->text));
        compare_values(a->nodes[i].values, b->nodes[i].values);
    }
    for (uint32_t i = 0; i < a->output_count; i++) {
        PROMISE(same_text(a->outputs[i].name, b->outputs[i].name));
        PROMISE(same_text(a->outputs[i].value->text, b->outputs[i].value->text));
        PROMISE(a->outputs[i].cv == b->outputs[i].cv);
    }
    patch_free(b);
}

static void write_out(const Patch* patch)
{
    char *written = patch_write(patch), *spliced = patch_splice(patch);
    PROMISE(written);
    reads_back(patch, written);
    if (spliced)
        reads_back(patch, spliced);
    free(written);
    free(spliced);
}

/* As playing it would: controls move, learn and forget, and nodes are set. */
static void change(Patch* patch)
{
    Error error;
    for (uint32_t i = 0; i < patch->control_count; i++) {
        PatchControl* control = &patch->controls[i];
        control->value = fmin(fmax(control->value / 3 + 0.1, control->min), control->max);
        control->cc = control->cc < 0 ? 7 : i % 2 ? 8 : -1;
    }
    for (uint32_t i = 0; i < patch->node_count; i++) {
        const char* assignment =
            arena_format(&patch->arena, "%s.in=min(t, 1)", patch->nodes[i].name);
        PROMISE(assignment && patch_set(patch, assignment, &error));
    }
}

static bool play(const Patch* patch)
{
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (!rig_has_plugin(patch->nodes[i].plugin->text))
            return false;
    const EngineOptions options = {.rate_hz = RIG_RATE_HZ};
    Error error = {""};
    Engine* whole = engine_new(patch, &options, &error);
    if (!whole) {
        PROMISE(error.message[0]);
        return false;
    }
    Engine* cut = engine_new(patch, &options, &error);
    PROMISE(cut);
    float *a = rig_play(whole, RIG_FRAMES), *b = rig_play(cut, 5);
    const size_t size = sizeof(float) * RIG_FRAMES * engine_info(whole)->output_count;
    PROMISE(memcmp((const void*)a, (const void*)b, size) == 0);
    free(a);
    free(b);
    engine_free(whole);
    engine_free(cut);
    return true;
}

/* No plugin takes more than text or a list of it, so no more is ever saved. */
static bool is_flat(const Patch* patch)
{
    bool flat = true;
    for (uint32_t i = 0; i < patch->node_count; i++)
        for (const Tree* value = patch->nodes[i].values; value; value = value->next) {
            flat &= value->kind != TREE_MAP;
            for (const Tree* item = value->first; item; item = item->next)
                flat &= item->kind == TREE_TEXT;
        }
    return flat;
}

bool fuzz_patch(const uint8_t* bytes, size_t size)
{
    Error error = {""};
    Patch* patch = patch_parse(RIG_ORIGIN, (const char*)bytes, size, &error);
    if (!patch) {
        PROMISE(strstr(error.message, RIG_ORIGIN));
        return false;
    }
    const bool played = play(patch);
    PROMISE(!played || is_flat(patch));
    if (is_flat(patch)) {
        write_out(patch);
        change(patch);
        write_out(patch);
    }
    patch_free(patch);
    return played;
}

#include "session/save.h"

#include "engine/build/spelling.h"
#include "patch/encoding.h"
#include "patch/write.h"
#include "util/atomic_file.h"
#include "util/byte_writer.h"
#include "util/text.h"

#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A bare plugin becomes a patch: its controls get declared, and its first output named. */
static bool dress(Patch* patch, const Engine* engine, Error* error)
{
    const EngineInfo* info = engine_info(engine);
    const char* port = engine_node(engine, 0)->ports->outputs[0].name;
    Tree* value = ARENA_NEW(&patch->arena, Tree, 1);
    patch->controls = ARENA_NEW(&patch->arena, PatchControl, info->control_count);
    patch->outputs = ARENA_NEW(&patch->arena, PatchOutput, 1);
    if (!value || !patch->controls || !patch->outputs)
        return FAIL_MEMORY(error);
    value->text = arena_format(&patch->arena, "%s.%s", patch->nodes[0].name, port);
    patch->outputs[patch->output_count++] = (PatchOutput){port, value, false};
    for (; patch->control_count < info->control_count; patch->control_count++) {
        const PatchControl* control = &info->controls[patch->control_count];
        patch->controls[patch->control_count] = *control;
        if (!patch_node_put(patch, patch->nodes,
                            &(Tree){.key = control->name, .text = control->name}, error))
            return false;
    }
    return value->text || FAIL_MEMORY(error);
}

static bool unite_for_included(Patch* patch, PatchNode* node, Error* error)
{
    static const BasinSetting keys[] = {{.name = "voices"}, {.name = "preset"}};
    const Patch* inner = node->included;
    const uint32_t count = inner->input_count + inner->control_count;
    BasinPort* ports = ARENA_NEW(&patch->arena, BasinPort, count);
    for (uint32_t i = 0; ports && i < count; i++)
        ports[i].name = i < inner->input_count ? inner->inputs[i]
                                               : inner->controls[i - inner->input_count].name;
    return (ports || FAIL_MEMORY(error)) &&
           spelling_unite(&patch->arena, node,
                          &(BasinPlugin){.settings = keys, .setting_count = BASIN_COUNT(keys)},
                          &(BasinPorts){.inputs = ports, .input_count = count}, SPELLING_FIRST,
                          error);
}

/* What was set as Cutoff goes where the file says cutoff, and not beside it. */
static bool unite_spellings(Patch* patch, const Engine* engine, Error* error)
{
    for (PatchNode* node = patch->nodes; node < patch->nodes + patch->node_count; node++) {
        const EngineNode* built = engine_find_node(engine, node->name);
        if (node->included
                ? !unite_for_included(patch, node, error)
                : !spelling_unite(&patch->arena, node, built->plugin, built->ports,
                                  patch->bare ? SPELLING_DECLARED : SPELLING_FIRST, error))
            return false;
    }
    return true;
}

static bool find_folder(const char* path, char folder[PATH_MAX])
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    return realpath(dirname(copy), folder) != NULL;
}

static bool is_relative(const PatchNode* node)
{
    const char* name = node->plugin->text;
    return name[0] != '/' &&
           (node->included ? node->by_path
                           : node->kind == NODE_PLUGIN && text_ends_with(name, ".so"));
}

/* The path of a plugin or a patch counts from the patch's folder, so in another it must be given in
   full. */
static bool anchor_plugins(Patch* patch, const char* path, Error* error)
{
    char from[PATH_MAX], to[PATH_MAX];
    if (!find_folder(patch->bare ? "." : patch->origin, from) || !find_folder(path, to) ||
        text_equal(from, to))
        return true;
    for (PatchNode* node = patch->nodes; node < patch->nodes + patch->node_count; node++)
        if (is_relative(node) && !patch_move_plugin(patch, node, from, node->plugin->text, error))
            return false;
    return true;
}

static bool includes(const Patch* patch, const char* path)
{
    for (const PatchNode* node = patch->nodes; node < patch->nodes + patch->node_count; node++)
        if (node->included &&
            (same_file(node->included->origin, path) || includes(node->included, path)))
            return true;
    return false;
}

static bool may_replace(const Patch* patch, const char* path, Error* error)
{
    struct stat status;
    if (includes(patch, path))
        return FAIL(error, "'%s' is a part of this patch; save under another name", path);
    if (stat(path, &status) != 0 || (S_ISREG(status.st_mode) && !status.st_size))
        return true;
    if (!patch->bare && same_file(path, patch->origin))
        return patch_is_in_file(patch, path) ||
               FAIL(error, "'%s' has edits that are not playing; save under another name", path);
    Patch* other = S_ISREG(status.st_mode) ? patch_read_alone(path, error) : NULL;
    patch_free(other);
    return other || FAIL(error, "'%s' exists and is no patch; save under another name", path);
}

static char* compose(const Patch* patch, const char* path, Error* error)
{
    char* text = patch->bare ? NULL : patch_splice(patch);
    if (!text && !patch->bare && same_file(path, patch->origin)) {
        (void)FAIL(error,
                   "the values cannot go into '%s' without losing its comments and anchors; "
                   "save under another name",
                   path);
        return NULL;
    }
    text = text ? text : patch_write(patch);
    if (!text)
        (void)FAIL_MEMORY(error);
    return text;
}

/* In the encoding that the patch came in. */
static bool store(Patch* patch, const char* text, const char* path, Error* error)
{
    size_t size = 0;
    const char* bytes = encoding_write(
        &patch->arena, encoding_of(patch->stored, patch->stored_size), text, &size, error);
    if (!bytes)
        return false;
    AtomicFile file;
    bool ok = atomic_file_open(&file, path, error);
    ByteWriter writer = {.fd = file.fd};
    ok = ok &&
         (byte_writer_write(&writer, bytes, size) ||
          FAIL(error, "cannot write '%s': %s", path, strerror(writer.failure))) &&
         atomic_file_commit(&file, error);
    atomic_file_close(&file);
    return ok;
}

/* Where a range is open, what a knob covers follows from the value. It must not move with that. */
static void take_control(PatchControl* control, double value, int cc)
{
    double low = 0, high = 0, new_low = 0, new_high = 0;
    patch_control_span(control, &low, &high);
    control->value = value;
    control->cc = cc == CC_LEARN ? control->cc : cc;
    patch_control_span(control, &new_low, &new_high);
    if (control->cc >= 0 && (new_low != low || new_high != high)) {
        control->min = fmin(low, value);
        control->max = fmax(high, value);
    }
}

static Patch* complete(const Patch* patch, const Engine* engine, bool as_played, Error* error)
{
    Patch* now = patch_revise(patch, false, error);
    if (!now || !unite_spellings(now, engine, error) || (now->bare && !dress(now, engine, error))) {
        patch_free(now);
        return NULL;
    }
    for (uint32_t i = 0; as_played && i < now->control_count; i++)
        take_control(&now->controls[i], engine_control(engine, i), engine_control_cc(engine, i));
    return now;
}

char* save_text(const Patch* patch, const Engine* engine, bool as_played, Error* error)
{
    Patch* now = complete(patch, engine, as_played, error);
    char* text = now ? compose(now, "", error) : NULL;
    patch_free(now);
    return text;
}

bool save_patch(const Patch* patch, const Engine* engine, const char* path, Error* error)
{
    Patch* now = may_replace(patch, path, error) ? complete(patch, engine, true, error) : NULL;
    char* text = now && anchor_plugins(now, path, error) ? compose(now, path, error) : NULL;
    const bool ok = text && store(now, text, path, error);
    free(text);
    patch_free(now);
    return ok;
}

#include "cli/lv2_target.h"

#include "cli/options.h"
#include "engine/engine.h"
#include "patch/write.h"
#include "util/text.h"

#include <stdlib.h>
#include <unistd.h>

#define NODE "lv2"

bool lv2_target_is_uri(const char* target)
{
    const size_t scheme = strspn(target, "abcdefghijklmnopqrstuvwxyz");
    return scheme > 1 && target[scheme] == ':' && target[scheme + 1] && access(target, F_OK) != 0 &&
           !text_ends_with(target, ".yaml");
}

Patch* lv2_target_bare(const char* uri, const char* preset, Error* error)
{
    Patch* patch = patch_bare(uri, NODE, error);
    if (!patch)
        return NULL;
    patch->nodes->kind = NODE_LV2;
    if (!preset ||
        patch_node_put(patch, patch->nodes, &(Tree){.key = "preset", .text = preset}, error))
        return patch;
    patch_free(patch);
    return NULL;
}

static bool has_unit(const BasinPort* port, const char* unit)
{
    return port->unit && text_equal(port->unit, unit);
}

static void write_control(FILE* stream, const BasinPort* port)
{
    fprintf(stream, "  %s: {value: %s, about: ", port->name, text_of_number(port->fallback).text);
    patch_write_text(stream, port->help);
    if (port->min < port->max)
        fprintf(stream, ", min: %s, max: %s", text_of_number(fmin(port->min, port->fallback)).text,
                text_of_number(fmax(port->max, port->fallback)).text);
    fputs("}\n", stream);
}

/* Its sound; or else its other outputs; or else silence. */
static void write_outputs(FILE* stream, const BasinPorts* ports)
{
    fputs("outputs:\n", stream);
    const bool sounds = ports->output_count && has_unit(ports->outputs, "audio");
    for (const BasinPort* port = ports->outputs; port < ports->outputs + ports->output_count;
         port++)
        if (!sounds || has_unit(port, "audio"))
            fprintf(stream, "  %s: " NODE ".%s\n", port->name, port->name);
    fputs(ports->output_count ? "" : "  silence: 0\n", stream);
}

static void write_patch(FILE* stream, const char* uri, const char* preset, const BasinPorts* ports)
{
    const BasinPort* end = ports->inputs + ports->input_count;
    fputs("basin: 1\ninputs:\n", stream);
    for (const BasinPort* port = ports->inputs; port < end; port++)
        if (has_unit(port, "audio"))
            fprintf(stream, "  - %s\n", port->name);
    fputs("controls:\n", stream);
    for (const BasinPort* port = ports->inputs; port < end; port++)
        if (!has_unit(port, "audio"))
            write_control(stream, port);
    fputs("nodes:\n  " NODE ":\n    lv2: ", stream);
    patch_write_text(stream, uri);
    if (preset) {
        fputs("\n    preset: ", stream);
        patch_write_text(stream, preset);
    }
    for (const BasinPort* port = ports->inputs; port < end; port++)
        fprintf(stream, "\n    %s: %s", port->name, port->name);
    fputc('\n', stream);
    write_outputs(stream, ports);
}

Patch* lv2_target_patch(const char* uri, const char* preset, Error* error)
{
    Patch *bare = lv2_target_bare(uri, preset, error), *patch = NULL;
    Engine* engine =
        bare ? engine_new(bare, &(EngineOptions){.rate_hz = DEFAULT_RATE_HZ}, error) : NULL;
    if (engine) {
        Memo memo;
        if (memo_open(&memo))
            write_patch(memo.stream, uri, preset, engine_node(engine, 0)->ports);
        char* text = memo_close(&memo);
        patch = text || FAIL_MEMORY(error) ? patch_parse(uri, text, strlen(text), error) : NULL;
        free(text);
    }
    engine_free(engine);
    patch_free(bare);
    return patch;
}

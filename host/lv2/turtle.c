#include "lv2/turtle.h"

#include "util/hint.h"
#include "util/text.h"

#include <inttypes.h>

#define SPDX "https://spdx.org/licenses/"
#define LICENSE SPDX "GPL-2.0-or-later" /* of the adapter, which is in every bundle */

#define PREFIXES                                                                                   \
    "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"                                             \
    "@prefix pset: <http://lv2plug.in/ns/ext/presets#> .\n"                                        \
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"

/* LV2's classes, without their ending "Plugin". */
static const char* const categories[] = {
    "Allpass",    "Amplifier", "Analyser",  "Bandpass",   "Chorus",     "Comb",
    "Compressor", "Constant",  "Converter", "Delay",      "Distortion", "Dynamics",
    "Envelope",   "EQ",        "Expander",  "Filter",     "Flanger",    "Function",
    "Gate",       "Generator", "Highpass",  "Instrument", "Limiter",    "Lowpass",
    "MIDI",       "Mixer",     "Modulator", "Oscillator", "Phaser",     "Pitch",
    "Reverb",     "Simulator", "Spatial",   "Spectral",   "Utility",    "Waveshaper",
};

static const char* guess_category(const Patch* patch, const EngineInfo* info)
{
    if (!info->input_count)
        return !info->output_count ? "MIDI" : info->plays_notes ? "Instrument" : "Generator";
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (text_alike(patch->nodes[i].plugin->text, "delay"))
            return "Delay";
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (text_alike(patch->nodes[i].plugin->text, "filter"))
            return "Filter";
    return "Modulator";
}

static bool find_category(Turtle* turtle, Error* error)
{
    const Patch* patch = turtle->patch;
    const char* wanted = patch->category ? patch->category : guess_category(patch, turtle->info);
    Hint hint = hint_for(wanted);
    for (uint32_t i = 0; i < BASIN_COUNT(categories); i++) {
        turtle->category = categories[i];
        if (text_alike(categories[i], wanted))
            return true;
        hint_offer(&hint, categories[i]);
    }
    return FAIL_AT(error, tree_match(patch->root, "category")->place, "LV2 has no category '%s'%s",
                   wanted, hint_text(&hint));
}

static bool find_license(Turtle* turtle, Arena* arena, Error* error)
{
    const char* given = turtle->patch->license;
    const char* uri = !given               ? LICENSE
                      : strchr(given, ':') ? given
                                           : arena_format(arena, SPDX "%s", given);
    if (!uri)
        return FAIL_MEMORY(error);
    turtle->license = turtle_uri(arena, uri, NULL, error);
    return turtle->license ||
           FAIL_AT(error, tree_match(turtle->patch->root, "license")->place,
                   "license is a URI or an SPDX name, such as CC-BY-4.0, and not '%s'", given);
}

bool turtle_prepare(Turtle* turtle, Arena* arena, Error* error)
{
    return find_category(turtle, error) && find_license(turtle, arena, error);
}

static void begin_preset(FILE* file, const Turtle* turtle, const Tree* preset)
{
    fputc('\n', file);
    turtle_put_part(file, turtle->uri, "preset", preset->key);
    fputs("\n\ta pset:Preset ;\n", file);
    turtle_put_text(file, "\trdfs:label ", preset->key);
}

void turtle_write_manifest(FILE* file, const Turtle* turtle)
{
    fprintf(file,
            PREFIXES "\n<%s>\n"
                     "\ta lv2:Plugin ;\n"
                     "\tlv2:binary <" TURTLE_BINARY_FILE "> ;\n"
                     "\tlv2:minorVersion %" PRIu64 " ;\n"
                     "\tlv2:microVersion %" PRIu64 " ;\n"
                     "\trdfs:seeAlso <" TURTLE_PLUGIN_FILE "> .\n",
            turtle->uri, turtle->version.minor, turtle->version.micro);
    for (const Tree* preset = turtle->patch->presets->first; preset; preset = preset->next) {
        begin_preset(file, turtle, preset);
        fprintf(file, "\tlv2:appliesTo <%s> ;\n\trdfs:seeAlso <" TURTLE_PRESETS_FILE "> .\n",
                turtle->uri);
    }
}

/* Each sets all controls, so that it sounds the same after any other. */
void turtle_write_presets(FILE* file, const Turtle* turtle)
{
    fputs(PREFIXES, file);
    for (const Tree* preset = turtle->patch->presets->first; preset; preset = preset->next) {
        begin_preset(file, turtle, preset);
        for (uint32_t i = 0; i < turtle->info->control_count; i++) {
            fputs("\tlv2:port [\n", file);
            turtle_put_text(file, "\t\tlv2:symbol ",
                            turtle->port_map->ports[turtle->port_map->controls + i].symbol);
            turtle_put_number(file, "pset:value", patch_preset_value(turtle->patch, preset, i));
            fputs("\t] ;\n", file);
        }
        fprintf(file, "\tlv2:appliesTo <%s> .\n", turtle->uri);
    }
}

static void put_project(FILE* file, const Turtle* turtle)
{
    const char* author = turtle->patch->author;
    turtle_put_text(file, "\tlv2:project [\n\t\ta doap:Project ;\n\t\tdoap:name ", turtle->name);
    turtle_put_text(file, "\t\tdoap:maintainer [\n\t\t\ta foaf:Person ;\n\t\t\tfoaf:name ",
                    author && author[0] ? author : "basin");
    fputs("\t\t] ;\n\t] ;\n", file);
}

void turtle_write_plugin(FILE* file, const Turtle* turtle)
{
    fprintf(file,
            "@prefix atom: <http://lv2plug.in/ns/ext/atom#> .\n"
            "@prefix doap: <http://usefulinc.com/ns/doap#> .\n"
            "@prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
            "@prefix log: <http://lv2plug.in/ns/ext/log#> .\n"
            "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"
            "@prefix midi: <http://lv2plug.in/ns/ext/midi#> .\n"
            "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
            "@prefix pg: <http://lv2plug.in/ns/ext/port-groups#> .\n"
            "@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .\n"
            "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
            "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
            "@prefix state: <http://lv2plug.in/ns/ext/state#> .\n"
            "@prefix time: <http://lv2plug.in/ns/ext/time#> .\n"
            "@prefix units: <http://lv2plug.in/ns/extensions/units#> .\n"
            "@prefix urid: <http://lv2plug.in/ns/ext/urid#> .\n\n"
            "<%s>\n"
            "\ta lv2:Plugin , lv2:%sPlugin ;\n"
            "\tdoap:license <%s> ;\n",
            turtle->uri, turtle->category, turtle->license);
    turtle_put_text(file, "\tdoap:name ", turtle->name);
    turtle_put_text(file, "\trdfs:comment ", turtle->about);
    put_project(file, turtle);
    fputs(turtle->deprecated ? "\towl:deprecated true ;\n" : "", file);
    fputs("\tlv2:optionalFeature lv2:hardRTCapable , urid:map , log:log ;\n"
          "\tlv2:extensionData state:interface ;\n",
          file);
    turtle_put_ports(file, turtle);
    fprintf(file, "\tlv2:minorVersion %" PRIu64 " ;\n\tlv2:microVersion %" PRIu64 " .\n",
            turtle->version.minor, turtle->version.micro);
    turtle_put_groups(file, turtle);
}

#include "lv2/turtle.h"

#include "lv2/recipe.h"
#include "util/text.h"

#include <float.h>
#include <stdlib.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"
#define UNRESERVED LETTERS DIGITS "-._~"

/* The scheme and the characters of RFC 3986. */
static bool check_uri(const char* uri, Error* error)
{
    const size_t scheme = strspn(uri, LETTERS) ? strspn(uri, LETTERS DIGITS "+-.") : 0;
    if (!scheme || uri[scheme] != ':' || !uri[scheme + 1])
        return FAIL(error, "the uri '%s' must be absolute, such as urn:yourname:wobble", uri);
    for (const char* at = uri; *at; at++)
        if (*at == '%' ? strspn(at + 1, DIGITS "abcdefABCDEF") < 2
                       : !strchr(UNRESERVED ":/?#[]@!$&'()*+,;=", *at))
            return FAIL(error, "the uri '%s' has a character that must be written as %%%02X", uri,
                        (unsigned char)*at);
    return true;
}

const char* turtle_uri(Arena* arena, const char* wanted, const char* name, Error* error)
{
    const char* uri = wanted ? wanted : "urn:basin:";
    for (; !wanted && uri && *name && strlen(uri) < ADAPTER_URI_BYTES; name++)
        uri = strchr(UNRESERVED, *name) ? arena_format(arena, "%s%c", uri, *name)
                                        : arena_format(arena, "%s%%%02X", uri, (uint8_t)*name);
    if (!uri)
        (void)FAIL_MEMORY(error);
    else if (strlen(uri) >= ADAPTER_URI_BYTES)
        (void)FAIL(error, "the uri may have at most %d characters", ADAPTER_URI_BYTES - 1);
    else if (check_uri(uri, error))
        return uri;
    return NULL;
}

void turtle_quote(FILE* file, const char* text)
{
    fputc('"', file);
    while (*text) {
        const size_t length = text_character_length(text);
        unsigned code = length ? (uint8_t)*text & (length == 1 ? 0x7fU : 0x7fU >> length) : 0xfffd;
        for (size_t i = 1; i < length; i++)
            code = code << 6 | ((uint8_t)text[i] & 0x3fU);
        if (code == '"' || code == '\\')
            fprintf(file, "\\%c", (int)code);
        else if (code >= ' ' && code <= '~')
            fputc((int)code, file);
        else
            fprintf(file, code > 0xffff ? "\\U%08X" : "\\u%04X", code);
        text += length ? length : 1;
    }
    fputc('"', file);
}

static void put_text(FILE* file, const char* start, const char* text)
{
    if (!text || !text[0])
        return;
    fputs(start, file);
    turtle_quote(file, text);
    fputs(" ;\n", file);
}

/* With the fewest digits that give the same float, and never as an integer, which may overflow. */
static void put_number(FILE* file, const char* predicate, double value)
{
    const float exact = value_to_port(value);
    char text[32];
    int digits = FLT_DIG;
    do
        snprintf(text, sizeof text, "%.*g", digits, (double)exact);
    while (strtof(text, NULL) != exact && ++digits <= FLT_DECIMAL_DIG);
    fprintf(file, "\t\t%s %s%s ;\n", predicate, text, strpbrk(text, ".e") ? "" : ".0");
}

static void put_unit(FILE* file, const char* unit)
{
    static const char* const known[][2] = {
        {"Hz", "hz"},       {"kHz", "khz"},        {"s", "s"},
        {"ms", "ms"},       {"dB", "db"},          {"%", "pc"},
        {"bpm", "bpm"},     {"beats", "beat"},     {"bars", "bar"},
        {"octaves", "oct"}, {"cents", "cent"},     {"semitones", "semitone12TET"},
        {"deg", "degree"},  {"degrees", "degree"}, {"frames", "frame"},
        {"min", "min"},
    };
    if (!unit || !unit[0])
        return;
    for (uint32_t i = 0; i < BASIN_COUNT(known); i++)
        if (text_equal(unit, known[i][0])) {
            fprintf(file, "\t\tunits:unit units:%s ;\n", known[i][1]);
            return;
        }
    /* No units:render, since hosts would hand the user's text to printf. */
    fputs("\t\tunits:unit [\n\t\t\ta units:Unit ;\n", file);
    put_text(file, "\t\t\trdfs:label ", unit);
    put_text(file, "\t\t\tunits:symbol ", unit);
    fputs("\t\t] ;\n", file);
}

static void put_steps(FILE* file, const PatchControl* control)
{
    const bool counts = !control->logarithmic && control->min == floor(control->min) &&
                        control->max - control->min == control->steps - 1;
    if (control->steps == 2 && control->min == 0 && control->max == 1 && !control->labels)
        fputs("\t\tlv2:portProperty lv2:toggled ;\n", file);
    if (counts)
        fputs("\t\tlv2:portProperty lv2:integer ;\n", file);
    fprintf(file, "\t\tpprops:rangeSteps %u ;\n", control->steps);
    fputs(control->labels ? "\t\tlv2:portProperty lv2:enumeration ;\n" : "", file);
    uint32_t step = 0;
    for (const Tree* label = control->labels ? control->labels->first : NULL; label;
         label = label->next) {
        fputs("\t\tlv2:scalePoint [\n\t\t\trdfs:label ", file);
        turtle_quote(file, label->text);
        fputs(" ;\n\t", file);
        put_number(file, "rdf:value",
                   patch_control_at(control, (double)step++ / (control->steps - 1)));
        fputs("\t\t] ;\n", file);
    }
}

/* A slider needs two ends. Where the patch gives none they are hints, and clamp nothing. */
static void put_control(FILE* file, const PatchControl* control)
{
    double min = 0, max = 0;
    patch_control_span(control, &min, &max);
    put_text(file, "\t\trdfs:comment ", control->about);
    put_number(file, "lv2:default", control->value);
    put_number(file, "lv2:minimum", min);
    put_number(file, "lv2:maximum", max);
    put_unit(file, control->unit);
    if (control->steps)
        put_steps(file, control);
    if (control->logarithmic || (!control->steps && value_to_port(min) > 0 && max >= 20 * min))
        fputs("\t\tlv2:portProperty pprops:logarithmic ;\n", file);
}

static void put_port(FILE* file, const Turtle* turtle, uint32_t index)
{
    static const char* const kinds[] = {
        [ROLE_INPUT] = "\t\ta lv2:InputPort , lv2:AudioPort ;\n",
        [ROLE_OUTPUT] = "\t\ta lv2:OutputPort , lv2:AudioPort ;\n",
        [ROLE_CV] = "\t\ta lv2:OutputPort , lv2:CVPort ;\n"
                    "\t\tlv2:portProperty lv2:connectionOptional ;\n",
        [ROLE_CONTROL] = "\t\ta lv2:InputPort , lv2:ControlPort ;\n",
        [ROLE_LATENCY] = "\t\ta lv2:OutputPort , lv2:ControlPort ;\n"
                         "\t\tlv2:designation lv2:latency ;\n"
                         "\t\tlv2:portProperty lv2:reportsLatency , lv2:integer ,\n"
                         "\t\t\tlv2:connectionOptional , pprops:notOnGUI ;\n"
                         "\t\tunits:unit units:frame ;\n",
        [ROLE_EVENTS] = "\t\ta lv2:InputPort , atom:AtomPort ;\n"
                        "\t\tlv2:designation lv2:control ;\n"
                        "\t\tlv2:portProperty lv2:connectionOptional ;\n"
                        "\t\tatom:bufferType atom:Sequence ;\n",
        [ROLE_MIDI_OUT] = "\t\ta lv2:OutputPort , atom:AtomPort ;\n"
                          "\t\tlv2:portProperty lv2:connectionOptional ;\n"
                          "\t\tatom:bufferType atom:Sequence ;\n"
                          "\t\tatom:supports midi:MidiEvent ;\n",
    };
    const MappedPort* port = &turtle->port_map->ports[turtle->port_map->by_lv2_index[index]];
    const EngineInfo* info = turtle->info;
    fprintf(file, "\tlv2:port [\n%s\t\tlv2:index %u ;\n", kinds[port->role], index);
    put_text(file, "\t\tlv2:symbol ", port->symbol);
    const char* label = port->role == ROLE_CONTROL ? info->controls[port->index].label : NULL;
    put_text(file, "\t\tlv2:name ", label && label[0] ? label : port->name);
    if (port->role == ROLE_CONTROL)
        put_control(file, &info->controls[port->index]);
    if (port->role == ROLE_LATENCY) { /* it is counted in frames of a rate that is not known yet */
        put_number(file, "lv2:minimum", 0);
        put_number(file, "lv2:maximum", fmax(192000, 16.0 * info->latency_frames));
    }
    if (port->role == ROLE_EVENTS && info->reads_midi)
        fputs("\t\tatom:supports midi:MidiEvent ;\n", file);
    if (port->role == ROLE_EVENTS && info->reads_transport)
        fputs("\t\tatom:supports time:Position ;\n", file);
    fputs("\t] ;\n", file);
}

void turtle_write_manifest(FILE* file, const Turtle* turtle)
{
    fprintf(file,
            "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"
            "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n\n"
            "<%s>\n"
            "\ta lv2:Plugin ;\n"
            "\tlv2:binary <" TURTLE_BINARY_FILE "> ;\n"
            "\trdfs:seeAlso <" TURTLE_PLUGIN_FILE "> .\n",
            turtle->uri);
}

void turtle_write_plugin(FILE* file, const Turtle* turtle)
{
    fprintf(file,
            "@prefix atom: <http://lv2plug.in/ns/ext/atom#> .\n"
            "@prefix doap: <http://usefulinc.com/ns/doap#> .\n"
            "@prefix log: <http://lv2plug.in/ns/ext/log#> .\n"
            "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"
            "@prefix midi: <http://lv2plug.in/ns/ext/midi#> .\n"
            "@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .\n"
            "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
            "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
            "@prefix time: <http://lv2plug.in/ns/ext/time#> .\n"
            "@prefix units: <http://lv2plug.in/ns/extensions/units#> .\n"
            "@prefix urid: <http://lv2plug.in/ns/ext/urid#> .\n\n"
            "<%s>\n"
            "\ta lv2:Plugin%s ;\n",
            turtle->uri,
            turtle->info->input_count     ? ""
            : !turtle->info->output_count ? " , lv2:MIDIPlugin"
            : turtle->info->plays_notes   ? " , lv2:InstrumentPlugin"
                                          : " , lv2:GeneratorPlugin");
    put_text(file, "\tdoap:name ", turtle->name);
    put_text(file, "\trdfs:comment ", turtle->about);
    fputs("\tlv2:optionalFeature lv2:hardRTCapable , urid:map , log:log ;\n", file);
    for (uint32_t i = 0; i < turtle->port_map->count; i++)
        put_port(file, turtle, i);
    /* Hosts may hide a plugin whose minor version is 0 or odd, as unfinished. */
    fputs("\tlv2:minorVersion 2 ;\n\tlv2:microVersion 0 .\n", file);
}

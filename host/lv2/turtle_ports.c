/* The Turtle of a bundle's ports, and of their groups. */
#include "lv2/turtle.h"

#include "util/text.h"

#define SIDECHAIN "sidechain" /* inputs whose names start so are one */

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
    turtle_put_text(file, "\t\t\trdfs:label ", unit);
    turtle_put_text(file, "\t\t\tunits:symbol ", unit);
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
        turtle_put_number(file, "rdf:value",
                          patch_control_at(control, (double)step++ / (control->steps - 1)));
        fputs("\t\t] ;\n", file);
    }
}

/* A slider needs two ends. Where the patch gives none they are hints, and clamp nothing. */
static void put_control(FILE* file, const PatchControl* control)
{
    double min = 0, max = 0;
    patch_control_span(control, &min, &max);
    turtle_put_text(file, "\t\trdfs:comment ", control->about);
    turtle_put_number(file, "lv2:default", control->value);
    turtle_put_number(file, "lv2:minimum", min);
    turtle_put_number(file, "lv2:maximum", max);
    put_unit(file, control->unit);
    if (control->steps)
        put_steps(file, control);
    if (control->kind == BASIN_TRIGGER && min == 0 && max == 1)
        fputs("\t\tlv2:portProperty lv2:toggled ;\n", file);
    if (control->kind == BASIN_STEPPED)
        fputs("\t\tlv2:portProperty lv2:integer ;\n", file);
    if (control->logarithmic || (!control->steps && value_to_port(min) > 0 && max >= 20 * min))
        fputs("\t\tlv2:portProperty pprops:logarithmic ;\n", file);
}

typedef enum Group { MAIN_IN, SIDECHAIN_IN, MAIN_OUT, NO_GROUP } Group;

static const char* const group_names[] = {"input", SIDECHAIN, "output"};

static bool is_sidechain(const MappedPort* port)
{
    return strncmp(port->name, SIDECHAIN, strlen(SIDECHAIN)) == 0;
}

static Group group_of(const MappedPort* port)
{
    if (port->role != ROLE_INPUT)
        return port->role == ROLE_OUTPUT ? MAIN_OUT : NO_GROUP;
    const MappedPort* first = port - port->index;
    return is_sidechain(port) && !is_sidechain(first) ? SIDECHAIN_IN : MAIN_IN;
}

/* Of those before `end`, or with NULL of all. */
static uint32_t count_members(const PortMap* port_map, Group group, const MappedPort* end)
{
    uint32_t count = 0;
    end = end ? end : port_map->ports + port_map->count;
    for (const MappedPort* port = port_map->ports; port < end; port++)
        count += group_of(port) == group;
    return count;
}

static void put_membership(FILE* file, const Turtle* turtle, const MappedPort* port)
{
    const Group group = group_of(port);
    if (group == NO_GROUP)
        return;
    fputs("\t\tpg:group ", file);
    turtle_put_part(file, turtle->uri, "group", group_names[group]);
    fputs(group == SIDECHAIN_IN ? " ;\n\t\tlv2:portProperty lv2:isSideChain ;\n" : " ;\n", file);
    const uint32_t members = count_members(turtle->port_map, group, NULL);
    const uint32_t place = count_members(turtle->port_map, group, port);
    if (members <= 2)
        fprintf(file, "\t\tlv2:designation pg:%s ;\n",
                members == 1 ? "center"
                : place      ? "right"
                             : "left");
}

static void put_port(FILE* file, const Turtle* turtle, uint32_t index)
{
    static const char* const kinds[] = {
        [ROLE_INPUT] = "\t\ta lv2:InputPort , lv2:AudioPort ;\n",
        [ROLE_OUTPUT] = "\t\ta lv2:OutputPort , lv2:AudioPort ;\n",
        [ROLE_CV] = "\t\ta lv2:OutputPort , lv2:CVPort ;\n"
                    "\t\tlv2:portProperty lv2:connectionOptional ;\n",
        [ROLE_CONTROL] = "\t\ta lv2:InputPort , lv2:ControlPort ;\n"
                         "\t\tlv2:portProperty lv2:connectionOptional ;\n",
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
        [ROLE_ENABLED] =
            "\t\ta lv2:InputPort , lv2:ControlPort ;\n"
            "\t\tlv2:designation lv2:enabled ;\n"
            "\t\tlv2:portProperty lv2:toggled , lv2:integer , lv2:connectionOptional ;\n"
            "\t\tlv2:default 1 ;\n\t\tlv2:minimum 0 ;\n\t\tlv2:maximum 1 ;\n",
    };
    const MappedPort* port = &turtle->port_map->ports[turtle->port_map->by_lv2_index[index]];
    const EngineInfo* info = turtle->info;
    fprintf(file, "\tlv2:port [\n%s\t\tlv2:index %u ;\n", kinds[port->role], index);
    turtle_put_text(file, "\t\tlv2:symbol ", port->symbol);
    const char* label = port->role == ROLE_CONTROL ? info->controls[port->index].label : NULL;
    turtle_put_text(file, "\t\tlv2:name ", label && label[0] ? label : port->name);
    if (port->role == ROLE_CONTROL)
        put_control(file, &info->controls[port->index]);
    if (port->role == ROLE_CV) {
        turtle_put_number(file, "lv2:minimum", info->outputs[port->index].low);
        turtle_put_number(file, "lv2:maximum", info->outputs[port->index].high);
    }
    put_membership(file, turtle, port);
    if (port->role == ROLE_LATENCY) { /* it is counted in frames of a rate that is not known yet */
        turtle_put_number(file, "lv2:minimum", 0);
        turtle_put_number(file, "lv2:maximum", fmax(192000, 16.0 * info->latency_frames));
    }
    if (port->role == ROLE_EVENTS && info->reads_midi)
        fputs("\t\tatom:supports midi:MidiEvent ;\n", file);
    if (port->role == ROLE_EVENTS && info->reads_transport)
        fputs("\t\tatom:supports time:Position ;\n", file);
    fputs("\t] ;\n", file);
}

void turtle_put_ports(FILE* file, const Turtle* turtle)
{
    for (Group group = MAIN_IN; group < NO_GROUP; group++) {
        if (group == SIDECHAIN_IN || !count_members(turtle->port_map, group, NULL))
            continue;
        fputs(group == MAIN_IN ? "\tpg:mainInput " : "\tpg:mainOutput ", file);
        turtle_put_part(file, turtle->uri, "group", group_names[group]);
        fputs(" ;\n", file);
    }
    for (uint32_t i = 0; i < turtle->port_map->count; i++)
        put_port(file, turtle, i);
}

void turtle_put_groups(FILE* file, const Turtle* turtle)
{
    for (Group group = MAIN_IN; group < NO_GROUP; group++) {
        const uint32_t members = count_members(turtle->port_map, group, NULL);
        if (!members)
            continue;
        fputc('\n', file);
        turtle_put_part(file, turtle->uri, "group", group_names[group]);
        fprintf(file, "\n\ta pg:%sGroup , pg:%sGroup ;\n", group == MAIN_OUT ? "Output" : "Input",
                members == 1   ? "Mono"
                : members == 2 ? "Stereo"
                               : "Discrete");
        if (group == SIDECHAIN_IN) {
            fputs("\tpg:sideChainOf ", file);
            turtle_put_part(file, turtle->uri, "group", group_names[MAIN_IN]);
            fputs(" ;\n", file);
        }
        fprintf(file, "\trdfs:label \"%s\" ;\n\tlv2:symbol \"_%s_group\" .\n", group_names[group],
                group_names[group]);
    }
}

#include "patch/write.h"

#include "util/text.h"

#include <math.h>
#include <stdlib.h>

static bool needs_quotes(const char* text)
{
    const size_t length = strlen(text);
    if (!length || text_alike(text, "null") || strchr(" *%>", text[0]) || text[length - 1] == ' ' ||
        (text[0] == '-' && (length == 1 || text[1] == ' ')))
        return true;
    for (; *text; text++)
        if (!text_is_digit(*text) && !text_name_length(text) && !strchr(" .+-*/^%()<=>", *text))
            return true;
    return false;
}

/* The character at the start, if it is beyond ASCII and YAML would refuse it or take it for the end
   of a line; or 0. */
static unsigned awkward_character(const char* text)
{
    const unsigned char* bytes = (const unsigned char*)text;
    const size_t length = text_character_length(text);
    if (length == 2)
        return bytes[0] == 0xc2 && bytes[1] < 0xa0 ? bytes[1] : 0;
    if (length != 3)
        return 0;
    const unsigned code = (bytes[0] & 0xfU) << 12 | (bytes[1] & 0x3fU) << 6 | (bytes[2] & 0x3fU);
    return code == 0x2028 || code == 0x2029 || code == 0xfeff || code >= 0xfffe ? code : 0;
}

void patch_write_text(FILE* stream, const char* text)
{
    if (!needs_quotes(text)) {
        fputs(text, stream);
        return;
    }
    fputc('"', stream);
    for (; *text; text++) {
        if (awkward_character(text)) {
            fprintf(stream, "\\u%04x", awkward_character(text));
            text += text_character_length(text) - 1;
        } else if (*text == '"' || *text == '\\')
            fprintf(stream, "\\%c", *text);
        else if (*text == '\n')
            fputs("\\n", stream);
        else if ((unsigned char)*text < ' ' || *text == 0x7f)
            fprintf(stream, "\\x%02x", (unsigned)*text);
        else
            fputc(*text, stream);
    }
    fputc('"', stream);
}

static void write_field(FILE* stream, const char* before, const char* text, const char* after)
{
    if (!text || !text[0])
        return;
    fputs(before, stream);
    patch_write_text(stream, text);
    fputs(after, stream);
}

static void write_list(FILE* stream, const Tree* list)
{
    fputc('[', stream);
    for (const Tree* item = list->first; item; item = item->next) {
        patch_write_text(stream, item->text);
        fputs(item->next ? ", " : "", stream);
    }
    fputc(']', stream);
}

static void write_control(FILE* stream, const PatchControl* control)
{
    fprintf(stream, "  %s: {value: %s", control->name, text_of_number(control->value).text);
    if (isfinite(control->min))
        fprintf(stream, ", min: %s", text_of_number(control->min).text);
    if (isfinite(control->max))
        fprintf(stream, ", max: %s", text_of_number(control->max).text);
    if (control->cc >= 0)
        fprintf(stream, ", %s: %d", patch_knob_key(control->cc), patch_knob_number(control->cc));
    if (control->glide_s != (control->steps ? 0 : PATCH_GLIDE_S))
        fprintf(stream, ", glide: %s", text_of_number(control->glide_s).text);
    fputs(control->logarithmic ? ", scale: log" : "", stream);
    if (control->steps)
        fprintf(stream, ", steps: %u", control->steps);
    if (control->labels) {
        fputs(", labels: ", stream);
        write_list(stream, control->labels);
    }
    if (control->index >= 0)
        fprintf(stream, ", index: %d", control->index);
    write_field(stream, ", label: ", control->label, "");
    write_field(stream, ", unit: ", control->unit, "");
    write_field(stream, ", about: ", control->about, "");
    fputs("}\n", stream);
}

static void write_key(FILE* stream, int indent, const char* key)
{
    /* YAML wants a key of over 1024 characters announced, and an escape takes up to four a byte. */
    const bool announced = strlen(key) > 250;
    fprintf(stream, "%*s%s", indent, "", announced ? "? " : "");
    patch_write_text(stream, key);
    if (announced)
        fprintf(stream, "\n%*s", indent, "");
    fputc(':', stream);
}

static void write_values(FILE* stream, int indent, const Tree* first)
{
    for (const Tree* value = first; value; value = value->next) {
        write_key(stream, indent, value->key);
        fputc(' ', stream);
        if (value->kind == TREE_LIST)
            write_list(stream, value);
        else
            patch_write_text(stream, value->text);
        fputc('\n', stream);
    }
}

static void write_nodes(FILE* stream, const char* section, const PatchNode* nodes, uint32_t count)
{
    fputs(count ? section : "", stream);
    for (uint32_t i = 0; i < count; i++) {
        fprintf(stream, "  %s:\n", nodes[i].name);
        if (nodes[i].kind <= NODE_PATCH) {
            write_key(stream, 4, patch_kind_key(nodes[i].kind));
            write_field(stream, " ", nodes[i].plugin->text, "\n");
        }
        write_values(stream, 4, nodes[i].values);
    }
}

static void write_presets(FILE* stream, const Tree* presets)
{
    fputs(presets->count ? "presets:\n" : "", stream);
    for (const Tree* preset = presets->first; preset; preset = preset->next) {
        write_key(stream, 2, preset->key);
        fputs(preset->count ? "\n" : " {}\n", stream);
        write_values(stream, 4, preset->first);
    }
}

static void write_patch(FILE* stream, const Patch* patch)
{
    fprintf(stream, "basin: %d\n", PATCH_FORMAT);
    write_field(stream, "about: ", patch->about, "\n");
    write_field(stream, "uri: ", patch->uri, "\n");
    write_field(stream, "category: ", patch->category, "\n");
    write_field(stream, "author: ", patch->author, "\n");
    write_field(stream, "license: ", patch->license, "\n");
    if (patch->voices)
        fprintf(stream, "voices: %u\n", patch->voices);
    for (uint32_t i = 0; i < patch->input_count; i++)
        fprintf(stream, "%s%s%s", i ? ", " : "inputs: [", patch->inputs[i],
                i + 1 < patch->input_count ? "" : "]\n");
    fputs(patch->control_count ? "controls:\n" : "", stream);
    for (uint32_t i = 0; i < patch->control_count; i++)
        write_control(stream, &patch->controls[i]);
    write_presets(stream, patch->presets);
    fputs(patch->lets->count ? "let:\n" : "", stream);
    write_values(stream, 2, patch->lets->first);
    write_nodes(stream, "nodes:\n", patch->nodes, patch->node_count);
    write_nodes(stream, "sends:\n", patch->sends, patch->send_count);
    fputs(patch->output_count ? "outputs:\n" : "", stream);
    for (uint32_t i = 0; i < patch->output_count; i++) {
        fprintf(stream, "  %s: ", patch->outputs[i].name);
        patch_write_text(stream, patch->outputs[i].value->text);
        fputc('\n', stream);
    }
    uint32_t cv_count = 0;
    for (uint32_t i = 0; i < patch->output_count; i++)
        if (patch->outputs[i].cv)
            fprintf(stream, "%s%s", cv_count++ ? ", " : "cv: [", patch->outputs[i].name);
    fputs(cv_count ? "]\n" : "", stream);
}

char* patch_write(const Patch* patch)
{
    Memo memo;
    if (memo_open(&memo))
        write_patch(memo.stream, patch);
    return memo_close(&memo);
}

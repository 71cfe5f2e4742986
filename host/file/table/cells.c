#include "file/table/cells.h"

#include "util/text.h"
#include "util/typeset.h"

#include <math.h>

static bool is_blank(char c, char separator)
{
    return (c == ' ' || c == '\t') && (c != separator || separator == ' ');
}

static bool ends_cell(char c, char separator)
{
    return !c || c == separator || (separator == ' ' && c == '\t');
}

/* Within quotes, two stand for one. Gives what follows the cell's end, or NULL after the last. */
static char* take_cell(char* at, char separator)
{
    char *to = at, *kept = at;
    if (*at == '"') {
        for (at++; *at && (*at != '"' || *++at == '"');)
            *to++ = *at++;
        kept = to;
    }
    while (!ends_cell(*at, separator))
        *to++ = *at++;
    char* next = *at ? at + 1 : NULL;
    while (to > kept && is_blank(to[-1], separator))
        to--;
    *to = '\0';
    return next;
}

void cells_split(Cells* cells, char* line, char separator)
{
    for (cells->count = 0; line && cells->count <= TABLE_MAX_COLUMNS;
         line = take_cell(line, separator)) {
        while (is_blank(*line, separator))
            line++;
        if (!*line && separator == ' ')
            return;
        cells->texts[cells->count++] = line;
    }
}

bool cells_are_absent(const char* line)
{
    line += strspn(line, " \t");
    const bool after_semicolon = line[0] == ';' && line[1] == ' ' && text_name_length(line + 2) &&
                                 !strchr(line + 1, ';'); /* as sox writes its own */
    return !line[strspn(line, " \t,;")] || (line[0] == '#' && strncmp(line, "#N/A", 4) != 0) ||
           line[0] == '%' || strncmp(line, "//", 2) == 0 || after_semicolon;
}

static bool is_hole(const char* text)
{
    static const char* const words[] = {"",     "nan",  "-nan", "na",   "n/a",
                                        "#n/a", "<na>", "null", "none", "missing"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (text_alike(text, words[i]))
            return true;
    return false;
}

Cell cell_read(const char* text)
{
    Cell cell = {.kind = CELL_TEXT, .value = (double)NAN};
    const bool negative = *text == '-' || typeset_is(text, "-");
    const char* digits = text + (negative || *text == '+' ? text_step(text) : 0);
    char plain[400];
    size_t length = 0, whole = 0;
    for (; digits[length] && length + 1 < sizeof plain; length++) {
        const char c = digits[length];
        plain[length] = (char)(c == ','               ? '.'
                               : text_lower(c) == 'd' ? 'e'
                                                      : c); /* Fortran's 1D-3 */
        if (c == ',' || c == '.')
            cell.mark = c, whole = length;
    }
    plain[length] = '\0';
    double value = 0;
    if (length && !digits[length] && text_read_number(plain, &value) == length) {
        cell.kind = CELL_NUMBER;
        cell.value = negative ? -value : value;
        cell.may_be_grouped = cell.mark && whole >= 1 && whole <= 3 && length == whole + 4 &&
                              plain[0] != '0' && !strpbrk(plain, "eE");
    } else if (is_hole(text)) {
        cell.kind = CELL_HOLE;
    }
    return cell;
}

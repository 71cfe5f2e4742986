#include "file/table/layout.h"

#include "util/text.h"

#include <math.h>

enum { MOST_LINES = 2000, ENOUGH_ROWS = 50 };

/* The first lines, but for blank ones. */
typedef struct Head {
    Arena arena;
    const char* path;
    uint32_t count;
    struct {
        const char* text;
        LinePlace before;
    } lines[MOST_LINES];
    Cells cells;
    char scratch[TABLE_LONGEST_LINE + 1];
} Head;

static Place place_of(const Head* head, uint32_t index)
{
    return (Place){head->path, head->lines[index].before.line + 1, 1};
}

static const Cells* split(Head* head, const char* text, char separator)
{
    cells_split(&head->cells, memcpy(head->scratch, text, strlen(text) + 1), separator);
    return &head->cells;
}

static uint32_t count_kind(const Cells* cells, CellKind kind)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < cells->count; i++)
        count += cell_read(cells->texts[i]).kind == kind;
    return count;
}

static bool is_row(Head* head, uint32_t index, char separator)
{
    const Cells* cells = split(head, head->lines[index].text, separator);
    return !cells_are_absent(head->lines[index].text) && !count_kind(cells, CELL_TEXT) &&
           count_kind(cells, CELL_NUMBER);
}

static bool read_head(Head* head, TableLines* lines, char* stated, Error* error)
{
    uint32_t rows = 0;
    error->message[0] = '\0';
    for (LinePlace before = lines->place; head->count < MOST_LINES && rows < ENOUGH_ROWS;
         before = lines->place) {
        const char* line = table_lines_next(lines, error);
        if (!line)
            break;
        const char* hint = line + (line[0] == '"');
        if (!head->count && strncmp(hint, "sep=", 4) == 0 && hint[4]) { /* as Excel has it */
            *stated = (char)(strncmp(hint + 4, "\\t", 2) == 0 ? '\t' : hint[4]);
        } else if (line[strspn(line, " \t")]) {
            head->lines[head->count].before = before;
            head->lines[head->count].text = arena_text(&head->arena, line, strlen(line));
            if (!head->lines[head->count++].text)
                return FAIL_MEMORY(error);
            rows += !cells_are_absent(line) && !line[strspn(line, "0123456789eE+-.,;|\" \t")];
        }
    }
    return !error->message[0];
}

/* ---- The separator ---- */

/* Lines such as 0,5 are one number or two. A header tells, and 0,05 can only be one. */
static bool is_one_column(Head* head)
{
    bool has_leading_zero = false, has_single_name = false, in_rows = false;
    for (uint32_t i = 0; i < head->count; i++) {
        const char *text = head->lines[i].text, *comma = strchr(text, ',');
        if (cells_are_absent(text))
            continue;
        if (!in_rows && !is_row(head, i, ',')) {
            has_single_name = !comma;
            if (comma)
                return false;
        } else if (cell_read(text).kind == CELL_TEXT) {
            return false;
        } else {
            in_rows = true;
            has_leading_zero |= comma && comma[1] == '0' && text_is_digit(comma[2]);
            has_leading_zero |= !comma; /* or it would be a row with a cell too few */
        }
    }
    return has_leading_zero || (has_single_name && !strchr(head->lines[0].text, ' ') &&
                                is_row(head, 1, ',') && head->lines[1].before.line == 1);
}

/* The one under which most cells are numbers. A comma comes last, as it may be a decimal mark. */
static char choose_separator(Head* head)
{
    char best = ' ';
    double most = -1;
    for (const char* separator = "\t;| ,"; *separator; separator++) {
        double score = 0;
        for (uint32_t i = 0; i < head->count; i++) {
            const Cells* cells = split(head, head->lines[i].text, *separator);
            if (cells->count > 1 && !cells_are_absent(head->lines[i].text))
                score += (double)(count_kind(cells, CELL_NUMBER)
                                      ? cells->count - count_kind(cells, CELL_TEXT)
                                      : 0) /
                         cells->count;
        }
        if (score > most)
            most = score, best = *separator;
    }
    return (char)(most == 0 || (best == ',' && is_one_column(head)) ? ';' : best);
}

/* ---- The header ---- */

/* NaN for what is no unit of time. */
static double unit_in_seconds(const char* text, size_t length)
{
    static const struct {
        const char* words;
        double seconds;
    } units[] = {
        {"s sec secs second seconds", 1},
        {"ms msec millisecond milliseconds", 1e-3},
        {"us usec \u00b5s \u03bcs \xb5s microsecond microseconds", 1e-6},
        {"ns nsec nanosecond nanoseconds", 1e-9},
        {"min mins minute minutes", 60},
        {"h hr hrs hour hours", 3600},
        {"d day days", 86400},
    };
    char unit[32];
    snprintf(unit, sizeof unit, "%.*s", (int)length, text);
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        for (const char* word = units[i].words; *word; word += strspn(word, " ")) {
            char own[sizeof unit];
            snprintf(own, sizeof own, "%.*s", (int)strcspn(word, " "), word);
            if (text_alike(own, unit))
                return units[i].seconds;
            word += strlen(own);
        }
    return (double)NAN;
}

/* 0 if the name is not that of the time, and NaN if it is but its unit is unknown. T (K) is a
   temperature, and time_constant no time. */
static double time_unit_of(const char* name)
{
    char word[8];
    const size_t length = strcspn(name, " _([/,");
    snprintf(word, sizeof word, "%.*s", (int)length, name);
    if (length >= sizeof word ||
        !(text_alike(word, "t") || text_alike(word, "time") || text_alike(word, "seconds")))
        return 0;
    const char* unit = name + length + strspn(name + length, " _([/,");
    if (strncmp(unit, "in ", 3) == 0 || strncmp(unit, "in_", 3) == 0)
        unit += 3;
    const double seconds = *unit ? unit_in_seconds(unit, strcspn(unit, ")] ")) : 1;
    return !isnan(seconds) || (strpbrk(name, "([") && !text_equal(word, "T")) ? seconds : 0;
}

/* Between blanks, a unit in brackets belongs to the name before it. */
static const Cells* split_names(Head* head, const char* text, char separator)
{
    text += cells_are_absent(text) ? strspn(text, " \t#%/") : 0;
    split(head, text, separator);
    Cells* cells = &head->cells;
    uint32_t count = 0;
    for (uint32_t i = 0; i < cells->count; i++) {
        char* name = cells->texts[i];
        if (separator == ' ' && count && name[0] && strchr("([", name[0]) &&
            !strchr("([", cells->texts[0][0]))
            memmove(strchr(cells->texts[count - 1], '\0'), name, strlen(name) + 1);
        else
            cells->texts[count++] = name;
    }
    while (count && !cells->texts[count - 1][0])
        count--;
    cells->count = count;
    return cells;
}

static bool names_the_time(const Cells* cells)
{
    for (uint32_t i = 0; i < cells->count; i++)
        if (time_unit_of(cells->texts[i]) != 0)
            return true;
    return false;
}

/* Leaves the names in `head->cells`. R leaves out the one over the rows' numbers. */
static bool is_header(Head* head, uint32_t index, const TableLayout* layout, uint32_t filled)
{
    const char* text = head->lines[index].text;
    const bool comment = cells_are_absent(text);
    const char separators[] = {layout->separator, ',', ';', '\t', ' '};
    for (size_t i = 0; i < (comment ? sizeof separators : 1); i++) {
        const Cells* cells = split_names(head, text, separators[i]);
        if (cells->count >= filled && cells->count <= layout->columns &&
            (!comment || names_the_time(cells) || (separators[i] != ' ' && cells->count > 1)))
            return true;
        if (cells->count + 1 == filled && text[0] == '"' && head->lines[index + 1].text[0] == '"') {
            memmove((void*)(head->cells.texts + 1), (const void*)cells->texts,
                    head->cells.count++ * sizeof(char*));
            head->cells.texts[0] = strchr(head->cells.texts[0], '\0');
            return true;
        }
    }
    return false;
}

static bool take_names(TableLayout* layout, Arena* arena, const Head* head, uint32_t index,
                       Error* error)
{
    layout->names = ARENA_NEW(arena, const char*, layout->columns);
    for (uint32_t i = 0; layout->names && i < layout->columns; i++) {
        const char* name = i < head->cells.count ? head->cells.texts[i] : "";
        layout->names[i] = arena_text(arena, name, strlen(name));
        if (!layout->names[i])
            return FAIL_MEMORY(error);
        if (layout->time >= 0 || time_unit_of(name) == 0)
            continue;
        layout->time = (int)i;
        layout->time_unit_s = time_unit_of(name);
        if (isnan(layout->time_unit_s))
            return FAIL_AT(error, place_of(head, index),
                           "the unit of '%s' is unknown; use s, ms, us, ns, min, h or d", name);
    }
    return layout->names || FAIL_MEMORY(error);
}

/* Such as s,V in a line of its own, below the names. */
static bool take_units(TableLayout* layout, Head* head, uint32_t index, Error* error)
{
    const Cells* cells = split_names(head, head->lines[index].text, layout->separator);
    const char* unit = (uint32_t)layout->time < cells->count ? cells->texts[layout->time] : "";
    unit += strspn(unit, "([");
    if (*unit)
        layout->time_unit_s = unit_in_seconds(unit, strcspn(unit, ")]"));
    return !isnan(layout->time_unit_s) ||
           FAIL_AT(error, place_of(head, index),
                   "expected numbers, or a unit of time, but found '%s'", unit);
}

/* What lies between the header and the first row must not be a row with a mistake in it. */
static bool find_header(TableLayout* layout, Arena* arena, Head* head, uint32_t first, Error* error)
{
    const uint32_t filled = split_names(head, head->lines[first].text, layout->separator)->count;
    int last = (int)first - 1;
    while (last >= 0 && cells_are_absent(head->lines[last].text) &&
           !is_header(head, (uint32_t)last, layout, filled))
        last--;
    if (last < 0)
        return true;
    const uint32_t index = (uint32_t)last;
    const Cells* cells = split_names(head, head->lines[index].text, layout->separator);
    const bool timed = names_the_time(cells);
    if (!timed && cells->count && cell_read(cells->texts[0]).kind == CELL_NUMBER) {
        layout->first_row = head->lines[index].before;
        return index ? find_header(layout, arena, head, index, error) : true;
    }
    if (!timed && index && is_header(head, index - 1, layout, filled) &&
        names_the_time(&head->cells))
        return take_names(layout, arena, head, index - 1, error) &&
               take_units(layout, head, index, error);
    if (is_header(head, index, layout, filled))
        return take_names(layout, arena, head, index, error);
    const uint32_t count = split_names(head, head->lines[index].text, layout->separator)->count;
    if (timed && count > filled) { /* the first row is the one at fault */
        layout->columns = count;
        return take_names(layout, arena, head, index, error);
    }
    return !timed || FAIL_AT(error, place_of(head, index + 1),
                             "expected %u values as in the header, but found %u%s", count, filled,
                             layout->separator == ',' ? "; are there decimal commas?" : "");
}

/* pandas writes 0,1,2 over columns that have no names. A row like it would be followed by a later
 * one. */
static bool is_numbered_header(Head* head, uint32_t index, char separator)
{
    const Cells* cells = split(head, head->lines[index].text, separator);
    const uint32_t first = cells->count && !cells->texts[0][0];
    for (uint32_t i = first; i < cells->count; i++) {
        char number[16];
        snprintf(number, sizeof number, "%u", i - first);
        if (!text_equal(cells->texts[i], number))
            return false;
    }
    return !index && cells->count > 1 && head->count > 2 &&
           cell_read(split(head, head->lines[1].text, separator)->texts[0]).value <= 0;
}

static bool judge(TableLayout* layout, Arena* arena, Head* head, Error* error)
{
    if (!layout->separator)
        layout->separator = choose_separator(head);
    uint32_t first = 0;
    while (first < head->count && !is_row(head, first, layout->separator))
        first++;
    if (first == head->count) /* reading the likeliest one will name the cell at fault */
        for (first = 1; first < head->count; first++)
            if (!cells_are_absent(head->lines[first].text) &&
                count_kind(split(head, head->lines[first].text, layout->separator), CELL_NUMBER))
                break;
    if (first >= head->count)
        return FAIL(error, "'%s' has no rows of numbers; a table needs at least two rows",
                    head->path);
    const bool numbered = is_numbered_header(head, first, layout->separator);
    layout->numbered_header = numbered ? place_of(head, first).line : 0;
    layout->first_row = head->lines[first + numbered].before;
    layout->columns = split(head, head->lines[first + numbered].text, layout->separator)->count;
    if (layout->columns > TABLE_MAX_COLUMNS)
        return FAIL_AT(error, place_of(head, first), "there are more than 1024 channels");
    if (numbered && !split(head, head->lines[0].text, layout->separator)->texts[0][0])
        return take_names(layout, arena, head, 0, error);
    return numbered || find_header(layout, arena, head, first, error);
}

bool table_layout_read(TableLayout* layout, Arena* arena, TableLines* lines, Error* error)
{
    *layout = (TableLayout){.time = -1, .time_unit_s = 1};
    Arena own = {0};
    Head* head = ARENA_NEW(&own, Head, 1);
    if (!head)
        return FAIL_MEMORY(error);
    head->path = lines->path;
    const bool ok =
        read_head(head, lines, &layout->separator, error) && judge(layout, arena, head, error);
    arena_free(&head->arena);
    arena_free(&own);
    return ok;
}

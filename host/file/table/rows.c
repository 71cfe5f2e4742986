#include "file/table/rows.h"

#include <float.h>
#include <math.h>

TableRows* table_rows_new(Arena* arena, const TableLayout* layout, int fd, const char* path)
{
    TableRows* rows = ARENA_NEW(arena, TableRows, 1);
    if (rows) {
        rows->layout = layout;
        rows->lines.fd = fd;
        rows->lines.path = path;
        rows->lines.place = layout->first_row;
    }
    return rows;
}

Place table_rows_place(const TableRows* rows, uint32_t column)
{
    const ptrdiff_t offset =
        column < rows->cells.count ? rows->cells.texts[column] - rows->lines.line : 0;
    return (Place){rows->lines.path, rows->lines.place.line, (uint32_t)offset + 1};
}

/* Separators may trail a row, or be missing after its last column, if that has no name. */
static bool check_count(TableRows* rows)
{
    const TableLayout* layout = rows->layout;
    uint32_t count = rows->cells.count, wanted = layout->columns;
    while (count > wanted && !rows->cells.texts[count - 1][0])
        count--;
    while (wanted > count && layout->names && !layout->names[wanted - 1][0])
        wanted--;
    return count == wanted ||
           FAIL_AT(&rows->mistake, table_rows_place(rows, (count > wanted ? wanted : count) - 1),
                   "expected %u numbers, but this row has %u", wanted, count);
}

bool table_rows_next(TableRows* rows)
{
    char* line = NULL;
    do
        line = rows->mistake.message[0] ? NULL : table_lines_next(&rows->lines, &rows->mistake);
    while (line && cells_are_absent(line));
    if (!line)
        return false;
    cells_split(&rows->cells, line, rows->layout->separator);
    if (!check_count(rows))
        return false;
    for (uint32_t i = 0; i < rows->layout->columns; i++) {
        const char* text = i < rows->cells.count ? rows->cells.texts[i] : "";
        rows->row[i] = cell_read(text);
        if (rows->row[i].kind == CELL_TEXT)
            return FAIL_AT(&rows->mistake, table_rows_place(rows, i),
                           "expected a number, but found '%.60s'", text);
        if (fabs(rows->row[i].value) > (double)FLT_MAX)
            return FAIL_AT(&rows->mistake, table_rows_place(rows, i),
                           "%.60s is too large for a sample", text);
    }
    return true;
}

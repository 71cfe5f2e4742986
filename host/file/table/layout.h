/* How a table is written, judged from its first lines: its separator, its header, its first row. */
#ifndef BASIN_FILE_TABLE_LAYOUT_H
#define BASIN_FILE_TABLE_LAYOUT_H

#include "file/table/cells.h"
#include "file/table/lines.h"
#include "util/arena.h"

typedef struct TableLayout {
    char separator;
    uint32_t columns;
    LinePlace first_row;
    const char** names; /* NULL without a header; "" for a column without a name */
    int time;           /* the column that is named as the time, or -1 */
    double time_unit_s;
    uint32_t numbered_header; /* the line of a header that is only 0, 1, 2 and so on; or 0 */
} TableLayout;

bool table_layout_read(TableLayout* layout, Arena* arena, TableLines* lines, Error* error);

#endif

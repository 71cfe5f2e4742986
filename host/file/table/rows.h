/* A table's rows of numbers, one after the other. */
#ifndef BASIN_FILE_TABLE_ROWS_H
#define BASIN_FILE_TABLE_ROWS_H

#include "file/table/layout.h"

typedef struct TableRows {
    const TableLayout* layout;
    TableLines lines;
    Cells cells;
    Cell row[TABLE_MAX_COLUMNS];
    Error mistake; /* empty while there is none */
} TableRows;

/* At the first row. NULL if memory runs out. */
TableRows* table_rows_new(Arena* arena, const TableLayout* layout, int fd, const char* path);

/* False at the end, or at a mistake. */
bool table_rows_next(TableRows* rows);

/* Of a cell in the latest row. */
Place table_rows_place(const TableRows* rows, uint32_t column);

#endif

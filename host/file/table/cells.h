/* Cuts a table's line into cells, and reads their numbers. */
#ifndef BASIN_FILE_TABLE_CELLS_H
#define BASIN_FILE_TABLE_CELLS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    TABLE_MAX_COLUMNS = 1027 /* 1024 channels, the time, the rows' numbers and a last separator */
};

typedef struct Cells {
    uint32_t count;                     /* one more than the most, if there are too many */
    char* texts[TABLE_MAX_COLUMNS + 1]; /* within the line, without quotes and blanks */
} Cells;

/* It changes the line. A space as the separator stands for any run of blanks. */
void cells_split(Cells* cells, char* line, char separator);

/* A blank line, or a comment. */
bool cells_are_absent(const char* line);

typedef enum CellKind { CELL_TEXT, CELL_HOLE, CELL_NUMBER } CellKind;

typedef struct Cell {
    CellKind kind;
    char mark;           /* the decimal point or comma, or 0 */
    bool may_be_grouped; /* as 1,234 may mean a thousand and more */
    double value;        /* NaN unless it is a number */
} Cell;

Cell cell_read(const char* text);

#endif

/* What only all of a table's rows can tell: which columns are data, and how its time runs. */
#ifndef BASIN_FILE_TABLE_SURVEY_H
#define BASIN_FILE_TABLE_SURVEY_H

#include "file/table/rows.h"

typedef struct TableSurvey {
    uint64_t rows;
    uint32_t channels;
    uint32_t columns[TABLE_MAX_COLUMNS]; /* of each channel */
    bool stepped[TABLE_MAX_COLUMNS];     /* by channel: it holds its values, and jumps */
    int time;                            /* the column, or -1 */
    double start, span_s;                /* the first time as it is written, and up to the last */
    bool even;
    double rate_hz; /* if it is not even, one that resolves most of its steps */
    Error warning;  /* empty if there is none */
} TableSurvey;

/* `rate_hz` is that of a table without a time, or 0 if the user gave none. */
bool table_survey(TableSurvey* survey, TableRows* rows, double rate_hz, Error* error);

#endif

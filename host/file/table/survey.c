#include "file/table/survey.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 1 << 16 /* that the usual step is judged by */ };

typedef struct Column {
    uint64_t numbers, holes, rises, changes, jumps;
    Place first_hole, first_fall;
    double first, latest;
    bool whole; /* all are whole numbers */
    bool held,
        change_is_lone; /* the latest step held its value; the one before it was no jump yet */
} Column;

/* Where the first number with that decimal mark stands, and whether all such may be thousands. */
typedef struct Mark {
    Place place;
    bool certain;
} Mark;

typedef struct Census {
    Column columns[TABLE_MAX_COLUMNS];
    Mark point, comma;
    double steps[MOST_STEPS];
} Census;

__attribute__((format(printf, 2, 3))) static void warn(TableSurvey* survey, const char* format, ...)
{
    char* message = survey->warning.message;
    size_t length = strlen(message);
    if (length && length + 3 < sizeof survey->warning.message)
        length = (size_t)(stpcpy(message + length, ". ") - message);
    va_list args;
    va_start(args, format);
    vsnprintf(message + length, sizeof survey->warning.message - length, format, args);
    va_end(args);
}

/* ---- The first pass ---- */

/* A jump is a change with a held value before or after it. */
static void count_number(Column* column, double value, Place place)
{
    column->whole = (column->whole || !column->numbers) && value == rint(value);
    if (!column->numbers++) {
        column->first = column->latest = value;
        return;
    }
    const bool held = value == column->latest;
    column->changes += !held;
    column->jumps += held ? column->change_is_lone : column->held;
    column->change_is_lone = !held && !column->held;
    column->held = held;
    column->rises += value > column->latest;
    if (!(value > column->latest) && !column->first_fall.line)
        column->first_fall = place;
    column->latest = value;
}

static void count_row(Census* census, const TableRows* rows)
{
    for (uint32_t i = 0; i < rows->layout->columns; i++) {
        const Cell* cell = &rows->row[i];
        Column* column = &census->columns[i];
        const Place place = table_rows_place(rows, i);
        if (cell->kind == CELL_NUMBER)
            count_number(column, cell->value, place);
        else if (!column->holes++)
            column->first_hole = place;
        Mark* mark = cell->mark == '.' ? &census->point : &census->comma;
        if (cell->kind == CELL_NUMBER && cell->mark) {
            mark->place = mark->place.line ? mark->place : place;
            mark->certain |= !cell->may_be_grouped;
        }
    }
}

static bool check_marks(const Census* census, char separator, Error* error)
{
    const Place point = census->point.place, comma = census->comma.place;
    if (point.line && comma.line)
        return FAIL_AT(error, point.line > comma.line ? point : comma,
                       "line %u has a decimal point and line %u a comma; use one mark, and none "
                       "between thousands",
                       point.line, comma.line);
    return !comma.line || census->comma.certain || separator == ';' ||
           FAIL_AT(error, comma,
                   "this comma may mark decimals or thousands; save the table with decimal points");
}

static bool only_rises(const Column* column)
{
    return !column->holes && !column->first_fall.line;
}

static bool choose_time(TableSurvey* survey, const Census* census, const TableLayout* layout,
                        const char* path, Error* error)
{
    const Column* first = census->columns;
    const bool may_be_time = !layout->names && layout->columns > 1 && census->columns[1].numbers;
    survey->time = may_be_time && only_rises(first) ? 0 : layout->time;
    if (survey->time < 0 && may_be_time && survey->rows > 20 &&
        (double)first->rises > 0.9 * (double)survey->rows)
        warn(survey,
             "'%s': the first column is taken for data and not for the time, since it does not "
             "rise in line %u",
             path, first->holes ? first->first_hole.line : first->first_fall.line);
    const Column* time = survey->time < 0 ? NULL : &census->columns[survey->time];
    if (time && time->holes)
        return FAIL_AT(error, time->first_hole, "the time is missing");
    return !time || only_rises(time) ||
           FAIL_AT(error, time->first_fall,
                   "the time does not rise here; each row must be later than the one before");
}

static bool choose_channels(TableSurvey* survey, const Census* census, const TableLayout* layout,
                            const char* path, Error* error)
{
    uint64_t holes = 0;
    uint32_t first_hole = UINT32_MAX;
    for (uint32_t i = 0; i < layout->columns; i++) {
        const Column* column = &census->columns[i];
        const bool unnamed = !layout->names || !layout->names[i][0];
        if ((int)i == survey->time || (unnamed && !column->numbers) ||
            (!i && layout->names && unnamed && column->whole && only_rises(column)))
            continue;
        if (!column->numbers)
            return FAIL_AT(error, column->first_hole, "the column '%s' holds no number",
                           layout->names[i]);
        holes += column->holes;
        if (column->holes && column->first_hole.line < first_hole)
            first_hole = column->first_hole.line;
        survey->stepped[survey->channels] = 4 * column->jumps >= 3 * column->changes;
        survey->columns[survey->channels++] = i;
    }
    if (holes == 1)
        warn(survey, "'%s': the hole in line %u is bridged by a straight line", path, first_hole);
    else if (holes)
        warn(survey, "'%s': %llu holes are bridged by straight lines, the first in line %u", path,
             (unsigned long long)holes, first_hole);
    return survey->channels || FAIL(error, "'%s' has no column of data", path);
}

/* ---- The time ---- */

static int by_size(const void* a, const void* b)
{
    const double x = *(const double*)a, y = *(const double*)b;
    return (x > y) - (x < y);
}

/* Times are often written with few digits. */
static double whole_if_near(double rate_hz, double span_s)
{
    const double off = fabs(rate_hz - round(rate_hz));
    return off < 1e-7 * rate_hz || (off < 1e-4 * rate_hz && off * span_s < 0.05) ? round(rate_hz)
                                                                                 : rate_hz;
}

static void rewind_rows(TableRows* rows)
{
    rows->lines.place = rows->layout->first_row;
}

static double time_s(const TableSurvey* survey, const TableRows* rows)
{
    return (rows->row[survey->time].value - survey->start) * rows->layout->time_unit_s;
}

/* Gives how many steps it kept. */
static size_t measure_steps(TableSurvey* survey, Census* census, TableRows* rows)
{
    size_t count = 0;
    double before_s = 0;
    rewind_rows(rows);
    for (uint64_t row = 0; table_rows_next(rows); row++) {
        const double now_s = time_s(survey, rows);
        survey->even &= fabs(now_s * survey->rate_hz - (double)row) <= 0.25;
        if (row && count < MOST_STEPS)
            census->steps[count++] = now_s - before_s;
        before_s = now_s;
    }
    qsort(census->steps, count, sizeof(double), by_size);
    return count;
}

static void warn_of_gaps(TableSurvey* survey, TableRows* rows, double longest_s)
{
    uint64_t gaps = 0;
    uint32_t line = 0;
    double before_s = 0, first_s = 0;
    rewind_rows(rows);
    while (table_rows_next(rows)) {
        if (time_s(survey, rows) - before_s > longest_s && !gaps++) {
            line = rows->lines.place.line;
            first_s = time_s(survey, rows) - before_s;
        }
        before_s = time_s(survey, rows);
    }
    if (gaps)
        warn(survey, "'%s': the gap of %.3g s at line %u is bridged by a straight line",
             rows->lines.path, first_s, line);
    if (gaps > 1)
        warn(survey, "So are %llu more", (unsigned long long)gaps - 1);
}

/* A solver's steps vary smoothly, and a few corners are a drawing; neither has gaps. */
static bool measure_time(TableSurvey* survey, Census* census, TableRows* rows, Error* error)
{
    const Column* time = &census->columns[survey->time];
    survey->start = time->first;
    survey->span_s = (time->latest - time->first) * rows->layout->time_unit_s;
    survey->rate_hz = whole_if_near(((double)survey->rows - 1) / survey->span_s, survey->span_s);
    if (!(survey->rate_hz > 0 && survey->rate_hz < 1e12))
        return FAIL(error, "'%s' has rows that lie too close together in time", rows->lines.path);
    const size_t count = measure_steps(survey, census, rows);
    if (survey->even || !count)
        return true;
    const double *steps = census->steps, median_s = steps[count / 2];
    const bool regular = count >= 4 && steps[count / 4] > 0.9 * median_s &&
                         steps[(3 * count - 1) / 4] < 1.1 * median_s;
    const double rate_hz =
        fmin(1 / (regular ? median_s : steps[count / 10]), 1000 * survey->rate_hz);
    const double digit = pow(10, floor(log10(rate_hz)) - (regular ? 4 : 1));
    survey->rate_hz = whole_if_near(round(rate_hz / digit) * digit, 0);
    if (regular || count >= 50)
        warn_of_gaps(survey, rows, regular ? 1.5 * median_s : 20 * steps[count - 1 - count / 20]);
    return true;
}

static bool take_census(TableSurvey* survey, Census* census, TableRows* rows, double rate_hz,
                        Error* error)
{
    const TableLayout* layout = rows->layout;
    const char* path = rows->lines.path;
    for (; table_rows_next(rows); survey->rows++)
        count_row(census, rows);
    if (rows->mistake.message[0])
        return FAIL(error, "%s", rows->mistake.message);
    if (survey->rows < 2)
        return FAIL(error, "'%s' needs at least two rows", path);
    if (layout->numbered_header && !layout->names)
        warn(survey, "'%s': line %u is taken for a header", path, layout->numbered_header);
    if (!check_marks(census, layout->separator, error) ||
        !choose_time(survey, census, layout, path, error) ||
        !choose_channels(survey, census, layout, path, error))
        return false;
    if (survey->time >= 0)
        return measure_time(survey, census, rows, error);
    survey->rate_hz = rate_hz;
    survey->span_s = ((double)survey->rows - 1) / rate_hz;
    return rate_hz > 0 ||
           FAIL(error, "'%s' has no column t, time or seconds; give its rate with -r", path);
}

bool table_survey(TableSurvey* survey, TableRows* rows, double rate_hz, Error* error)
{
    *survey = (TableSurvey){.even = true};
    Census* census = calloc(1, sizeof *census);
    const bool ok = census ? take_census(survey, census, rows, rate_hz, error) : FAIL_MEMORY(error);
    free(census);
    rewind_rows(rows);
    return ok;
}

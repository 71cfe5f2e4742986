#include "file/table/table.h"

#include "file/table/survey.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct Point {
    double time_s, value;
} Point;

/* Gives frames at one rate, on straight lines between the numbers of each channel. */
typedef struct Reader {
    TableRows *rows, *ahead; /* the second looks for the end of a hole */
    double rate_hz;
    uint64_t frame, row;   /* the next of each */
    double row_s;          /* of the latest row */
    Point *before, *after; /* for each channel */
} Reader;

struct Table {
    Arena arena;
    int fd;
    TableLayout layout;
    TableSurvey survey;
    uint64_t frames;
    Reader own, mender;
    bool mends;
};

/* Even rows count as exactly so, or the rounding of their times would show. */
static double time_of(const Table* table, const TableRows* rows, uint64_t row)
{
    const TableSurvey* survey = &table->survey;
    return survey->even
               ? (double)row / survey->rate_hz
               : (rows->row[survey->time].value - survey->start) * table->layout.time_unit_s;
}

/* The channel's next number after the latest row; after its last, that value holds. */
static Point look_ahead(const Table* table, const Reader* reader, uint32_t channel)
{
    TableRows* ahead = reader->ahead;
    ahead->lines.place = reader->rows->lines.place;
    for (uint64_t row = reader->row + 1; table_rows_next(ahead); row++) {
        const Cell* cell = &ahead->row[table->survey.columns[channel]];
        if (cell->kind == CELL_NUMBER)
            return (Point){time_of(table, ahead, row), cell->value};
    }
    return (Point){HUGE_VAL, reader->after[channel].value};
}

static void take_row(const Table* table, Reader* reader)
{
    const bool more = table_rows_next(reader->rows);
    reader->row_s = more ? time_of(table, reader->rows, reader->row) : HUGE_VAL;
    for (uint32_t i = 0; i < table->survey.channels; i++) {
        if (reader->row && reader->after[i].time_s >= reader->row_s)
            continue;
        const Cell* cell = &reader->rows->row[table->survey.columns[i]];
        const Point next = !more                       ? (Point){HUGE_VAL, reader->after[i].value}
                           : cell->kind == CELL_NUMBER ? (Point){reader->row_s, cell->value}
                                                       : look_ahead(table, reader, i);
        reader->before[i] = reader->row ? reader->after[i] : (Point){-1, next.value};
        reader->after[i] = next;
    }
    reader->row++;
}

/* With `only`, just the channels that it marks. */
static void read_frame(const Table* table, Reader* reader, const bool* only, float* frame)
{
    const double now_s = (double)reader->frame++ / reader->rate_hz;
    while (!reader->row || reader->row_s < now_s)
        take_row(table, reader);
    for (uint32_t i = 0; i < table->survey.channels; i++) {
        const Point a = reader->before[i], b = reader->after[i];
        if (!only || only[i])
            frame[i] =
                (float)(now_s == b.time_s ? b.value
                                          : a.value + (b.value - a.value) * (now_s - a.time_s) /
                                                          (b.time_s - a.time_s));
    }
}

static bool open_reader(Table* table, Reader* reader, const char* path)
{
    Arena* arena = &table->arena;
    reader->rows = table_rows_new(arena, &table->layout, table->fd, path);
    reader->ahead = table_rows_new(arena, &table->layout, table->fd, path);
    reader->before = ARENA_NEW(arena, Point, table->layout.columns);
    reader->after = ARENA_NEW(arena, Point, table->layout.columns);
    return reader->rows && reader->ahead && reader->before && reader->after;
}

static bool describe(Table* table, SourceInfo* info)
{
    const TableSurvey* survey = &table->survey;
    const char** names = ARENA_NEW(&table->arena, const char*, survey->channels);
    for (uint32_t i = 0; names && i < survey->channels; i++) {
        const char* name = table->layout.names ? table->layout.names[survey->columns[i]] : "";
        names[i] = name[0] ? name : arena_format(&table->arena, "channel %u", i + 1);
        if (!names[i])
            return false;
    }
    info->names = names;
    info->channels = survey->channels;
    table->own.rate_hz = info->rate_hz = survey->rate_hz;
    table->frames = info->frames = survey->rows;
    table_set_rate(table, survey->rate_hz, info);
    return names != NULL;
}

static bool read_through(Table* table, double rate_hz, SourceInfo* info, Error* error)
{
    TableLines* lines = calloc(1, sizeof *lines);
    if (!lines)
        return FAIL_MEMORY(error);
    lines->fd = table->fd;
    lines->path = info->path;
    const bool laid_out = table_layout_read(&table->layout, &table->arena, lines, error);
    free(lines);
    return laid_out &&
           ((open_reader(table, &table->own, info->path) &&
             open_reader(table, &table->mender, info->path)) ||
            FAIL_MEMORY(error)) &&
           table_survey(&table->survey, table->own.rows, rate_hz, error) &&
           (describe(table, info) || FAIL_MEMORY(error));
}

Table* table_open(int fd, double rate_hz, SourceInfo* info, Error* error)
{
    Table* table = calloc(1, sizeof *table);
    if (!table) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    table->fd = table_lines_open(fd, info->path, error);
    if (table->fd >= 0 && read_through(table, rate_hz, info, error))
        return table;
    table_close(table);
    return NULL;
}

void table_close(Table* table)
{
    if (!table)
        return;
    if (table->fd >= 0)
        close(table->fd);
    arena_free(&table->arena);
    free(table);
}

/* Like a sound's last sample, the last of even rows lasts for a step. */
bool table_set_rate(Table* table, double rate_hz, SourceInfo* info)
{
    const TableSurvey* survey = &table->survey;
    uint32_t stepped = 0;
    for (uint32_t i = 0; i < survey->channels; i++)
        stepped += survey->stepped[i];
    if (survey->even && stepped < survey->channels && rate_hz != survey->rate_hz) {
        table->mends = stepped > 0;
        table->mender.rate_hz = rate_hz;
        return false;
    }
    const double frames = survey->even ? round((double)survey->rows * rate_hz / survey->rate_hz)
                                       : floor(survey->span_s * rate_hz + 1e-6) + 1;
    table->own.rate_hz = info->rate_hz = rate_hz;
    table->frames = info->frames = (uint64_t)fmin(fmax(frames, 1), 0x1p62);
    return true;
}

size_t table_read(Table* table, float* samples, size_t frames)
{
    size_t got = 0;
    for (; got < frames && table->own.frame < table->frames && !table->own.rows->mistake.message[0];
         got++)
        read_frame(table, &table->own, NULL, samples + got * table->survey.channels);
    return got;
}

void table_mend(Table* table, float* samples, size_t frames)
{
    for (size_t frame = 0; table->mends && frame < frames; frame++)
        read_frame(table, &table->mender, table->survey.stepped,
                   samples + frame * table->survey.channels);
}

bool table_check(const Table* table, Error* error)
{
    const Error* mistake = &table->own.rows->mistake;
    return !mistake->message[0] || FAIL(error, "%s", mistake->message);
}

const char* table_warning(const Table* table)
{
    return table->survey.warning.message[0] ? table->survey.warning.message : NULL;
}

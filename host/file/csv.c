#include "file/csv.h"

#include "util/arena.h"
#include "util/text.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_COLUMNS = 1025 };

struct Csv {
    Arena arena;
    FILE* file;
    char* line;
    size_t capacity;
    Place place;
    uint32_t columns;
    double row[MAX_COLUMNS];
    double start_s, rate_hz;
    uint64_t frame;
    Error mistake; /* empty while there is none */
};

static bool next_line(Csv* csv)
{
    do {
        if (getline(&csv->line, &csv->capacity, csv->file) < 0)
            return ferror(csv->file) &&
                   FAIL(&csv->mistake, "cannot read '%s': %s", csv->place.origin, strerror(errno));
        csv->place.line++;
        csv->line[strcspn(csv->line, "\r\n")] = '\0';
    } while (!csv->line[0]);
    return true;
}

static bool next_row(Csv* csv)
{
    if (csv->mistake.message[0] || !next_line(csv))
        return false;
    const char* at = csv->line;
    for (uint32_t i = 0; i < csv->columns; i++) {
        at += strspn(at, " ");
        const bool negative = *at == '-';
        const size_t length = text_read_number(at + negative, &csv->row[i]);
        csv->row[i] *= negative ? -1 : 1;
        csv->place.column = (uint32_t)(at - csv->line) + 1;
        at += negative + length;
        at += strspn(at, " ");
        if (!length || *at++ != (i + 1 < csv->columns ? ',' : '\0'))
            return FAIL_AT(&csv->mistake, csv->place, "expected %u numbers, with commas between",
                           csv->columns);
    }
    return true;
}

static bool read_header(Csv* csv, SourceInfo* info)
{
    const char** names = ARENA_NEW(&csv->arena, const char*, MAX_COLUMNS);
    const char* line = next_line(csv) ? csv->line : "";
    char* rest = arena_text(&csv->arena, line, strlen(line));
    if (!names || !rest)
        return FAIL_MEMORY(&csv->mistake);
    while (rest && csv->columns < MAX_COLUMNS)
        names[csv->columns++] = strsep(&rest, ",");
    if (rest || csv->columns < 2 || !text_equal(names[0] + strspn(names[0], "\xef\xbb\xbf"), "t"))
        return FAIL_AT(&csv->mistake, ((Place){info->path, 1, 1}),
                       "expected a header such as t,x,y with up to %d channels", MAX_COLUMNS - 1);
    info->names = names + 1;
    info->channels = csv->columns - 1;
    return true;
}

/* The rate is only known at the last row, so the rows are read twice. */
static bool survey(Csv* csv, SourceInfo* info)
{
    const long first_row = ftell(csv->file);
    const uint32_t line = csv->place.line;
    for (info->frames = 0; next_row(csv); info->frames++)
        csv->start_s = info->frames ? csv->start_s : csv->row[0];
    if (csv->mistake.message[0])
        return false;
    const double rate_hz = ((double)info->frames - 1) / (csv->row[0] - csv->start_s);
    if (info->frames < 2 || !(rate_hz > 0 && rate_hz < 1e9))
        return FAIL(&csv->mistake, "'%s' needs at least two rows, with t rising", info->path);
    csv->rate_hz = info->rate_hz =
        fabs(rate_hz - round(rate_hz)) < 1e-7 * rate_hz ? round(rate_hz) : rate_hz;
    csv->place.line = line;
    return fseek(csv->file, first_row, SEEK_SET) == 0 ||
           FAIL(&csv->mistake, "cannot read '%s' twice: %s", info->path, strerror(errno));
}

Csv* csv_open(int fd, SourceInfo* info, Error* error)
{
    Csv* csv = calloc(1, sizeof *csv);
    const int own = csv ? dup(fd) : -1;
    FILE* file = own >= 0 ? fdopen(own, "r") : NULL;
    if (!file) {
        (void)FAIL(error, "cannot read '%s': %s", info->path, strerror(errno));
        if (own >= 0)
            close(own);
        free(csv);
        return NULL;
    }
    csv->file = file;
    csv->place.origin = info->path;
    if (read_header(csv, info) && survey(csv, info))
        return csv;
    *error = csv->mistake;
    csv_close(csv);
    return NULL;
}

void csv_close(Csv* csv)
{
    if (!csv)
        return;
    fclose(csv->file);
    free(csv->line);
    arena_free(&csv->arena);
    free(csv);
}

size_t csv_read(Csv* csv, float* samples, size_t frames)
{
    size_t got = 0;
    for (; got < frames && next_row(csv); got++, csv->frame++) {
        if (fabs((csv->row[0] - csv->start_s) * csv->rate_hz - (double)csv->frame) > 0.25) {
            csv->place.column = 1;
            error_set(&csv->mistake, csv->place, "t does not rise in even steps");
            break;
        }
        for (uint32_t i = 1; i < csv->columns; i++)
            *samples++ = (float)csv->row[i];
    }
    return got;
}

bool csv_check(const Csv* csv, Error* error)
{
    if (csv->mistake.message[0])
        *error = csv->mistake;
    return !csv->mistake.message[0];
}

#include "scope/paint.h"

#include "util/text.h"

#include <curses.h>
#include <math.h>
#include <stdlib.h>

static int within(int value, int most)
{
    return value < 0 ? 0 : value > most ? most : value;
}

Box box_cut_top(Box* box, int height)
{
    const Box part = {box->x, box->y, box->width, within(height, box->height)};
    box->y += part.height;
    box->height -= part.height;
    return part;
}

Box box_cut_bottom(Box* box, int height)
{
    height = within(height, box->height);
    box->height -= height;
    return (Box){box->x, box->y + box->height, box->width, height};
}

Box box_cut_left(Box* box, int width)
{
    const Box part = {box->x, box->y, within(width, box->width), box->height};
    box->x += part.width;
    box->width -= part.width;
    return part;
}

Box box_cut_right(Box* box, int width)
{
    width = within(width, box->width);
    box->width -= width;
    return (Box){box->x + box->width, box->y, width, box->height};
}

static const struct {
    short colour; /* or 0 for the terminal's own */
    attr_t attributes;
} inks[] = {
    [INK_PLAIN] = {0, A_NORMAL},
    [INK_FAINT] = {0, A_DIM},
    [INK_STRONG] = {0, A_BOLD},
    [INK_GREEN] = {COLOR_GREEN, A_NORMAL},
    [INK_YELLOW] = {COLOR_YELLOW, A_NORMAL},
    [INK_RED] = {COLOR_RED, A_NORMAL},
    [INK_CYAN] = {COLOR_CYAN, A_NORMAL},
    [INK_MAGENTA] = {COLOR_MAGENTA, A_NORMAL},
    [INK_ALARM] = {COLOR_RED, A_BOLD | A_REVERSE},
};

Box paint_begin(Painter* painter)
{
    const char* no_colour = getenv("NO_COLOR");
    if (!painter->cells && !(no_colour && *no_colour))
        for (short colour = COLOR_RED; colour <= COLOR_CYAN; colour++)
            painter->coloured = init_pair(colour, colour, -1) == OK;
    erase();
    const size_t needed = (size_t)COLS * (size_t)LINES;
    if (needed > painter->capacity) {
        free(painter->cells);
        painter->cells = malloc(needed);
        painter->capacity = painter->cells ? needed : 0;
    }
    return painter->cells ? (Box){0, 0, COLS, LINES} : (Box){0};
}

void paint_end(int cursor_x, int cursor_y)
{
    move(cursor_y, cursor_x);
    refresh();
}

void paint_free(Painter* painter)
{
    free(painter->cells);
}

static void put(const Painter* painter, int x, int y, Ink ink, const wchar_t* glyphs)
{
    attr_set(inks[ink].attributes, (short)(painter->coloured ? inks[ink].colour : 0), NULL);
    mvaddwstr(y, x, glyphs);
}

void paint_glyph(const Painter* painter, int x, int y, Ink ink, wchar_t fine, char plain)
{
    put(painter, x, y, ink, (wchar_t[]){painter->unicode ? fine : (unsigned char)plain, 0});
}

typedef struct Character {
    wchar_t glyphs[3];
    size_t bytes;
    int width;
} Character;

static Character read_character(const Painter* painter, const char* text)
{
    const unsigned char lead = (unsigned char)*text;
    if (lead < ' ' || lead == 0x7f)
        return (Character){{'^', lead ^ 0x40}, 1, 2};
    if (lead < 0x80)
        return (Character){{lead}, 1, 1};
    const size_t bytes = text_character_length(text);
    wchar_t wide;
    if (painter->unicode && bytes && mbrtowc(&wide, text, bytes, &(mbstate_t){0}) == bytes &&
        wcwidth(wide) >= 0)
        return (Character){{wide}, bytes, wcwidth(wide)};
    return (Character){{'?'}, bytes ? bytes : 1, 1};
}

size_t paint_fitting(const Painter* painter, const char* text, int width)
{
    size_t used = 0;
    while (text[used]) {
        const Character next = read_character(painter, text + used);
        width -= next.width;
        if (width < 0)
            break;
        used += next.bytes;
    }
    return used;
}

int paint_width(const Painter* painter, const char* text, size_t length)
{
    int width = 0;
    for (size_t used = 0; used < length;) {
        const Character next = read_character(painter, text + used);
        width += next.width;
        used += next.bytes;
    }
    return width;
}

size_t paint_text(const Painter* painter, Box box, Ink ink, const char* text)
{
    const size_t length = paint_fitting(painter, text, box.width);
    for (size_t used = 0; box.height > 0 && used < length;) {
        const Character next = read_character(painter, text + used);
        put(painter, box.x, box.y, ink, next.glyphs);
        box.x += next.width;
        used += next.bytes;
    }
    return length;
}

void paint_text_right(const Painter* painter, Box box, Ink ink, const char* text)
{
    const int width = paint_width(painter, text, strlen(text));
    if (width <= box.width)
        paint_text(painter, box_cut_right(&box, width), ink, text);
}

void paint_heading(const Painter* painter, Box* box, const char* title, const char* note)
{
    Box row = box_cut_top(box, 1);
    paint_text(painter, box_cut_left(&row, (int)strlen(title) + 1), INK_STRONG, title);
    if (*note && (int)strlen(note) + 2 <= row.width)
        paint_text_right(painter, box_cut_right(&row, (int)strlen(note) + 1), INK_FAINT, note);
    for (int x = 0; row.height && x < row.width; x++)
        paint_glyph(painter, row.x + x, row.y, INK_FAINT, L'─', '-');
}

void paint_bar(const Painter* painter, Box box, double share, double yellow, double red)
{
    for (int x = 0; box.height && x < box.width; x++) {
        const double place = (x + 0.5) / box.width;
        const int eighths = (int)lround(8 * fmin(fmax(share * box.width - x, 0), 1));
        const Ink ink = place >= red ? INK_RED : place >= yellow ? INK_YELLOW : INK_GREEN;
        paint_glyph(painter, box.x + x, box.y, eighths ? ink : INK_FAINT, L"·▏▎▍▌▋▊▉█"[eighths],
                    ".---#####"[eighths]);
    }
}

void canvas_begin(Painter* painter, Box box)
{
    painter->canvas = box;
    if (painter->cells)
        memset(painter->cells, 0, (size_t)box.width * (size_t)box.height);
}

/* The bits of a braille pattern. */
static const uint8_t dot_bits[DOTS_DOWN][DOTS_ACROSS] = {{1, 8}, {2, 16}, {4, 32}, {64, 128}};

void canvas_dot(Painter* painter, int x, int y)
{
    const Box box = painter->canvas;
    if (x >= 0 && y >= 0 && x < box.width * DOTS_ACROSS && y < box.height * DOTS_DOWN)
        painter->cells[y / DOTS_DOWN * box.width + x / DOTS_ACROSS] |=
            dot_bits[y % DOTS_DOWN][x % DOTS_ACROSS];
}

static int to_dot(double share, int dots)
{
    return (int)lround(fmin(fmax(share, 0), 1) * (dots - 1));
}

void canvas_line(Painter* painter, double x0, double y0, double x1, double y1)
{
    const int width = painter->canvas.width * DOTS_ACROSS;
    const int height = painter->canvas.height * DOTS_DOWN;
    const int x = to_dot(x0, width), y = to_dot(1 - y0, height);
    const int dx = to_dot(x1, width) - x, dy = to_dot(1 - y1, height) - y;
    const int steps = abs(dx) > abs(dy) ? abs(dx) : abs(dy);
    canvas_dot(painter, x, y);
    for (int i = 1; i <= steps; i++)
        canvas_dot(painter, x + (int)lround((double)dx * i / steps),
                   y + (int)lround((double)dy * i / steps));
}

/* The ASCII character that has its ink in about the same rows. */
static char likeness(uint8_t dots)
{
    int rows = 0;
    for (int y = 0; y < DOTS_DOWN; y++)
        rows |= dots & (dot_bits[y][0] | dot_bits[y][1]) ? 1 << y : 0;
    if (__builtin_popcount(dots) > 5)
        return '#';
    return " '-'-:+|_:::.:||"[rows];
}

void canvas_show(const Painter* painter, Ink ink)
{
    const Box box = painter->canvas;
    for (int y = 0; y < box.height; y++)
        for (int x = 0; x < box.width; x++) {
            const uint8_t dots = painter->cells[y * box.width + x];
            if (dots)
                paint_glyph(painter, box.x + x, box.y + y, ink, 0x2800 + dots, likeness(dots));
        }
}

Label label_time(double seconds)
{
    Label label;
    const bool brief = seconds < 0.995;
    const double value = brief ? 1000 * seconds : seconds;
    snprintf(label.text, sizeof label.text, value < 10 ? "%.2g %s" : "%.0f %s", value,
             brief ? "ms" : "s");
    return label;
}

Label label_number(double value)
{
    Label label;
    snprintf(label.text, sizeof label.text, "%.5g", value);
    return label;
}

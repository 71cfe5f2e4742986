/* Text, bars and dots on the curses screen, in Unicode or in plain ASCII. */
#ifndef BASIN_SCOPE_PAINT_H
#define BASIN_SCOPE_PAINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <wchar.h>

typedef enum Ink {
    INK_PLAIN,
    INK_FAINT,
    INK_STRONG,
    INK_GREEN,
    INK_YELLOW,
    INK_RED,
    INK_CYAN,
    INK_MAGENTA,
    INK_ALARM,
} Ink;

/* In character cells, from the top left. */
typedef struct Box {
    int x, y, width, height;
} Box;

/* Each takes that many cells, or all there are, off one side of `box`. */
Box box_cut_top(Box* box, int height);
Box box_cut_bottom(Box* box, int height);
Box box_cut_left(Box* box, int width);
Box box_cut_right(Box* box, int width);

/* It starts zeroed, but for `unicode`. */
typedef struct Painter {
    bool unicode, coloured;
    uint8_t* cells; /* the dots of each cell of `canvas` */
    size_t capacity;
    Box canvas;
} Painter;

/* A frame. The first gives the whole screen, empty, or no room at all if memory runs out. */
Box paint_begin(Painter* painter);
void paint_end(int cursor_x, int cursor_y);
void paint_free(Painter* painter);

void paint_glyph(const Painter* painter, int x, int y, Ink ink, wchar_t fine, char plain);

/* Writes as much as fits the first row of `box`, and gives the number of bytes used. Any bytes will
   do: control characters are shown as ^X, and what the terminal cannot show as ?. */
size_t paint_text(const Painter* painter, Box box, Ink ink, const char* text);

/* The same number, without writing. */
size_t paint_fitting(const Painter* painter, const char* text, int width);
int paint_width(const Painter* painter, const char* text, size_t length);

/* At the right of the first row, and only if all of it fits. */
void paint_text_right(const Painter* painter, Box box, Ink ink, const char* text);

/* Takes a row off `box` for a line with a title and, if there is room, a note. */
void paint_heading(const Painter* painter, Box* box, const char* title, const char* note);

/* A bar that is `share` full, and turns yellow and then red at the given shares. */
void paint_bar(const Painter* painter, Box box, double share, double yellow, double red);

/* Dots are gathered on a canvas, which has two across and four down in each cell, and then
   shown. Dots outside it are left out. Their y goes down. */
enum { DOTS_ACROSS = 2, DOTS_DOWN = 4 };
void canvas_begin(Painter* painter, Box box);
void canvas_dot(Painter* painter, int x, int y);
void canvas_show(const Painter* painter, Ink ink);

/* Between two points, given as shares of the canvas from its bottom left. */
void canvas_line(Painter* painter, double x0, double y0, double x1, double y1);

typedef struct Label {
    char text[32];
} Label;

/* Such as "20 ms" or "1.5 s". */
Label label_time(double seconds);
Label label_number(double value);

#endif

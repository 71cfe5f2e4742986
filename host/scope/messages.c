#include "scope/messages.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define TOGETHER_S 0.05

enum { KEPT_LINES = 3 }; /* of earlier messages, when a new one comes */

void messages_add(Messages* messages, const char* text, double now_s)
{
    if (now_s - messages->latest_s > TOGETHER_S) {
        messages->burst = messages->count;
        if (messages->count - messages->first > KEPT_LINES)
            messages->first = messages->count - KEPT_LINES;
    }
    messages->latest_s = now_s;
    do {
        const size_t length = strcspn(text, "\n");
        snprintf(messages->lines[messages->count++ % MESSAGE_LINES], MESSAGE_BYTES, "%.*s",
                 (int)length, text);
        text += length + (text[length] == '\n');
    } while (*text);
    if (messages->count - messages->first > MESSAGE_LINES)
        messages->first = messages->count - MESSAGE_LINES;
}

void messages_clear(Messages* messages)
{
    messages->first = messages->burst = messages->count;
}

/* The bytes of the first row, which ends after a word if it can. */
static size_t row_length(const Painter* painter, const char* text, int width)
{
    const size_t fitting = paint_fitting(painter, text, width);
    for (size_t length = fitting; text[fitting] && length > fitting / 2; length--)
        if (text[length] == ' ')
            return length + 1;
    return fitting ? fitting : strlen(text);
}

/* Gives the number of rows. The first `skipped` and those beyond `box` are not drawn. */
static int lay_out(const Painter* painter, Box box, const Messages* messages, int skipped)
{
    int rows = 0;
    for (size_t i = messages->first; i < messages->count; i++) {
        const char* text = messages->lines[i % MESSAGE_LINES];
        do {
            const size_t length = row_length(painter, text, box.width);
            Box row = box_cut_top(&box, rows++ >= skipped);
            paint_text(painter, box_cut_left(&row, paint_width(painter, text, length)),
                       i < messages->burst ? INK_FAINT : INK_PLAIN, text);
            text += length;
        } while (*text);
    }
    return rows;
}

void messages_draw(const Painter* painter, Box* box, Messages* messages, double now_s)
{
    const double reading_s = fmin(4 + (double)(messages->count - messages->first), 30);
    const bool read = now_s - messages->latest_s > reading_s;
    if (read && messages->first < messages->count)
        messages->first = messages->count - 1;

    /* A row is kept free, so that a short answer does not move the panels. On a small screen what
       has been read makes way for them. */
    const int rows = lay_out(painter, (Box){.width = box->width}, messages, 0);
    const bool roomy = box->height >= 8;
    const bool single = messages->count - messages->first == 1;
    const int most = read ? roomy * box->height / 4 : single ? (box->height + 1) / 2 : box->height;
    const Box area = box_cut_bottom(box, rows == 0 ? roomy : rows < most ? rows : most);
    lay_out(painter, area, messages, single ? 0 : rows - area.height);
    if (roomy) {
        const Box rule = box_cut_bottom(box, 1);
        for (int x = 0; rule.height && x < rule.width; x++)
            paint_glyph(painter, rule.x + x, rule.y, INK_FAINT, L'─', '-');
    }
}

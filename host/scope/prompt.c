#include "scope/prompt.h"

#include "util/text.h"

#include <curses.h>

#define CONTROL(letter) ((letter)&0x1f)

static bool continues(char byte)
{
    return (byte & 0xc0) == 0x80;
}

static size_t before(const Prompt* prompt, size_t at)
{
    while (at > 0 && continues(prompt->line[--at])) {
    }
    return at;
}

static size_t after(const Prompt* prompt, size_t at)
{
    while (prompt->line[at] && continues(prompt->line[++at])) {
    }
    return at;
}

static size_t word_before(const Prompt* prompt, size_t at)
{
    while (at > 0 && prompt->line[at - 1] == ' ')
        at--;
    while (at > 0 && prompt->line[at - 1] != ' ')
        at--;
    return at;
}

static void cut(Prompt* prompt, size_t from, size_t to)
{
    memmove(prompt->line + from, prompt->line + to, strlen(prompt->line + to) + 1);
    prompt->cursor = from;
    prompt->overflowed &= prompt->line[0] != 0;
}

static void insert(Prompt* prompt, char byte)
{
    char* at = prompt->line + prompt->cursor;
    if (strlen(prompt->line) + 1 == PROMPT_BYTES) {
        prompt->overflowed = true;
        return;
    }
    memmove(at + 1, at, strlen(at) + 1);
    *at = byte;
    prompt->cursor++;
}

static char* earlier(Prompt* prompt, size_t back)
{
    return back ? prompt->history[(prompt->entered - back) % PROMPT_HISTORY] : prompt->draft;
}

static void recall(Prompt* prompt, size_t back)
{
    if (back > prompt->entered || back > PROMPT_HISTORY)
        return;
    if (prompt->back == 0)
        memcpy(prompt->draft, prompt->line, PROMPT_BYTES);
    prompt->back = back;
    memcpy(prompt->line, earlier(prompt, back), PROMPT_BYTES);
    prompt->cursor = strlen(prompt->line);
}

static const char* enter(Prompt* prompt)
{
    memcpy(prompt->draft, prompt->line, PROMPT_BYTES);
    if (prompt->line[0] && !(prompt->entered && text_equal(prompt->line, earlier(prompt, 1))))
        memcpy(prompt->history[prompt->entered++ % PROMPT_HISTORY], prompt->line, PROMPT_BYTES);
    prompt->back = 0;
    cut(prompt, 0, strlen(prompt->line));
    return prompt->draft;
}

const char* prompt_press(Prompt* prompt, int key)
{
    const size_t at = prompt->cursor, end = strlen(prompt->line);
    if (key == '\n' || key == '\r' || key == KEY_ENTER)
        return enter(prompt);
    if (key == KEY_LEFT || key == CONTROL('B'))
        prompt->cursor = before(prompt, at);
    else if (key == KEY_RIGHT || key == CONTROL('F'))
        prompt->cursor = after(prompt, at);
    else if (key == KEY_HOME || key == CONTROL('A'))
        prompt->cursor = 0;
    else if (key == KEY_END || key == CONTROL('E'))
        prompt->cursor = end;
    else if (key == KEY_BACKSPACE || key == CONTROL('H') || key == 0x7f)
        cut(prompt, before(prompt, at), at);
    else if (key == KEY_DC || key == CONTROL('D'))
        cut(prompt, at, after(prompt, at));
    else if (key == CONTROL('W'))
        cut(prompt, word_before(prompt, at), at);
    else if (key == CONTROL('U'))
        cut(prompt, 0, at);
    else if (key == CONTROL('K'))
        cut(prompt, at, end);
    else if (key == KEY_UP || key == CONTROL('P'))
        recall(prompt, prompt->back + 1);
    else if ((key == KEY_DOWN || key == CONTROL('N')) && prompt->back > 0)
        recall(prompt, prompt->back - 1);
    else if (key == '\t' || (key >= ' ' && key <= 0xff))
        insert(prompt, (char)(key == '\t' ? ' ' : key));
    return NULL;
}

int prompt_draw(const Painter* painter, Box row, const Prompt* prompt)
{
    paint_text(painter, box_cut_left(&row, 2), INK_STRONG, ">");
    size_t from = prompt->cursor;
    while (from > 0 && paint_width(painter, prompt->line + before(prompt, from),
                                   prompt->cursor - before(prompt, from)) < row.width)
        from = before(prompt, from);
    paint_text(painter, row, INK_PLAIN, prompt->line + from);
    if (!prompt->line[0] && !prompt->entered)
        paint_text_right(painter, row, INK_FAINT, "type help, or quit");
    return row.x + paint_width(painter, prompt->line + from, prompt->cursor - from);
}

/* The bottom line: editing, and a history. A zeroed Prompt is empty. */
#ifndef BASIN_SCOPE_PROMPT_H
#define BASIN_SCOPE_PROMPT_H

#include "scope/paint.h"

enum { PROMPT_BYTES = 4096, PROMPT_HISTORY = 64 };

typedef struct Prompt {
    char line[PROMPT_BYTES], draft[PROMPT_BYTES]; /* the draft waits while the history is shown */
    size_t cursor;                                /* in bytes */
    bool overflowed;                              /* some of what was typed found no room */
    char history[PROMPT_HISTORY][PROMPT_BYTES];
    size_t entered, back;
} Prompt;

/* `key` is a byte or one of curses' codes. For Enter it gives the line, and otherwise NULL. */
const char* prompt_press(Prompt* prompt, int key);

/* Gives the cursor's column. */
int prompt_draw(const Painter* painter, Box row, const Prompt* prompt);

#endif

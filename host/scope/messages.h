/* The area above the prompt. It grows for what has just been said, and later shrinks to the last
   line. A zeroed Messages is empty. */
#ifndef BASIN_SCOPE_MESSAGES_H
#define BASIN_SCOPE_MESSAGES_H

#include "scope/paint.h"

enum { MESSAGE_LINES = 128, MESSAGE_BYTES = 2048 };

typedef struct Messages {
    char lines[MESSAGE_LINES][MESSAGE_BYTES];
    size_t count, first; /* of all that were ever added, and the first that is shown */
    size_t burst;        /* where the latest lines that came together begin */
    double latest_s;
} Messages;

void messages_add(Messages* messages, const char* text, double now_s);
void messages_clear(Messages* messages);

/* Takes the rows that it needs off the bottom of `box`. */
void messages_draw(const Painter* painter, Box* box, Messages* messages, double now_s);

#endif

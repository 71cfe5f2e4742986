/* Takes the terminal for curses, and gives it back: at the end, on Ctrl-Z and in a crash. */
#ifndef BASIN_SCOPE_SCREEN_H
#define BASIN_SCOPE_SCREEN_H

#include "util/error.h"

typedef struct Screen Screen;

/* Fails unless standard output is a terminal that can draw. It leaves the terminal as it is. */
Screen* screen_open(Error* error);
void screen_close(Screen* screen);

bool screen_is_unicode(const Screen* screen);
bool screen_has_keyboard(const Screen* screen);

/* Takes the terminal if need be, and follows Ctrl-Z and changes of size. Curses may be used if it
   gives true, which it does not while the process is in the background. */
bool screen_hold(Screen* screen);

/* Whether the terminal has taken in what it was sent, so that drawing will not wait for it. */
bool screen_keeps_up(void);

#endif

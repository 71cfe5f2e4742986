/* The commands of the prompt. */
#ifndef BASIN_CONTROL_PROMPT_H
#define BASIN_CONTROL_PROMPT_H

#include "session/session.h"

/* Carries out one line, or says what is wrong with it. Gives false for `quit`. Do not call it while
   the session owes an answer, so that lines take effect in their order. */
bool prompt_obey(Session* session, const char* line);

#endif

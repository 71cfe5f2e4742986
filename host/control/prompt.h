/* The commands of the prompt. */
#ifndef BASIN_CONTROL_PROMPT_H
#define BASIN_CONTROL_PROMPT_H

#include "control/desk.h"

/* Carries out one line, or says what is wrong with it. Gives false for `quit`. Do not call it while
   the desk owes an answer, so that lines take effect in their order. */
bool prompt_obey(Desk* desk, const char* line);

#endif

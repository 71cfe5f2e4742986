/* The extension `warnings`. */
#include "nef/instance.h"

#include <stdarg.h>
#include <stdio.h>

enum { LONGEST = 512 };

static uint32_t take(void* instance)
{
    Nef* nef = instance;
    for (uint32_t i = 0; nef->warnings_due; i++)
        if (nef->warning_stages[i] == NEF_RAISED) {
            nef->warning_stages[i] = NEF_TAKEN;
            nef->warnings_due--;
            return i;
        }
    return nef->warnings.count;
}

int nef_add_warning(Nef* nef, const char* format, ...)
{
    const uint32_t index = nef->warnings.count;
    char* message = nef_memory(nef, LONGEST, 1);
    if (!message || (index == NEF_MAX_WARNINGS && !nef_fail(nef, NULL, "too many warnings")))
        return -1;
    va_list args;
    va_start(args, format);
    vsnprintf(message, LONGEST, format, args);
    va_end(args);
    nef->warning_texts[index] = message;
    nef->warnings = (BasinWarnings){.struct_size = sizeof(BasinWarnings),
                                    .count = index + 1,
                                    .messages = nef->warning_texts,
                                    .take = take};
    return (int)index;
}

void nef_raise_warning(Nef* nef, int index)
{
    if (index < 0 || nef->warning_stages[index] != NEF_UNRAISED || nef->steady || nef->probing)
        return;
    nef->warning_stages[index] = NEF_RAISED;
    nef->warnings_due++;
}

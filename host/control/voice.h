/* How the control side speaks to the user. */
#ifndef BASIN_CONTROL_VOICE_H
#define BASIN_CONTROL_VOICE_H

typedef enum Speech {
    SPEECH_ANSWER, /* what was asked for */
    SPEECH_REMARK, /* news, warnings and errors */
} Speech;

typedef struct Voice {
    void (*say)(void* data, Speech kind, const char* line);
    void* data;
} Voice;

/* One line. Whatever in it could steer a terminal becomes a question mark. */
void voice_say(const Voice* voice, Speech kind, const char* format, ...)
    __attribute__((format(printf, 3, 4)));

#endif

#include "perform.h"

#include "shell.h"

enum { MOST_TEXT = 1 << 20 };

typedef struct Stream {
    const Message *next, *end;
    uint32_t first, frames;
    char *text, *at;
} Stream;

static bool read_message(void* data, Event* event)
{
    Stream* stream = data;
    const Message* message = stream->next;
    if (message == stream->end || message->frame >= stream->first + stream->frames)
        return false;
    stream->next++;
    *event = event_midi(message->frame - stream->first, message->bytes,
                        (message->bytes[0] & 0xe0) == 0xc0 ? 2 : 3);
    return true;
}

static void note_event(void* data, const Event* event)
{
    Stream* stream = data;
    require(stream->at < stream->text + MOST_TEXT - 256);
    const uint8_t* bytes = event->midi.bytes;
    if (event->kind == EVENT_MIDI)
        stream->at += sprintf(stream->at, "%u %x %d %d\n", stream->first + event->frame, bytes[0],
                              bytes[1], bytes[2]);
    if (event->kind == EVENT_OSC)
        stream->at += sprintf(stream->at, "%u %s %g\n", stream->first + event->frame,
                              event->osc.address, event->osc.value);
}

Take perform(const Built* built, uint32_t frames, uint32_t block, const Message* messages,
             size_t count)
{
    const EngineInfo* info = engine_info(built->engine);
    const Sound sound = sound_new(info->output_count, frames, info->rate_hz);
    Stream stream = {
        .next = messages, .end = messages ? messages + count : NULL, .text = lasting(MOST_TEXT, 1)};
    for (stream.at = stream.text; stream.first < frames; stream.first += stream.frames) {
        float* outputs[MAX_CHANNELS];
        for (unsigned i = 0; i < sound.channels; i++)
            outputs[i] = sound.channel[i].samples + stream.first;
        stream.frames = frames - stream.first < block ? frames - stream.first : block;
        engine_process(built->engine, &(Block){.frames = stream.frames,
                                               .audio.outputs = outputs,
                                               .events_in = {read_message, &stream},
                                               .events_out = {note_event, &stream}});
    }
    return (Take){sound, stream.text};
}

Built edited(const Built* former, const char* patch)
{
    const Built built = build((Job){patch, .rate = engine_info(former->engine)->rate_hz,
                                    .live = true, .former = former->engine});
    engine_begin_crossfade(built.engine);
    return built;
}

void write_song(const char* path, int tracks, const char* lines)
{
    write_file("song.txt", text("0, 0, Header, 1, %d, 480\n%s0, 0, End_of_file\n", tracks, lines));
    OK(RUN("csvmidi", "song.txt", path));
}

const char* read_song(const char* path, double rate)
{
    static const char* const kinds[] = {"Note_off_c", "Note_on_c",   "", "Control_c", "",
                                        "",           "Pitch_bend_c"};
    char *all = lasting(MOST_TEXT, 1), *at = all;
    double ticks_per_beat = 0, beat_us = 500000;
    for (char *rest = text("%s", OK(RUN("midicsv", path)).out), *line;
         (line = strsep(&rest, "\n")) && *line;) {
        const char* cells[6] = {0};
        for (size_t i = 0; i < COUNT(cells); i++)
            cells[i] = line ? strsep(&line, ",") : "0";
        const long first = strtol(cells[3], NULL, 10), second = strtol(cells[4], NULL, 10),
                   third = strtol(cells[5], NULL, 10);
        ticks_per_beat = strcmp(cells[2], " Header") == 0 ? (double)third : ticks_per_beat;
        beat_us = strcmp(cells[2], " Tempo") == 0 ? (double)first : beat_us;
        for (long kind = 0; kind < (long)COUNT(kinds); kind++)
            if (strcmp(cells[2] + 1, kinds[kind]) == 0)
                at += sprintf(at, "%.0f %lx %ld %ld\n",
                              strtod(cells[1], NULL) / ticks_per_beat * beat_us / 1e6 * rate,
                              0x80 + 16 * kind + first, kind == 6 ? second % 128 : second,
                              kind == 6 ? second / 128 : third);
    }
    return all;
}

const char* warnings_from(const Built* built)
{
    const char* all = "";
    for (const char* warning; (warning = engine_next_warning(built->engine));)
        all = text("%s%s\n", all, warning);
    return all;
}

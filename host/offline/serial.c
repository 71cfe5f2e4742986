#include "offline/serial.h"

enum { CHUNK_FRAMES = 2048 };

typedef struct Rows {
    float **whole, **part; /* of a chunk, and from a block's first frame on */
    uint32_t count;
} Rows;

static bool make_rows(Rows* rows, uint32_t count, Arena* arena)
{
    *rows = (Rows){arena_rows(arena, count, CHUNK_FRAMES), ARENA_NEW(arena, float*, count), count};
    return rows->whole && rows->part;
}

static float** rows_from(const Rows* rows, size_t frame)
{
    for (uint32_t i = 0; i < rows->count; i++)
        rows->part[i] = rows->whole[i] + frame;
    return rows->part;
}

bool serial_run(Engine* engine, const Pipeline* stream, SerialEvents events, Error* error)
{
    Arena arena = {0};
    Rows in, out;
    bool ok = (make_rows(&in, engine_info(engine)->input_count, &arena) &&
               make_rows(&out, engine_info(engine)->output_count, &arena)) ||
              FAIL_MEMORY(error);
    for (size_t frames = CHUNK_FRAMES;
         ok && (ok = stream->read(stream->data, in.whole, &frames, error)) && frames;
         frames = CHUNK_FRAMES) {
        for (size_t done = 0; done < frames; done += stream->block) {
            const size_t count = frames - done < stream->block ? frames - done : stream->block;
            const Block block = {
                .frames = count,
                .audio = {(const float* const*)rows_from(&in, done), rows_from(&out, done)},
                .events_in = events.begin_block(stream->data, (uint32_t)count),
                .events_out = events.out,
            };
            engine_process(engine, &block);
        }
        ok = stream->write(stream->data, out.whole, frames, error);
    }
    events.begin_block(stream->data, 0);
    engine_release_notes(engine, 0, events.out);
    arena_free(&arena);
    return ok;
}

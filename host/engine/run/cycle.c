#include "engine/run/cycle.h"

#include "engine/run/unit.h"
#include "util/clock.h"

enum {
    LEAST_REACH = 4, /* frames, below which single ones are quicker */
    /* A frame may cost less than the clock. This is prime, so as not to miss a network's steps. */
    PROFILE_EVERY = 17,
};

/* Between spans, the last sample of each output is kept at index -1. */
static void carry_over(const Unit* units, uint32_t count, ptrdiff_t from, ptrdiff_t to)
{
    for (const Unit* unit = units; unit < units + count; unit++)
        for (uint32_t i = 0; i < unit->node->ports->output_count; i++) {
            float* row = unit->rows[i];
            /* If it is there already, another thread may be reading it. */
            if (!(unit->outputs[i].flags & BASIN_OUTPUT_UNUSED) &&
                !same_samples(row + to, row + from, 1))
                row[to] = row[from];
        }
}

/* Moves the inputs that were computed for the whole block on to `at`. */
static inline void move_on(const Unit* unit, uint32_t at)
{
    for (uint32_t i = 0; i < unit->node->ports->input_count; i++)
        if (!(unit->inputs[i].flags & BASIN_INPUT_CONSTANT))
            unit->inputs[i].samples = unit->feeds[i].buffer + at;
}

static void begin_frames(const Unit* unit, Span block)
{
    for (uint32_t i = 0; !unit->leader && i < unit->node->ports->input_count; i++)
        if (unit->feeds[i].loop) {
            expr_loop_begin(unit->feeds[i].loop, block.first, block.frames, block.scratch);
            unit->feeds[i].filled = false;
        }
}

/* The inputs that the cycle feeds. With `single`, begin_frames() has been called. */
static inline void feed_back(const Unit* unit, uint32_t at, Span piece, bool single)
{
    for (uint32_t i = 0; i < unit->node->ports->input_count; i++) {
        Feed* feed = &unit->feeds[i];
        if (single && feed->loop) {
            feed->buffer[at] = link_sample(feed->link, expr_loop_at(feed->loop, at));
            unit->inputs[i] = (BasinInput){feed->buffer + at, 0};
        } else if (feed->link->fed_back) {
            unit->inputs[i] = feed_input(feed, at, piece);
        }
    }
}

static inline void run_unit(const Unit* unit, uint32_t at, Span piece, bool single)
{
    move_on(unit, at);
    feed_back(unit, at, piece, single);
    unit_begin(unit, at, piece);
    unit->node->view.run(unit->instance, unit->inputs, unit->outputs, piece.frames);
    unit_end(unit, piece.frames);
}

static void run_frames(Unit* units, uint32_t count, uint32_t from, Span block)
{
    for (const Unit* unit = units; unit < units + count; unit++)
        begin_frames(unit, block);
    for (uint32_t at = from; at < block.frames; at++) {
        const Span frame = {block.first + at, 1, block.scratch, false};
        const bool timed = block.profiled && at % PROFILE_EVERY == PROFILE_EVERY / 2;
        for (Unit* unit = units; unit < units + count; unit++) {
            const double start_s = timed ? clock_now_s() : 0;
            if (unit->leader)
                unit_follow_leader(unit, frame);
            else
                run_unit(unit, at, frame, true);
            if (timed)
                add_time(&unit->spent_ns, PROFILE_EVERY * (clock_now_s() - start_s));
        }
    }
}

/* For how many frames from `at` on every way round the cycle meets a known output. */
static uint32_t reach_of(const Stage* stage, const Unit* units, uint32_t at, uint32_t frames)
{
    uint32_t reach = stage->block_order ? frames - at : 0;
    for (const Unit* unit = units; reach && unit < units + stage->node_count; unit++) {
        if (unit->leader)
            return 0;
        move_on(unit, at);
        if (unit->node->ahead)
            reach = unit->node->ahead->reach(unit->instance, unit->inputs, reach);
    }
    return reach;
}

static void run_piece(const Stage* stage, Unit* units, uint32_t at, Span piece)
{
    for (const Unit* unit = units; unit < units + stage->node_count; unit++)
        if (unit->node->ahead) {
            unit_begin(unit, at, piece);
            unit->node->ahead->give(unit->instance, unit->inputs, unit->outputs, piece.frames);
            unit_end(unit, piece.frames);
        }
    for (uint32_t i = 0; i < stage->node_count; i++) {
        Unit* unit = &units[stage->block_order[i]];
        const double start_s = piece.profiled ? clock_now_s() : 0;
        if (unit->node->ahead) {
            feed_back(unit, at, piece, false);
            unit->node->ahead->take(unit->instance, unit->inputs->samples, piece.frames);
        } else {
            run_unit(unit, at, piece, false);
        }
        if (piece.profiled)
            add_time(&unit->spent_ns, clock_now_s() - start_s);
    }
}

void cycle_run(const Stage* stage, Unit* units, Span span)
{
    carry_over(units, stage->node_count, -1, (ptrdiff_t)span.first - 1);
    for (const Unit* unit = units; unit < units + stage->node_count; unit++)
        if (!unit->leader)
            unit_feed(unit, span);
    uint32_t at = 0;
    for (uint32_t reach; (reach = reach_of(stage, units, at, span.frames)) >= LEAST_REACH;
         at += reach)
        run_piece(stage, units, at, (Span){span.first + at, reach, span.scratch, span.profiled});
    if (at < span.frames)
        run_frames(units, stage->node_count, at, span);
    carry_over(units, stage->node_count, (ptrdiff_t)(span.first + span.frames) - 1, -1);
}

/* Each row of the engine becomes a ring of slots, with a chunk in each. */
#include "offline/pipeline.h"

#include "engine/run/render.h"
#include "offline/tasks.h"
#include "util/denormals.h"

enum {
    MAX_CHUNK_FRAMES = 8192, /* enough work for a task to be worth waking a thread for */
    MIN_SLOTS = 4,
    MAX_SLOTS = 32,
    MAX_ROW_BYTES = 1 << 24, /* of all rows together, unless one block of each takes more */
};

/* A network costs by the second, and progress and Ctrl-C are heeded between chunks. */
#define MAX_CHUNK_S 0.2

typedef struct Run {
    Arena arena;
    Runtime* runtime;
    const Graph* graph;
    const Pipeline* pipeline;
    Tasks* tasks;
    uint32_t chunk_frames;
    uint32_t frames[MAX_SLOTS]; /* in each slot */
    float **inputs, **outputs;  /* for the callbacks */
    double* scratch[SCHEDULER_MAX_TASKS];
} Run;

static TaskResult read_chunk(Run* run, uint32_t slot, Error* error)
{
    const uint32_t first = slot * run->chunk_frames;
    for (uint32_t i = 0; i < run->graph->info.input_count; i++)
        run->inputs[i] = buffers_input(&run->runtime->buffers, i) + first;
    size_t frames = run->chunk_frames;
    if (!run->pipeline->read(run->pipeline->data, run->inputs, &frames, error))
        return TASK_FAILED;
    run->frames[slot] = (uint32_t)frames;
    const uint32_t mode = denormals_flush();
    render_sources(run->runtime, first, run->frames[slot]);
    denormals_restore(mode);
    return frames ? TASK_DONE : TASK_END;
}

static TaskResult write_chunk(const Run* run, uint32_t slot, Error* error)
{
    const Pipeline* pipeline = run->pipeline;
    for (size_t i = 0; i < run->graph->info.output_count; i++)
        run->outputs[i] =
            run->runtime->buffers.outputs[i].buffer + (size_t)slot * run->chunk_frames;
    return pipeline->write(pipeline->data, run->outputs, run->frames[slot], error) ? TASK_DONE
                                                                                   : TASK_FAILED;
}

static void run_part(const Run* run, const Part* part, const Task* task, const TaskTurn* turn)
{
    const uint32_t frames = run->frames[turn->slot], block = run->pipeline->block;
    const uint32_t most = block < ENGINE_BLOCK_FRAMES ? block : ENGINE_BLOCK_FRAMES;
    for (uint32_t done = 0; done < frames && !*turn->failed; done += most) {
        const Span span = {turn->slot * run->chunk_frames + done,
                           frames - done < most ? frames - done : most, run->scratch[turn->thread],
                           false};
        if (part->stage)
            render_stage(run->runtime, part->stage, task->first_copy, task->copy_count, span);
        for (uint32_t i = 0; !part->stage && i < task->copy_count; i++) {
            const int output = graph_output_place(run->graph, part->index, task->first_copy + i);
            if (output >= 0)
                feed_output(&run->runtime->buffers.outputs[output], span);
        }
    }
}

static TaskResult run_task(void* data, const TaskTurn* turn, Error* error)
{
    Run* run = data;
    if (turn->task == 0)
        return read_chunk(run, turn->slot, error);
    if (turn->task == run->tasks->count - 1)
        return write_chunk(run, turn->slot, error);
    const Task* task = &run->tasks->list[turn->task];
    const uint32_t mode = denormals_flush();
    team_occupy(run->graph->team, 1);
    for (uint32_t i = 0; i < task->part_count; i++)
        run_part(run, &task->parts[i], task, turn);
    team_occupy(run->graph->team, -1);
    denormals_restore(mode);
    return TASK_DONE;
}

static uint32_t least(size_t a, size_t b)
{
    return (uint32_t)(a < b ? a : b);
}

/* The chunk does not depend on the threads, so that files are read and written alike with any. */
static void choose_sizes(Run* run, Schedule* plan)
{
    const size_t room = MAX_ROW_BYTES / buffers_frame_bytes(&run->runtime->buffers);
    size_t frames = MAX_CHUNK_FRAMES;
    while (frames > ENGINE_BLOCK_FRAMES &&
           (frames * MIN_SLOTS > room || (double)frames > MAX_CHUNK_S * run->graph->info.rate_hz))
        frames /= 2;
    run->chunk_frames = (uint32_t)frames;
    plan->task_count = run->tasks->count;
    plan->threads = least(run->pipeline->jobs, plan->task_count);
    plan->slots = plan->threads == 1 || room < frames
                      ? 1
                      : least(least(MIN_SLOTS + 2 * plan->threads, MAX_SLOTS), room / frames);
}

static bool prepare(Run* run, Schedule* plan)
{
    Buffers* buffers = &run->runtime->buffers;
    run->tasks = tasks_plan(&run->arena, run->graph, run->pipeline->jobs);
    run->inputs = ARENA_NEW(&run->arena, float*, run->graph->info.input_count);
    run->outputs = ARENA_NEW(&run->arena, float*, run->graph->info.output_count);
    if (!run->tasks || !run->inputs || !run->outputs)
        return false;
    *plan = (Schedule){.waits = run->tasks->waits, .run = run_task, .data = run};
    choose_sizes(run, plan);
    for (uint32_t i = 0; i < plan->threads; i++) {
        run->scratch[i] = buffers_new_scratch(buffers);
        if (!run->scratch[i])
            return false;
    }
    /* At time 0 each glide is at its target, so this makes it steady for good. */
    performance_begin_block(&run->runtime->performance, 0);
    return buffers_lengthen_rows(buffers, plan->slots * run->chunk_frames);
}

bool pipeline_run(Engine* engine, const Pipeline* pipeline, Error* error)
{
    Runtime* runtime = engine_runtime(engine);
    Run run = {.runtime = runtime, .graph = runtime->graph, .pipeline = pipeline};
    Schedule plan;
    const bool ok = prepare(&run, &plan) ? scheduler_run(&plan, error) : FAIL_MEMORY(error);
    arena_free(&run.arena);
    return ok;
}

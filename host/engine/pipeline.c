/* Each row of the engine becomes a ring of slots, with a chunk in each. */
#include "engine/pipeline.h"

#include "engine/denormals.h"
#include "engine/tasks.h"

enum {
    MAX_CHUNK_FRAMES = 8192, /* enough work for a task to be worth waking a thread for */
    MIN_SLOTS = 4,
    MAX_SLOTS = 32,
    MAX_ROW_BYTES = 1 << 24, /* of all rows together, unless one block of each takes more */
};

/* A network costs by the second, and progress and Ctrl-C are heeded between chunks. */
#define MAX_CHUNK_S 0.2

typedef struct Run {
    Engine* engine;
    const Pipeline* pipeline;
    Tasks* tasks;
    uint32_t chunk_frames;
    uint32_t frames[MAX_SLOTS]; /* in each slot */
    float **inputs, **outputs;  /* for the callbacks */
    double* scratch[CREW_MAX_TASKS];
} Run;

static CrewResult read_chunk(Run* run, uint32_t slot, Error* error)
{
    Engine* engine = run->engine;
    const uint32_t first = slot * run->chunk_frames;
    for (size_t i = 0; i < engine->info.input_count; i++)
        run->inputs[i] = engine->input_buffers + i * engine->row_frames + first;
    size_t frames = run->chunk_frames;
    if (!run->pipeline->read(run->pipeline->data, run->inputs, &frames, error))
        return CREW_FAILED;
    run->frames[slot] = (uint32_t)frames;
    const uint32_t mode = denormals_flush();
    graph_run_sources(engine, first, run->frames[slot]);
    denormals_restore(mode);
    return frames ? CREW_DONE : CREW_END;
}

static CrewResult write_chunk(const Run* run, uint32_t slot, Error* error)
{
    const Pipeline* pipeline = run->pipeline;
    for (size_t i = 0; i < run->engine->info.output_count; i++)
        run->outputs[i] = run->engine->output_feeds[i].buffer + (size_t)slot * run->chunk_frames;
    return pipeline->write(pipeline->data, run->outputs, run->frames[slot], error) ? CREW_DONE
                                                                                   : CREW_FAILED;
}

static void run_part(const Run* run, const Part* part, uint32_t copy, const CrewTurn* turn)
{
    const Engine* engine = run->engine;
    const uint32_t frames = run->frames[turn->slot], block = run->pipeline->block;
    const uint32_t most = block < ENGINE_BLOCK_FRAMES ? block : ENGINE_BLOCK_FRAMES;
    for (uint32_t done = 0; done < frames && !*turn->failed; done += most) {
        const Span span = {turn->slot * run->chunk_frames + done,
                           frames - done < most ? frames - done : most, run->scratch[turn->thread],
                           false};
        if (part->stage)
            graph_run_stage(part->stage, copy, span);
        else
            graph_run_output(&engine->output_feeds[copy * engine->output_count + part->index],
                             span);
    }
}

static CrewResult run_task(void* data, const CrewTurn* turn, Error* error)
{
    Run* run = data;
    if (turn->task == 0)
        return read_chunk(run, turn->slot, error);
    if (turn->task == run->tasks->count - 1)
        return write_chunk(run, turn->slot, error);
    const Task* task = &run->tasks->list[turn->task];
    const uint32_t mode = denormals_flush();
    for (uint32_t copy = task->first_copy; copy < task->first_copy + task->copy_count; copy++)
        for (uint32_t i = 0; i < task->part_count; i++)
            run_part(run, &task->parts[i], copy, turn);
    denormals_restore(mode);
    return CREW_DONE;
}

static uint32_t least(size_t a, size_t b)
{
    return (uint32_t)(a < b ? a : b);
}

/* The chunk does not depend on the threads, so that files are read and written alike with any. */
static void choose_sizes(Run* run, CrewPlan* plan)
{
    const size_t room = MAX_ROW_BYTES / graph_row_bytes(run->engine);
    size_t frames = MAX_CHUNK_FRAMES;
    while (frames > ENGINE_BLOCK_FRAMES &&
           (frames * MIN_SLOTS > room || (double)frames > MAX_CHUNK_S * run->engine->info.rate_hz))
        frames /= 2;
    run->chunk_frames = (uint32_t)frames;
    plan->task_count = run->tasks->count;
    plan->threads = least(run->pipeline->jobs, plan->task_count);
    plan->slots = plan->threads == 1 || room < frames
                      ? 1
                      : least(least(MIN_SLOTS + 2 * plan->threads, MAX_SLOTS), room / frames);
}

bool pipeline_run(Engine* engine, const Pipeline* pipeline, Error* error)
{
    Run run = {
        .engine = engine,
        .pipeline = pipeline,
        .tasks = tasks_plan(engine),
        .inputs = ARENA_NEW(&engine->arena, float*, engine->info.input_count),
        .outputs = ARENA_NEW(&engine->arena, float*, engine->info.output_count),
    };
    if (!run.tasks || !run.inputs || !run.outputs)
        return FAIL_MEMORY(error);
    CrewPlan plan = {.waits = run.tasks->waits, .run = run_task, .data = &run};
    choose_sizes(&run, &plan);
    for (uint32_t i = 0; i < plan.threads; i++) {
        run.scratch[i] = graph_new_scratch(engine);
        if (!run.scratch[i])
            return FAIL_MEMORY(error);
    }
    if (!graph_lengthen_rows(engine, plan.slots * run.chunk_frames))
        return FAIL_MEMORY(error);

    /* At time 0 each glide is at its target, so this makes it steady for good. */
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        glide_run(&engine->controls[i].glide, 0);
    glide_run(&engine->bend, 0);
    return crew_run(&plan, error);
}

#include "play.h"

#include "util/catalog.h"

static Patch* describe(Job job, Error* error)
{
    char path[PATH_MAX];
    if (strchr(job.target, ':'))
        return patch_parse("test.yaml", job.target, strlen(job.target), error);
    if (catalog_find(CATALOG_PATCHES, job.target, path))
        return patch_read(path, error);
    Patch* patch = patch_bare(job.target, "node", error);
    require(patch && (!job.input || patch_add_input(patch, true, error)));
    return patch;
}

Built try_build(Job job)
{
    Built built = {0};
    built.patch = describe(job, &built.error);
    bool ok = built.patch != NULL;
    for (char* rest = job.set ? text("%s", job.set) : NULL; ok && rest;)
        ok = patch_set(built.patch, strsep(&rest, "|"), &built.error);
    if (!ok)
        return built;
    const EngineOptions options = {
        .rate_hz = job.input      ? job.input->channel[0].rate
                   : job.rate > 0 ? job.rate
                                  : 48000,
        .seed = job.seed,
        .channels = job.input && built.patch->input_count == 1 ? job.input->channels : 1,
        .outputs = job.out,
        .live = job.live,
        .former = job.former,
    };
    built.engine = engine_new(built.patch, &options, &built.error);
    return built;
}

Built build(Job job)
{
    Built built = try_build(job);
    if (!built.engine)
        check_failed(__FILE__, __LINE__, "%s", built.error.message);
    return built;
}

void unbuild(Built* built)
{
    engine_free(built->engine);
    patch_free(built->patch);
}

Sound run_for(const Built* built, Job job)
{
    const EngineInfo* info = engine_info(built->engine);
    const size_t frames =
        job.input ? job.input->channel[0].frames : (size_t)lround(job.seconds * info->rate_hz);
    const size_t block = job.block ? job.block : 1000;
    const Sound sound = sound_new(info->output_count, frames, info->rate_hz);
    for (size_t done = 0; done < frames; done += block) {
        const float* inputs[MAX_CHANNELS] = {0};
        float* outputs[MAX_CHANNELS] = {0};
        for (unsigned i = 0; job.input && i < job.input->channels; i++)
            inputs[i] = job.input->channel[i].samples + done;
        for (unsigned i = 0; i < sound.channels; i++)
            outputs[i] = sound.channel[i].samples + done;
        engine_run(built->engine, inputs, outputs, frames - done < block ? frames - done : block);
    }
    return sound;
}

bool apply(Engine* engine, Event event)
{
    return engine_apply(engine, event, (EventWriter){0});
}

void run_fading(Engine* engine, const float* const* inputs, float* const* outputs, size_t frames)
{
    const AudioBuffers audio = {inputs, outputs};
    engine_process(engine, &(Block){.frames = frames, .audio = audio, .former_audio = audio});
}

Sound play(Job job)
{
    Built built = build(job);
    const Sound sound = run_for(&built, job);
    unbuild(&built);
    return sound;
}

const char* refusal(Job job)
{
    Built built = try_build(job);
    const bool refused = !built.engine;
    unbuild(&built);
    if (!refused)
        check_failed(__FILE__, __LINE__, "this was accepted: %s %s", job.target,
                     job.set ? job.set : "");
    return text("%s", built.error.message);
}

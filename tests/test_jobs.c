/* basin render --jobs */
#include "support/play.h"
#include "support/shell.h"

#include "offline/pipeline.h"
#include "offline/scheduler.h"

#include <dirent.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>

#define HEAD "basin: 1\n"

/* A shared network, two that do not read each other, a cycle, a node that nothing reads, and each
   kind of variable. */
static const char* const tangle =
    HEAD "inputs: [in]\ncontrols: {depth: {value: 2, min: 0, max: 4}}\nnodes:\n"
         "  wander: {plugin: lorenz, neurons: 64, rho: 28 + sin(9 * t)}\n"
         "  low: {plugin: filter, neurons: 32, in: in, cutoff: 800 * 2^(depth * wander.x)}\n"
         "  lfo: {plugin: oscillator, rate: 3 + beat + midi.bend, reset: t % 1 > 0.7}\n"
         "  a: {plugin: probe, in: low.out + b.out / 2}\n"
         "  b: {plugin: probe, in: a.out * lfo.x}\n"
         "  idle: {plugin: tally, in: b.out}\n"
         "outputs: {out: b.out + in, lfo: lfo.y, still: depth}\n";

static Sound render(const char* jobs, const char* block)
{
    OK(BASIN("render", "patch.yaml", "-i", "in.wav", "-o", "out.wav", "--jobs", jobs, "--block",
             block));
    return sound_read("out.wav");
}

TEST(the_samples_are_those_of_the_engine_at_any_jobs_and_block)
{
    const Sound input = white_noise(3, 0.5, 2.3, 8000); /* several times round the slots */
    sound_write("in.wav", input);
    write_file("patch.yaml", tangle);
    const Sound expected = PLAY(tangle, .input = &input, .seed = 1);
    assert_above(deviation(expected.channel[6]), 0.1);
    const char* const cases[][2] = {{"1", "256"}, {"2", "256"}, {"2", "1"},
                                    {"3", "7"},   {"5", "100"}, {"1024", "4096"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_true(sound_equal(render(cases[i][0], cases[i][1]), expected));
}

TEST(each_format_gets_the_same_bytes_also_when_resampling)
{
    sound_write("in.wav", white_noise(2, 0.5, 2, 11025));
    const char* const formats[] = {"wav", "flac", "aiff", "csv"};
    for (size_t i = 0; i < COUNT(formats); i++) {
        for (int jobs = 1; jobs <= 3; jobs += 2)
            OK(BASIN("render", "tremolo", "-i", "in.wav", "-r", "8000", "-d", "2.5", "-j",
                     text("%d", jobs), "-o", text("%d.%s", jobs, formats[i])));
        assert_true(same_bytes(text("1.%s", formats[i]), text("3.%s", formats[i])));
    }
}

TEST(threads_that_build_and_share_a_large_population_change_no_byte)
{
    write_file("patch.yaml", HEAD "nodes:\n"
                                  "  large: {plugin: population, neurons: 40000, in: a.x}\n"
                                  "  a: {plugin: lorenz, neurons: 500, speed: 4}\n"
                                  "  b: {plugin: lorenz, neurons: 1100, noise: 0.1}\n"
                                  "outputs: {large: large.out, b: b.x}\n");
    for (int jobs = 1; jobs <= 3; jobs += 2)
        OK(BASIN("render", "patch.yaml", "-d", "0.5", "-j", text("%d", jobs), "-o",
                 text("%d.wav", jobs)));
    assert_above(deviation(sound_read("1.wav").channel[0]), 0.1);
    assert_true(same_bytes("1.wav", "3.wav"));
}

TEST(more_nodes_than_tasks_keep_their_order)
{
    enum { PAIRS = 300 };
    FILE* file = fopen("patch.yaml", "w");
    require(file);
    fputs(HEAD "inputs: [in]\nnodes:\n  a0: {plugin: probe, in: t * 1000}\n"
               "  b0: {plugin: probe, in: in}\n",
          file);
    for (int i = 1; i < PAIRS; i++)
        fprintf(file,
                "  a%d: {plugin: probe, in: a%d.out + 1}\n"
                "  b%d: {plugin: probe, in: b%d.out + a%d.out - a0.out}\n",
                i, i - 1, i, i - 1, i);
    fprintf(file, "outputs: {out: b%d.out + a0.out}\n", PAIRS - 1);
    fclose(file);
    const Sound input = sound_new(2, 3000, 1000);
    for (size_t n = 0; n < 3000; n++)
        input.channel[1].samples[n] = (float)(n % 7);
    sound_write("in.wav", input);
    const Sound out = render("4", "256");
    for (size_t n = 0; n < 3000; n++)
        for (size_t i = 0; i < 2; i++)
            assert_near(out.channel[i].samples[n], PAIRS * (PAIRS - 1) / 2.0 + n + i * (n % 7), 0);
}

typedef struct Ramp {
    size_t channels, frames, read, written, wrong, most_ahead;
    pthread_mutex_t lock;
} Ramp;

/* Every third chunk is a short one. */
static bool read_ramp(void* data, float* const* inputs, size_t* frames, Error* error)
{
    (void)error;
    Ramp* ramp = data;
    pthread_mutex_lock(&ramp->lock);
    *frames -= ramp->read % 3 == 2 ? 5 : 0;
    *frames = *frames < ramp->frames - ramp->read ? *frames : ramp->frames - ramp->read;
    for (size_t i = 0; i < ramp->channels; i++)
        for (size_t n = 0; n < *frames; n++)
            inputs[i][n] = (float)i;
    ramp->read += *frames;
    if (ramp->read - ramp->written > ramp->most_ahead)
        ramp->most_ahead = ramp->read - ramp->written;
    pthread_mutex_unlock(&ramp->lock);
    return true;
}

static bool check_ramp(void* data, float* const* outputs, size_t frames, Error* error)
{
    (void)error;
    Ramp* ramp = data;
    pthread_mutex_lock(&ramp->lock);
    for (size_t i = 0; i < ramp->channels; i++)
        for (size_t n = 0; n < frames; n++)
            ramp->wrong += outputs[i][n] != (float)(i * (ramp->written + n + 1));
    ramp->written += frames;
    pthread_mutex_unlock(&ramp->lock);
    return true;
}

TEST(a_thousand_channels_stay_apart_in_bounded_memory)
{
    write_file("patch.yaml", HEAD "inputs: [in]\nnodes: {sum: {plugin: probe, in: sum.out + in}}\n"
                                  "outputs: {out: sum.out}");
    Error error;
    Patch* patch = patch_read("patch.yaml", &error);
    require(patch);
    Engine* engine = engine_new(patch, &(EngineOptions){48000, .channels = 1000}, &error);
    require(engine);
    Ramp ramp = {1000, 4000, .lock = PTHREAD_MUTEX_INITIALIZER};
    assert_true(pipeline_run(engine, &(Pipeline){256, 8, read_ramp, check_ramp, &ramp}, &error));
    assert_int_equal(ramp.written, 4000);
    assert_int_equal(ramp.wrong, 0);
    assert_below(ramp.most_ahead * ramp.channels * 3 * sizeof(float), 1 << 24);
    engine_free(engine);
    patch_free(patch);
}

/* Tasks 1 and 2 each wait until the other has begun. */
static TaskResult meet(void* data, const TaskTurn* turn, Error* error)
{
    atomic_uint* begun = data;
    const unsigned count = ++begun[turn->task];
    if (turn->task == 0)
        return count > 20 ? TASK_END : TASK_DONE;
    for (int tries = 0; begun[3 - turn->task] < count; tries++) {
        if (tries == 60000) {
            (void)FAIL(error, "alone");
            return TASK_FAILED;
        }
        pause_s(0.001);
    }
    return TASK_DONE;
}

TEST(tasks_that_wait_for_nothing_run_side_by_side)
{
    atomic_uint begun[3] = {0};
    bool waits[3][SCHEDULER_MAX_TASKS] = {0};
    Error error;
    assert_true(scheduler_run(&(Schedule){3, 1, 2, waits, meet, begun}, &error));
    assert_int_equal(begun[1], 20);
    assert_int_equal(begun[2], 20);
}

TEST(every_thread_flushes_denormals)
{
    sound_write("in.wav", white_noise(8, 0.5, 1, 48000));
    write_file("patch.yaml", HEAD "inputs: [in]\noutputs: {out: in * 1e-39}");
    const Sound out = render("4", "256");
    for (unsigned i = 0; i < 8; i++)
        assert_near(peak(out.channel[i]), 0, 0);
}

static unsigned thread_count(Child child)
{
    DIR* folder = opendir(text("/proc/%d/task", (int)child.pid));
    require(folder);
    unsigned count = 0;
    for (const struct dirent* entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

TEST(one_job_starts_no_thread_and_ctrl_c_leaves_no_file_with_any)
{
    write_file("patch.yaml", HEAD "nodes: {a: {plugin: oscillator, speed: 100}}\n"
                                  "outputs: {out: a.x / (t > 0)}");
    for (unsigned jobs = 1; jobs <= 3; jobs += 2) {
        const Child child = START(BASIN_BINARY, "render", "patch.yaml", "-d", "1e6", "-o",
                                  "long.wav", "--jobs", text("%u", jobs));
        EVENTUALLY(strstr(read_file(child.err_path, NULL), "NaN or infinity"));
#ifdef __SANITIZE_THREAD__ /* which adds a thread of its own to a program that has several */
        EVENTUALLY(thread_count(child) == jobs + (jobs > 1));
#else
        EVENTUALLY(thread_count(child) == jobs);
#endif
        const Result result = stop(child, SIGINT);
        assert_int_equal(result.status, 1);
        assert_mentions(result.err, "nothing was written");
        assert_false(access("long.wav", F_OK) == 0 || has_litter());
    }
}

TEST(a_file_that_is_flushed_on_the_way_is_whole)
{
    write_file("patch.yaml", HEAD "outputs: {a: t, b: -t}");
    OK(BASIN("render", "patch.yaml", "-d", "30", "-o", "1.wav", "--jobs", "1"));
    OK(BASIN("render", "patch.yaml", "-d", "30", "-o", "2.wav", "--jobs", "2"));
    assert_true(same_bytes("1.wav", "2.wav"));
    assert_near(at(sound_read("2.wav").channel[1], 29.5), -29.5, 0);
}

TEST(a_failed_write_stops_all_threads_and_keeps_the_old_file)
{
    sound_write("in.wav", white_noise(2, 0.5, 1, 48000));
    write_file("old.wav", "old");
    const Result result = RUN("prlimit", "--fsize=2000000", BASIN_BINARY, "render", "tremolo", "-i",
                              "in.wav", "-d", "1000", "-o", "old.wav", "--jobs", "4");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "cannot write 'old.wav'");
    assert_string_equal(read_file("old.wav", NULL), "old");
    assert_false(has_litter());
}

TEST(the_default_is_the_cores_that_the_process_may_use)
{
#define SHORT BASIN_BINARY, "render", "oscillator", "-d", "0.01", "-o", "out.wav", "--stats"
    cpu_set_t cores;
    require(sched_getaffinity(0, sizeof cores, &cores) == 0);
    assert_mentions(OK(RUN(SHORT)).err, text(" jobs=%d", CPU_COUNT(&cores)));
    assert_mentions(OK(RUN("taskset", "-c", text("%d", sched_getcpu()), SHORT)).err, " jobs=1");
    assert_mentions(OK(RUN(SHORT, "--jobs", "3")).err, " jobs=3");
    const Result none = RUN(SHORT, "--jobs", "0");
    assert_int_equal(none.status, 2);
    assert_mentions(none.err, "--jobs takes a whole number from 1 to 1024");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_samples_are_those_of_the_engine_at_any_jobs_and_block),
        cmocka_unit_test(each_format_gets_the_same_bytes_also_when_resampling),
        cmocka_unit_test(threads_that_build_and_share_a_large_population_change_no_byte),
        cmocka_unit_test(more_nodes_than_tasks_keep_their_order),
        cmocka_unit_test(a_thousand_channels_stay_apart_in_bounded_memory),
        cmocka_unit_test(tasks_that_wait_for_nothing_run_side_by_side),
        cmocka_unit_test(every_thread_flushes_denormals),
        cmocka_unit_test(one_job_starts_no_thread_and_ctrl_c_leaves_no_file_with_any),
        cmocka_unit_test(a_file_that_is_flushed_on_the_way_is_whole),
        cmocka_unit_test(a_failed_write_stops_all_threads_and_keeps_the_old_file),
        cmocka_unit_test(the_default_is_the_cores_that_the_process_may_use),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

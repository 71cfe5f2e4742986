/* libbasin, through its header alone. The command is the peer. */
#include "support/shell.h"
#include "support/sound.h"

#include <basin/host.h>
#include <pthread.h>

enum { RATE_HZ = 8000, FRAMES = 4000, THREADS = 4 };

static BasinPlayerOptions usual_options(void)
{
    BasinPlayerOptions options = BASIN_PLAYER_DEFAULTS;
    options.rate_hz = RATE_HZ;
    return options;
}

/* Frees the patch, which a player must not need. */
static BasinPlayer* player_of(BasinPatch* patch, BasinPlayerOptions options)
{
    BasinHostError error = {"there is no patch"};
    BasinPlayer* player = patch ? basin_player_new(patch, &options, &error) : NULL;
    basin_patch_free(patch);
    if (!player)
        check_failed(__FILE__, __LINE__, "%s", error.message);
    return player;
}

static BasinPatch* small_lorenz(void)
{
    BasinPatch* patch = basin_patch_load("lorenz", NULL);
    require(patch && basin_patch_set(patch, "neurons", "100", NULL));
    return patch;
}

static Sound run_player(BasinPlayer* player, const Signal* input, size_t frames, size_t block)
{
    const Sound sound = sound_new(basin_player_count(player, BASIN_PART_OUTPUT), frames, RATE_HZ);
    for (size_t done = 0; done < frames; done += block) {
        const float* in = input ? input->samples + done : NULL;
        float* outputs[MAX_CHANNELS];
        for (unsigned i = 0; i < sound.channels; i++)
            outputs[i] = sound.channel[i].samples + done;
        basin_player_run(player, &in, outputs, frames - done < block ? frames - done : block);
    }
    return sound;
}

TEST(a_patch_gives_the_commands_samples_at_any_block_size)
{
    const Sound noise = white_noise(1, 0.3, 0.5, RATE_HZ);
    sound_write("noise.wav", noise);
    OK(BASIN("render", "chaos-filter", "-i", "noise.wav", "-o", "expected.wav", "--seed", "7",
             "--set", "depth=3", "--set", "wander.neurons=100"));
    BasinPatch* patch = basin_patch_load("chaos-filter", NULL);
    require(patch && basin_patch_set(patch, "depth", "3", NULL) &&
            basin_patch_set(patch, "wander.neurons", "100", NULL));
    BasinPlayerOptions options = usual_options();
    options.seed = 7;
    BasinPlayer* player = player_of(patch, options);
    const size_t blocks[] = {1, 100, FRAMES};
    for (size_t i = 0; i < COUNT(blocks); i++) {
        assert_true(sound_equal(run_player(player, noise.channel, FRAMES, blocks[i]),
                                sound_read("expected.wav")));
        basin_player_reset(player);
    }
    basin_player_free(player);
}

typedef struct Comparison {
    const json_t* spikes;
    size_t count;
} Comparison;

/* Within a frame, the raster has them in order. */
static void compare_spike(void* data, uint64_t frame, const uint32_t* neurons, uint32_t count)
{
    Comparison* comparison = data;
    bool fired[100] = {false};
    for (uint32_t i = 0; i < count; i++)
        fired[neurons[i]] = true;
    for (uint32_t neuron = 0; neuron < COUNT(fired); neuron++) {
        if (!fired[neuron])
            continue;
        const json_t* spike = json_array_get(comparison->spikes, comparison->count++);
        require(spike);
        assert_near(number(spike, "0") * RATE_HZ, (double)frame, 0.01);
        assert_near(number(spike, "1"), neuron, 0);
    }
}

TEST(its_spikes_are_those_of_the_raster_and_watching_changes_no_sample)
{
    Comparison comparison = {item(BASIN_JSON("analyze", "raster", "lorenz", "--set", "neurons=100",
                                             "-r", "8000", "-d", "0.5"),
                                  "spikes")};
    BasinPlayerOptions options = usual_options();
    options.outputs = "z,x";
    BasinPlayer* player = player_of(small_lorenz(), options);
    assert_int_equal(basin_player_watch(player, "lorenz", compare_spike, &comparison, NULL), 100);
    const Sound watched = run_player(player, NULL, FRAMES, 999);
    assert_above(comparison.count, 1000);
    assert_int_equal(comparison.count, json_array_size(comparison.spikes));

    basin_player_watch(player, "lorenz", NULL, NULL, NULL);
    basin_player_reset(player);
    assert_true(sound_equal(run_player(player, NULL, FRAMES, 999), watched));
    assert_string_equal(basin_player_name(player, BASIN_PART_OUTPUT, 0), "z");
    assert_null(basin_player_name(player, BASIN_PART_OUTPUT, 2));
    basin_player_free(player);
}

TEST(controls_keys_and_the_song_take_effect_at_the_next_frame)
{
    BasinPlayer* player =
        player_of(basin_patch_parse("basin: 1\ncontrols: {a: 0, b: {value: 0, max: 2, glide: 0}}\n"
                                    "nodes: {p: {plugin: probe, latency: 5, in: b}}\n"
                                    "outputs: {x: p.out, y: midi.note, z: beat}",
                                    NULL),
                  usual_options());
    const int b = basin_player_find(player, BASIN_PART_CONTROL, "b", NULL);
    basin_player_run(player, NULL, NULL, 10);
    assert_true(basin_player_set(player, b, 5));
    assert_true(basin_player_midi(player, (uint8_t[]){0x90, 60, 100}, 3));
    assert_true(basin_player_locate(player, 16, 60, true));
    const Sound sound = run_player(player, NULL, FRAMES, 64);
    assert_near(sound.channel[0].samples[0], 2, 0);
    assert_near(basin_player_get(player, b), 2, 0);
    assert_near(sound.channel[1].samples[0], 60, 0);
    assert_near(at(sound.channel[2], 0.25), 16.25, 1e-6);
    assert_int_equal(basin_player_latency(player), 5);

    assert_false(basin_player_set(player, -1, 1) || basin_player_set(player, 2, 1));
    assert_false(basin_player_set(player, b, NAN) || basin_player_locate(player, 0, 0, true));
    assert_false(basin_player_midi(player, (uint8_t[]){0x90, 60}, 2));
    assert_true(isnan(basin_player_get(player, 2)));
    basin_player_free(player);
}

TEST(a_live_plugins_inputs_are_controls_and_its_warnings_can_be_read)
{
    BasinPlayerOptions options = usual_options();
    options.live = true;
    options.channels = 2;
    BasinPlayer* player = player_of(basin_patch_load("filter", NULL), options);
    assert_int_equal(basin_player_count(player, BASIN_PART_INPUT), 2);
    const int cutoff = basin_player_find(player, BASIN_PART_CONTROL, "cutoff", NULL);
    assert_true(basin_player_set(player, cutoff, 100));
    const Signal tone = sine_wave(100, 0.5, 1, RATE_HZ).channel[0];
    basin_player_run(player, (const float*[]){NULL, tone.samples}, (float*[]){NULL, tone.samples},
                     tone.frames);
    assert_within_percent(tone_at(after(tone, 0.5), 100).amplitude, 0.5 / sqrt(2), 2);

    assert_null(basin_player_next_warning(player));
    basin_player_run(player, (const float*[]){&(float){NAN}, NULL}, NULL, 1);
    assert_non_null(basin_player_next_warning(player));
    basin_player_free(player);
}

static const char* why_not(BasinPatch* patch, BasinPlayerOptions options)
{
    BasinHostError error;
    assert_null(basin_player_new(patch, &options, &error));
    return text("%s", error.message);
}

TEST(a_mistake_is_named)
{
    BasinHostError error;
    assert_null(basin_patch_load("lorentz", &error));
    assert_mentions(BASIN("check", "lorentz").err, error.message);
    assert_null(basin_patch_load("lorentz", NULL));
    assert_null(basin_patch_parse("basin: 1\nnodse: {}", &error));
    assert_mentions(error.message, "patch:2");

    BasinPatch* patch = basin_patch_load("probe", NULL);
    const uint32_t size = sizeof(BasinPlayerOptions);
    assert_mentions(why_not(patch, (BasinPlayerOptions){0}), "BASIN_PLAYER_DEFAULTS");
    assert_mentions(why_not(patch, (BasinPlayerOptions){size, 1, NAN, .bpm = 1}), "sample rate");
    assert_mentions(why_not(patch, (BasinPlayerOptions){size, 0, 8000, .bpm = 1}), "channels");
    assert_mentions(why_not(patch, (BasinPlayerOptions){size, 1, 8000}), "tempo");
    BasinPlayer* player = basin_player_new(patch, NULL, NULL);
    assert_int_equal(basin_player_watch(player, "probe", compare_spike, NULL, &error), -1);
    assert_mentions(error.message, "no spiking neurons");
    assert_int_equal(basin_player_find(player, BASIN_PART_OUTPUT, "otu", &error), -1);
    assert_mentions(error.message, "'out'");
    basin_player_free(player);

    assert_true(basin_patch_set(patch, "latncy", "1", NULL));
    assert_mentions(why_not(patch, usual_options()), "'latency'");
    basin_patch_free(patch);
}

typedef struct Render {
    const BasinPatch* patch;
    uint64_t seed;
    float samples[FRAMES];
} Render;

static void* render(void* data)
{
    Render* job = data;
    BasinPlayerOptions options = usual_options();
    options.seed = job->seed;
    basin_patch_free(basin_patch_load("chaos-filter", NULL));
    BasinPlayer* player = basin_player_new(job->patch, &options, NULL);
    if (player)
        basin_player_run(player, NULL, (float*[]){job->samples, NULL, NULL}, FRAMES);
    basin_player_free(player);
    return NULL;
}

TEST(threads_that_share_a_patch_each_get_what_one_alone_would)
{
    BasinPatch* patch = basin_patch_load("lorenz", NULL);
    require(patch && basin_patch_set(patch, "neurons", "600", NULL));
    Render* jobs = lasting(THREADS + 1, sizeof *jobs);
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        jobs[i] = (Render){patch, i + 1};
        require(pthread_create(&threads[i], NULL, render, &jobs[i]) == 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < THREADS; i++) {
        jobs[THREADS] = (Render){patch, i + 1};
        render(&jobs[THREADS]);
        assert_above(deviation((Signal){jobs[i].samples, FRAMES, RATE_HZ}), 0.01);
        assert_memory_equal(jobs[i].samples, jobs[THREADS].samples, sizeof jobs->samples);
    }
    basin_patch_free(patch);
}

TEST(it_exports_what_its_header_declares_and_needs_no_sound_library)
{
    static const char library[] = BUILD_DIR "/libbasin.so";
    const Result exported =
        OK(RUN("bash", "-c", "nm -Dj --defined-only \"$0\" | grep -vx BASIN_1 | cut -d@ -f1 | sort",
               library));
    static const char header[] = SOURCE_DIR "/include/basin/host.h";
    const Result declared =
        OK(RUN("bash", "-c", "grep -oP 'BASIN_API.* \\Kbasin_\\w+' \"$0\" | sort", header));
    assert_string_equal(exported.out, declared.out);
    const char* needed = OK(RUN("readelf", "-d", library)).out;
    require(strstr(needed, "libyaml") && !strstr(needed, "jack") && !strstr(needed, "sndfile"));
    assert_string_equal(text("basin %s\n", basin_version()), OK(BASIN("--version")).out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_patch_gives_the_commands_samples_at_any_block_size),
        cmocka_unit_test(its_spikes_are_those_of_the_raster_and_watching_changes_no_sample),
        cmocka_unit_test(controls_keys_and_the_song_take_effect_at_the_next_frame),
        cmocka_unit_test(a_live_plugins_inputs_are_controls_and_its_warnings_can_be_read),
        cmocka_unit_test(a_mistake_is_named),
        cmocka_unit_test(threads_that_share_a_patch_each_get_what_one_alone_would),
        cmocka_unit_test(it_exports_what_its_header_declares_and_needs_no_sound_library),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

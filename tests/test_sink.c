#include "support/shell.h"
#include "support/sound.h"

#include "file/sink.h"

#include <sndfile.h>

static const EngineInfo mono = {.rate_hz = 48000, .output_count = 1};

static void write_frames(const char* path, uint64_t announced, size_t chunk, size_t chunks)
{
    Error error;
    Sink* sink = sink_open(&(SinkSpec){path, 0, announced}, &mono, &error);
    require(sink);
    float* samples = lasting(chunk, sizeof(float));
    for (size_t i = 1; i <= chunks; i++) {
        samples[chunk - 1] = (float)i;
        assert_true(sink_write(sink, samples, chunk, &error));
    }
    assert_true(sink_finish(sink, &error));
    sink_free(sink);
}

TEST(a_short_file_of_unknown_length_is_a_wav_without_a_time_stamp)
{
    write_frames("short.wav", SINK_UNKNOWN_LENGTH, 100, 2);
    const char* bytes = read_file("short.wav", NULL);
    assert_memory_equal(bytes, "RIFF", 4);
    assert_null(memmem(bytes, 200, "PEAK", 4));
    assert_int_equal(sound_read("short.wav").channel[0].frames, 200);
}

static Sound as_16_bits(Sound sound, const char* path)
{
    sound_write("in.wav", sound);
    write_file("pass.yaml", "basin: 1\ninputs: [in]\noutputs: {out: in}\n");
    OK(BASIN("render", "pass.yaml", "-i", "in.wav", "--bits=16", "-o", path));
    return sound_read(path);
}

/* Rounding adds 1/12 of a step squared and triangular dither 1/6, whatever the signal. */
TEST(dither_leaves_an_error_without_bias_that_is_white_and_apart_in_each_channel)
{
    enum { FRAMES = 100000 };
    const double levels[] = {0.01, 0.25, 0.5, -100.75};
    for (size_t i = 0; i < COUNT(levels); i++) {
        const Sound in = sound_new(2, FRAMES, 48000);
        for (size_t k = 0; k < FRAMES; k++)
            in.channel[0].samples[k] = in.channel[1].samples[k] = (float)(levels[i] / 32768);
        const Sound out = as_16_bits(in, "out.wav");
        double across = 0, along = 0;
        for (size_t k = 1; k < FRAMES; k++) {
            const double error = out.channel[0].samples[k] * 32768.0 - levels[i];
            across += error * (out.channel[1].samples[k] * 32768.0 - levels[i]) / FRAMES;
            along += error * (out.channel[0].samples[k - 1] * 32768.0 - levels[i]) / FRAMES;
        }
        assert_near(mean(out.channel[0]) * 32768, levels[i], 0.01);
        assert_near(deviation(out.channel[0]) * 32768, 0.5, 0.01);
        assert_near(across, 0, 0.005);
        assert_near(along, 0, 0.005);
    }
}

TEST(every_16_bit_value_and_so_silence_passes_unchanged)
{
    const Sound all = sound_new(2, 65536, 48000);
    for (int i = 0; i < 65536; i++)
        all.channel[0].samples[i] = (float)(i - 32768) / 32768;
    assert_true(sound_equal(as_16_bits(all, "out.wav"), all));
    assert_true(sound_equal(as_16_bits(all, "out.flac"), all));
    assert_true(sound_equal(as_16_bits(all, "out.aiff"), all));
}

TEST(dither_at_full_scale_neither_wraps_nor_counts_as_clipping)
{
    const Result result = OK(BASIN("render", "probe", "--set", "in=0.99999", "-d", "0.1", "--bits",
                                   "16", "-o", "out.wav"));
    assert_string_equal(result.err, "");
    assert_near(share_above(sound_read("out.wav").channel[0], 0.9999), 1, 0);
}

TEST(dithered_and_ogg_files_have_the_same_bytes_at_any_block_and_jobs)
{
    const char* const kinds[][2] = {{"wav", "--bits=16"}, {"flac", "--bits=16"}, {"ogg", NULL}};
    const char* const ways[][2] = {
        {"--block=256", "-j1"}, {"--block=7", "-j3"}, {"--block=50000", "-j2"}};
    as_16_bits(white_noise(3, 0.5, 1.5, 48000), "out.wav");
    for (size_t i = 0; i < COUNT(kinds); i++)
        for (size_t k = 0; k < COUNT(ways); k++) {
            const char* name = text("%zu.%s", k, kinds[i][0]);
            OK(BASIN("render", "pass.yaml", "-i", "in.wav", "-o", name, ways[k][0], ways[k][1],
                     kinds[i][1]));
            assert_true(same_bytes(name, text("0.%s", kinds[i][0])));
        }
}

TEST(a_render_too_long_for_aiff_is_refused_before_it_starts)
{
    assert_mentions(BASIN("render", "probe", "-d", "40000", "-o", "long.aiff").err,
                    "ends at 4 GiB");
}

static void assert_long_file(size_t frames, double last_sample)
{
    SF_INFO info = {0};
    SNDFILE* file = sf_open("long.wav", SFM_READ, &info);
    require(file);
    float last = 0;
    assert_int_equal(info.format, SF_FORMAT_RF64 | SF_FORMAT_FLOAT);
    assert_int_equal(sf_seek(file, -1, SEEK_END), frames - 1);
    assert_int_equal(sf_readf_float(file, &last, 1), 1);
    assert_near(last, last_sample, 0);
    sf_close(file);
}

/* It takes 4.3 GB of disk, so it runs only when asked for. */
TEST(more_than_4_gib_is_a_valid_rf64_file)
{
    skip_unless(getenv("BASIN_TEST_LARGE"),
                "a file of 4 GiB is written only with BASIN_TEST_LARGE=1");
    const size_t chunk = 1 << 20, chunks = 1030;
    Error error;
    Sink* sink = sink_open(&(SinkSpec){"long.wav", 0, SINK_UNKNOWN_LENGTH}, &mono, &error);
    require(sink);
    float* samples = lasting(chunk, sizeof(float));
    for (size_t i = 1; i <= chunks; i++) {
        samples[chunk - 1] = (float)i;
        assert_true(sink_write(sink, samples, chunk, &error) && sink_publish(sink, &error));
    }
    assert_long_file(chunk * chunks, (double)chunks); /* as a killed recording would be */
    assert_true(sink_finish(sink, &error));
    sink_free(sink);
    assert_long_file(chunk * chunks, (double)chunks);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_file_of_unknown_length_is_a_wav_without_a_time_stamp),
        cmocka_unit_test(
            dither_leaves_an_error_without_bias_that_is_white_and_apart_in_each_channel),
        cmocka_unit_test(every_16_bit_value_and_so_silence_passes_unchanged),
        cmocka_unit_test(dither_at_full_scale_neither_wraps_nor_counts_as_clipping),
        cmocka_unit_test(dithered_and_ogg_files_have_the_same_bytes_at_any_block_and_jobs),
        cmocka_unit_test(a_render_too_long_for_aiff_is_refused_before_it_starts),
        FULL_ONLY(more_than_4_gib_is_a_valid_rf64_file),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

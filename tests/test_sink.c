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

/* It takes 4.3 GB of disk, so it runs only when asked for. */
TEST(more_than_4_gib_is_a_valid_rf64_file)
{
    if (!getenv("BASIN_TEST_LARGE"))
        skip();
    const size_t chunk = 1 << 20, chunks = 1030;
    write_frames("long.wav", chunk * chunks, chunk, chunks);
    SF_INFO info = {0};
    SNDFILE* file = sf_open("long.wav", SFM_READ, &info);
    require(file);
    float last = 0;
    assert_int_equal(info.format, SF_FORMAT_RF64 | SF_FORMAT_FLOAT);
    assert_int_equal(sf_seek(file, -1, SEEK_END), chunk * chunks - 1);
    assert_int_equal(sf_readf_float(file, &last, 1), 1);
    assert_near(last, (double)chunks, 0);
    sf_close(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_file_of_unknown_length_is_a_wav_without_a_time_stamp),
        cmocka_unit_test(more_than_4_gib_is_a_valid_rf64_file),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

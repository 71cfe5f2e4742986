#include "support/play.h"
#include "support/shell.h"

#include <unistd.h>

static const char* signal_file(const char* expression, double seconds, double rate)
{
    sound_write("signal.wav", PLAY(text("basin: 1\noutputs: {a: 0, b: '%s'}", expression),
                                   .seconds = seconds, .rate = rate));
    return "signal.wav";
}

#define SPECTRUM(path) BASIN_JSON("analyze", "spectrum", path, "--channel", "2")

TEST(spectrum_finds_a_tone_between_bins_its_level_and_its_distortion)
{
    const json_t* result = SPECTRUM(signal_file(
        "0.3 + 0.5*sin(2*pi*997.3*t) + 0.005*sin(2*pi*2991.9*t) + 0.005*sin(7000*t)", 1, 44100));
    assert_near(number(result, "peak_hz"), 997.3, 0.001);
    assert_near(number(result, "peak_db"), 20 * log10(0.5), 0.001);
    assert_near(number(result, "thd_db"), -40, 0.01);
    assert_near(number(result, "sinad_db"), 40 - 10 * log10(2), 0.01);
}

TEST(spectrum_sees_the_noise_of_16_bits_and_far_below)
{
    const json_t* result =
        SPECTRUM(signal_file("floor(32767*sin(2*pi*1001.7*t) + 0.5) / 32768", 1, 48000));
    assert_near(number(result, "sinad_db"), 6.02 * 16 + 1.76, 0.3);
    assert_above(number(SPECTRUM(signal_file("sin(2*pi*1001.7*t)", 1, 48000)), "sinad_db"), 145);
}

TEST(spectrum_needs_only_a_few_cycles)
{
    const json_t* result = SPECTRUM(signal_file("cos(2*pi*0.02*t)", 160, 100));
    assert_within_percent(number(result, "peak_hz"), 0.02, 0.001);
    assert_above(number(result, "sinad_db"), 120);
}

TEST(spectrum_of_a_part_and_of_silence)
{
    const char* path = signal_file("sin(2*pi*(100 + 200*(t>1) + 200*(t>2))*t)", 3, 8000);
    assert_near(number(BASIN_JSON("analyze", "spectrum", path, "--channel=2", "--from=1", "-d1"),
                       "peak_hz"),
                300, 0.01);
    assert_true(json_is_null(item(BASIN_JSON("analyze", "spectrum", path), "peak_hz")));
    assert_mentions(BASIN("analyze", "spectrum", path, "--channel=3").err, "no channel 3");
    assert_mentions(BASIN("analyze", "spectrum", path, "--from=9").err, "no samples that late");
}

TEST(spectrogram_follows_a_sweep)
{
    const json_t* result =
        BASIN_JSON("analyze", "spectrogram",
                   signal_file("0.1*sin(2*pi*(500*t + 100*t^2))", 5, 16000), "--channel=2");
    for (int column = 100; column < 900; column += 350) {
        size_t best = 0;
        for (size_t row = 0; row < json_array_size(item(result, "hz")); row++)
            if (number(result, text("db.%zu.%d", row, column)) >
                number(result, text("db.%zu.%d", best, column)))
                best = row;
        assert_within_percent(number(result, text("hz.%zu", best)),
                              500 + 200 * number(result, text("seconds.%d", column)), 1.5);
        assert_near(number(result, text("db.%zu.%d", best, column)), -20, 0.5);
    }
}

TEST(response_gives_the_gain_and_phase_of_a_one_pole_filter)
{
    const json_t* result =
        BASIN_JSON("analyze", "response", "filter", "--set", "cutoff=700", "-r", "16000");
    assert_within_percent(number(result, "cutoff_hz"), 700, 0.05);
    assert_above((double)json_array_size(item(result, "points")), 100);
    for (size_t i = 0; i < json_array_size(item(result, "points")); i++) {
        const json_t* point = item(result, text("points.%zu", i));
        const double s = tan(M_PI * number(point, "hz") / 16000) / tan(M_PI * 700 / 16000);
        assert_near(number(point, "db"), -10 * log10(1 + s * s), 0.01);
        assert_near(number(point, "phase_deg"), -atan(s) * 180 / M_PI, 0.1);
    }
}

TEST(response_finds_the_cutoff_of_other_shapes_or_says_that_there_is_none)
{
#define CUTOFF(...) item(BASIN_JSON("analyze", "response", "-r8000", __VA_ARGS__), "cutoff_hz")
    assert_within_percent(json_number_value(CUTOFF("filter", "--out=high", "--set=poles=2")), 1000,
                          0.1);
    assert_within_percent(json_number_value(CUTOFF("filter", "--set=cutoff=5")), 5, 0.5);
    assert_true(json_is_null(CUTOFF("probe")));
    assert_mentions(BASIN("analyze", "response", "oscillator").err, "needs an input");
}

TEST(trace_gives_each_channels_statistics)
{
    const json_t* result =
        BASIN_JSON("analyze", "trace", signal_file("1 + 2*sin(2*pi*10*t)", 1, 1000));
    assert_near(number(result, "channels.1.max"), 3, 1e-6);
    assert_near(number(result, "channels.1.mean"), 1, 1e-6);
    assert_near(number(result, "channels.1.deviation"), M_SQRT2, 1e-6);
}

TEST(every_analysis_draws_png_and_svg)
{
    const char* path = signal_file("sin(900*t)", 0.5, 8000);
    const char* const calls[][3] = {
        {"spectrum", path, "--channel=2"},    {"spectrum", path},
        {"spectrogram", path, "--channel=2"}, {"trace", path},
        {"trace", path, "--xy=2,2"},          {"response", "filter", "-r4000"}};
    for (size_t i = 0; i < COUNT(calls); i++) {
        OK(BASIN("analyze", calls[i][0], "--plot", text("%zu.png", i), calls[i][1], calls[i][2]));
        assert_memory_equal(read_file(text("%zu.png", i), NULL), "\x89PNG", 4);
        OK(BASIN("analyze", calls[i][0], "--plot", text("%zu.svg", i), calls[i][1], calls[i][2]));
        assert_mentions(read_file(text("%zu.svg", i), NULL), "</svg>");
    }
}

TEST(a_files_name_stays_text_in_a_plot)
{
    const char* title = "it's \"`touch ran`\" @x \\n a_b^2 音";
    const char* name = text("%s\nsystem 'touch ran'\n\xff.wav", title);
    sound_write(name, sine_wave(100, 1, 0.1, 8000));
    OK(BASIN("analyze", "spectrum", name, "--plot", "|touch ran 'x.svg"));
    assert_int_not_equal(access("ran", F_OK), 0);
    assert_mentions(read_file("|touch ran 'x.svg", NULL), title);
}

TEST(a_plot_that_fails_says_why_and_leaves_the_old_one)
{
    write_file("old.png", "precious");
    const Result result = RUN("env", "PATH=/nowhere", BASIN_BINARY, "analyze", "spectrum",
                              signal_file("t", 0.1, 8000), "--plot", "old.png");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "plots need gnuplot");
    assert_string_equal(read_file("old.png", NULL), "precious");
    assert_int_equal(BASIN("analyze", "spectrum", "signal.wav", "--plot", "a.pdf").status, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spectrum_finds_a_tone_between_bins_its_level_and_its_distortion),
        cmocka_unit_test(spectrum_sees_the_noise_of_16_bits_and_far_below),
        cmocka_unit_test(spectrum_needs_only_a_few_cycles),
        cmocka_unit_test(spectrum_of_a_part_and_of_silence),
        cmocka_unit_test(spectrogram_follows_a_sweep),
        cmocka_unit_test(response_gives_the_gain_and_phase_of_a_one_pole_filter),
        cmocka_unit_test(response_finds_the_cutoff_of_other_shapes_or_says_that_there_is_none),
        cmocka_unit_test(trace_gives_each_channels_statistics),
        cmocka_unit_test(every_analysis_draws_png_and_svg),
        cmocka_unit_test(a_files_name_stays_text_in_a_plot),
        cmocka_unit_test(a_plot_that_fails_says_why_and_leaves_the_old_one),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

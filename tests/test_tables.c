/* Tables as other programs save them. */
#include "support/shell.h"
#include "support/sound.h"

static Sound rendered(const char* path, const char* rate)
{
    write_file("pass.yaml", "basin: 1\ninputs: [in]\noutputs: {out: in}\n");
    OK(BASIN("render", "pass.yaml", "-i", path, "-r", rate, "-o", "out.wav"));
    return sound_read("out.wav");
}

static const char* message_for(const char* content)
{
    write_file("table.csv", content);
    return BASIN("analyze", "trace", "table.csv").err;
}

/* Three rows at 500 Hz, of x = -1.5, 0, 2.25 and y = 10, 20, 40. */
static void assert_is_the_table(const char* path)
{
    const Result result = OK(BASIN("analyze", "trace", path, "--json"));
    assert_string_equal(result.err, "");
    const json_t* found = parsed(result);
    assert_near(number(found, "rate_hz"), 500, 0);
    assert_int_equal(json_array_size(item(found, "channels")), 2);
    const Sound sound = rendered(path, "500");
    assert_int_equal(sound.channel[0].frames, 3);
    assert_memory_equal(sound.channel[0].samples, ((float[]){-1.5F, 0, 2.25F}), 3 * sizeof(float));
    assert_memory_equal(sound.channel[1].samples, ((float[]){10, 20, 40}), 3 * sizeof(float));
}

TEST(one_table_reads_alike_in_every_layout)
{
    const char* const layouts[] = {
        "\"\",\"t\",\"x\",\"y\"\n\"1\",0,-1.5,10\n\"2\",0.002,0,20\n\"3\",0.004,2.25,40\n",
        "\"t\" \"x\" \"y\"\n\"1\" 0 -1.5 10\n\"2\" 0.002 0 20\n\"3\" 0.004 2.25 40\n",
        ",Time,x,y\r\n0,0.0,-1.5,10\r\n1,0.002,0,20\r\n2,0.004,2.25,40\r\n",
        "t;x;y\n0;-1,5;10\n0,002;0;20\n0,004;2,25;40\n;;\n",
        "\xef\xbb\xbfsep=|\nt|x|y\n0|-1.5|10\n0.002|0|20\n0.004|2.25|40",
        "0,-1.5,10\r0.002,0,20\r0.004,2.25,40\r",
        "  0.0e+00  -1.5D+00  +10\n  2.0e-03   0   20\n  4.0e-03   2.25   40\n",
        "# made by a script\n# t x y\n0,-1.5,10\n# a remark\n0.002,0,20\n\n0.004,2.25,40\n",
        "Recording 3\nRate,500\n\nseconds,x,y,\n0,-1.5,10,\n0.002,0,20,\n0.004,2.25,40,\n",
        "t,x,y\n0,-1.5,10,\n0.002,0,20,\n0.004,2.25,40\n",
        "x\ttime (ms)\tT\n-1,5\t100\t10\n0\t102\t20\n2,25\t104\t40\n",
        "t [us] x [V] y\n0 −1.5 10\n2000 0 20\n4000 2.25 40\n",
        "time_ms, x, y\n0, -1.5, 10\n2, 0, 20\n4, 2.25, 40\n",
        "Time,x,y\n(ms),(V),(V)\n0,-1.5,10\n2,0,20\n4,2.25,40\n",
        "t,x,\"y, or so\"\n0,\"-1,5\",10\n\"0,002\",0,20\n\"0,004\",\"2,25\",40\n",
        "; Sample Rate 500\n; Channels 2\n 0 -1.5 10\n 0.002 0 20\n 0.004 2.25 40\n",
    };
    const char* const names[] = {"a.csv", "a.TSV", "a.txt", "a.dat"};
    for (size_t i = 0; i < COUNT(layouts); i++) {
        write_file(names[i % COUNT(names)], layouts[i]);
        assert_is_the_table(names[i % COUNT(names)]);
    }
    write_file("plain.csv", layouts[3]);
    const char* const encodings[] = {"UTF-16", "UTF-16BE", "UTF-16LE", "UTF-32"};
    for (size_t i = 0; i < COUNT(encodings); i++) {
        OK(RUN("iconv", "-t", encodings[i], "-o", "wide.txt", "plain.csv"));
        assert_is_the_table("wide.txt");
    }
}

TEST(without_a_time_the_rate_is_asked_for)
{
    const char* const tables[] = {"x\n1,5\n2,5\n4\n", "1.5\n2.5\n4\n", ",0\n0,1.5\n1,2.5\n2,4\n",
                                  "T (K)\n1.5\n2.5\n4\n"};
    for (size_t i = 0; i < COUNT(tables); i++) {
        assert_mentions(message_for(tables[i]), "give its rate with -r");
        const json_t* found = BASIN_JSON("analyze", "trace", "table.csv", "-r", "10");
        assert_true(number(found, "rate_hz") == 10 && number(found, "frames") == 3);
        assert_near(number(found, "channels.0.mean"), 8 / 3.0, 1e-6);
        assert_near(rendered("table.csv", "1000").channel[0].samples[1], 2.5, 0);
    }
}

TEST(holes_and_gaps_are_bridged_with_a_warning)
{
    assert_mentions(message_for("t,x,y\n0,NA,1\n0.01,2,\n0.02,nan,\n0.03,4,7\n0.04,#N/A,8\n"),
                    "5 holes are bridged by straight lines, the first in line 2");
    const Sound holes = rendered("table.csv", "100");
    assert_memory_equal(holes.channel[0].samples, ((float[]){2, 2, 3, 4, 4}), 5 * sizeof(float));
    assert_memory_equal(holes.channel[1].samples, ((float[]){1, 3, 5, 7, 8}), 5 * sizeof(float));

    assert_mentions(message_for("t,x\n0,0\n.01,1\n.02,2\n.03,3\n.07,7\n.08,8\n.09,9\n"),
                    "gap of 0.04 s at line 6");
    const Signal ramp = rendered("table.csv", "1000").channel[0];
    assert_int_equal(ramp.frames, 91);
    for (size_t n = 0; n < ramp.frames; n++)
        assert_near(ramp.samples[n], (double)n / 10, 1e-5);
}

TEST(a_solvers_uneven_steps_are_joined_without_a_word)
{
    const char* table = "t,x\n";
    for (int i = 0; i <= 200; i++)
        table = text("%s%.9g,%.9g\n", table, pow(i / 200.0, 2), sin(6 * pow(i / 200.0, 2)));
    assert_string_equal(message_for(table), "");
    const Signal x = rendered("table.csv", "1000").channel[0];
    for (size_t n = 0; n < x.frames; n++)
        assert_near(x.samples[n], sin(6 * (double)n / 1000), 1e-3);
}

TEST(a_step_does_not_ring_and_a_wave_beside_it_is_resampled_as_sound)
{
    const char* table = "t,step,wave\n";
    for (int i = 0; i < 400; i++)
        table =
            text("%s%g,%d,%.9g\n", table, i / 100.0, 10 * (i >= 200), sin(2 * M_PI * 30 * i / 100));
    write_file("table.csv", table);
    const Sound sound = rendered("table.csv", "1000");
    assert_near(peak(between(sound.channel[0], 0, 1.99)), 0, 0);
    assert_near(at(sound.channel[0], 1.995), 5, 1e-4);
    assert_near(peak(sound.channel[0]), 10, 0);
    assert_above(tone_at(between(sound.channel[1], 1.5, 2.5), 30).sinad_db, 80);
}

TEST(what_is_ambiguous_or_wrong_gets_its_line_and_its_cause)
{
    const char* const cases[][2] = {
        {"t;x\n0;1,5\n1;2.5\n", ":3:3: line 3 has a decimal point and line 2 a comma"},
        {"t\tx\n0\t1,234\n1\t12,500\n", ":2:3: this comma may mark decimals or thousands"},
        {"t,x\n0,0,1,5\n0,1,2,5\n",
         ":2:1: expected 2 values as in the header, but found 4; are there decimal commas"},
        {"t,x\n0,1\n2,1\n1,1\n", ":4:1: the time does not rise"},
        {"t,x\n0,1\n,2\n2,3\n", ":3:1: the time is missing"},
        {"t,x,y\n0,1,2\n1,2\n", ":3:3: expected 3 numbers, but this row has 2"},
        {"t,x,y\n0,1\n1,2,3\n", ":2:3: expected 3 numbers"},
        {"t,x\n0,oops\n1,2\n2,3\n", ":2:3: expected a number, but found 'oops'"},
        {"t,x,kind\n0,1,a\n1,2,b\n", ":2:5: expected a number, but found 'a'"},
        {"time,x\n2024-01-01,1\n2024-01-02,2\n", ":2:1: expected a number"},
        {"t,x\n0,1\n1,inf\n", ":3:3: expected a number"},
        {"t,x\n0,1\n1,1e60\n", ":3:3: 1e60 is too large"},
        {"time (frames),x\n0,1\n1,2\n", ":1:1: the unit of 'time (frames)' is unknown"},
        {"t,x,y\n0,1,\n1,2,\n", "the column 'y' holds no number"},
        {"t\n0\n1\n", "no column of data"},
        {"t,x\n", "no rows of numbers"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_mentions(message_for(cases[i][0]), cases[i][1]);
        assert_int_equal(BASIN("analyze", "trace", "table.csv").status, 1);
    }
}

TEST(a_sound_file_that_is_called_dat_is_still_sound)
{
    const Sound noise = white_noise(1, 0.5, 0.01, 8000);
    sound_write("noise.wav", noise);
    require(rename("noise.wav", "noise.dat") == 0);
    assert_true(sound_equal(rendered("noise.dat", "8000"), noise));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_table_reads_alike_in_every_layout),
        cmocka_unit_test(without_a_time_the_rate_is_asked_for),
        cmocka_unit_test(holes_and_gaps_are_bridged_with_a_warning),
        cmocka_unit_test(a_solvers_uneven_steps_are_joined_without_a_word),
        cmocka_unit_test(a_step_does_not_ring_and_a_wave_beside_it_is_resampled_as_sound),
        cmocka_unit_test(what_is_ambiguous_or_wrong_gets_its_line_and_its_cause),
        cmocka_unit_test(a_sound_file_that_is_called_dat_is_still_sound),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

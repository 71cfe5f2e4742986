/* `basin run --scope` as a user sees it: in a shell in tmux, playing on a dummy jackd. */
#include "support/stage.h"

#include "scope/channel.h"

#include <signal.h>
#include <unistd.h>

#define TMUX(...) RUN("tmux", "-u", "-S", "tmux.socket", __VA_ARGS__)
#define KEYS(...) OK(TMUX("send-keys", __VA_ARGS__))
#define ASK(format) OK(TMUX("display-message", "-p", format)).out

static int set_up(void** state)
{
    const int status = enter_stage_at(state, PACE_FREE);
    setenv("LC_ALL", "C.UTF-8", 1);
    setenv("BASIN", BASIN_BINARY, 1);
    setenv("HISTFILE", "", 1);
    setenv("PS1", "ready ", 1);
    START("tmux", "-u", "-S", "tmux.socket", "-f", "/dev/null", "-D");
    EVENTUALLY(access("tmux.socket", F_OK) == 0)
    OK(TMUX("new-session", "-d", "bash", "--norc"));
    OK(TMUX("set-option", "-g", "status", "off"));
    write_file("tone.yaml", "basin: 1\ncontrols: {gain: {value: 0.5, min: 0, max: 4}}\n"
                            "outputs: {tone: gain * sin(2 * pi * 200 * t)}\n");
    return status;
}

static const char* screen(void)
{
    return OK(TMUX("capture-pane", "-p")).out;
}

/* Gives the first screen that has `part` on it. */
static const char* see(const char* part)
{
    const char* now = screen();
    for (int tries = 0; tries < 600 && !strstr(now, part); tries++) {
        pause_s(0.05);
        now = screen();
    }
    assert_mentions(now, part);
    return now;
}

static void resize(int width, int height)
{
    OK(TMUX("resize-window", "-x", text("%d", width), "-y", text("%d", height)));
}

static void enter(const char* line)
{
    KEYS("-l", line);
    KEYS("Enter");
}

static void new_shell(void)
{
    OK(TMUX("respawn-pane", "-k", "bash", "--norc"));
    resize(80, 24);
    see("ready");
    enter("ulimit -c 0; stty -g >before; echo was $((6 * 7))");
    see("was 42");
}

static void play(const char* arguments)
{
    new_shell();
    enter(text("\"$BASIN\" run %s --scope", arguments));
    see("type help"); /* in the last row, so the first frame is whole */
}

static void assert_terminal_restored(int status)
{
    EVENTUALLY(strcmp(ASK("#{alternate_on} #{cursor_flag} #{keypad_cursor_flag}"), "0 1 0\n") == 0)
    EVENTUALLY(strcmp(ASK("#{pane_current_command}"), "bash\n") == 0)
    enter("s=$?; stty -g >after; echo status $s.");
    assert_mentions(see(text("status %d.", status)), "was 42");
    assert_true(same_bytes("before", "after"));
}

static void end(void)
{
    KEYS("C-c");
    assert_terminal_restored(0);
}

/* The braille dots in rows `top` to `bottom` - 1 of a screen, from column `left` on. */
typedef struct Dots {
    size_t count;
    double x[16000], y[16000];
    double left, right, top, bottom;
} Dots;

static const Dots* dots_in(const char* picture, int top, int bottom, int left)
{
    static const int across[] = {0, 0, 0, 1, 1, 1, 0, 1}, down[] = {0, 1, 2, 0, 1, 2, 3, 3};
    Dots* dots = lasting(1, sizeof *dots);
    dots->left = dots->top = HUGE_VAL;
    int row = 0, column = -1;
    for (const unsigned char* at = (const unsigned char*)picture; *at; at++) {
        row += *at == '\n';
        column = *at == '\n' ? -1 : column + ((*at & 0xc0) != 0x80);
        if (at[0] != 0xe2 || (at[1] & 0xfc) != 0xa0 || row < top || row >= bottom || column < left)
            continue;
        for (int bit = 0; bit < 8; bit++) {
            if (!(((at[1] & 3) << 6 | (at[2] & 0x3f)) >> bit & 1))
                continue;
            const double x = dots->x[dots->count] = 2 * column + across[bit];
            const double y = dots->y[dots->count++] = 4 * row + down[bit];
            dots->left = fmin(dots->left, x), dots->right = fmax(dots->right, x);
            dots->top = fmin(dots->top, y), dots->bottom = fmax(dots->bottom, y);
        }
    }
    return dots;
}

typedef struct Cell {
    int row, column;
} Cell;

static Cell find(const char* picture, const char* part)
{
    assert_mentions(picture, part);
    Cell cell = {0, 0};
    for (const char *at = picture, *found = strstr(picture, part); at < found; at++)
        cell = *at == '\n' ? (Cell){cell.row + 1, 0}
                           : (Cell){cell.row, cell.column + ((*at & 0xc0) != 0x80)};
    return cell;
}

/* Whether the dots lie within 2.5 of a circle, and go all the way round it. */
static bool shows_a_circle(const char* picture)
{
    const Cell corner = find(picture, "phase of");
    const int bottom = strstr(picture, "spikes of") ? find(picture, "spikes of").row : 24;
    const Dots* dots = dots_in(picture, corner.row, bottom, corner.column);
    const double radius = (dots->right - dots->left) / 2;
    unsigned sectors = 0;
    for (size_t i = 0; i < dots->count; i++) {
        const double x = dots->x[i] - (dots->left + radius);
        const double y = dots->y[i] - (dots->top + dots->bottom) / 2;
        if (fabs(hypot(x, y) - radius) > 2.5)
            return false;
        sectors |= 1U << (int)(8 + 7.99 * atan2(y, x) / M_PI);
    }
    return radius > 12 && sectors == 0xffff;
}

/* Whether the trace is two cycles of a sine that starts upwards from zero. */
static bool shows_a_sine(const char* picture)
{
    const Dots* dots = dots_in(picture, 0, 24, 0);
    const double height = (dots->bottom - dots->top) / 2;
    for (size_t i = 0; i < dots->count; i++)
        if (fabs((dots->top + height - dots->y[i]) / height - sin(4 * M_PI * dots->x[i] / 159)) >
            0.15)
            return false;
    return dots->count > 160;
}

TEST(a_tone_has_its_level_on_the_meter_and_stands_still_in_the_trace)
{
    play("tone.yaml");
    see("-0.5 to 0.5, 10 ms");
    /* A busy machine can cost the scope some samples, and so spoil a frame. */
    int in_a_row = 0;
    EVENTUALLY((in_a_row = shows_a_sine(see(" -6.0 dB")) ? in_a_row + 1 : 0) == 12)
    assert_null(strstr(screen(), "CLIP"));
    assert_null(strstr(screen(), "phase"));
    end();
}

/* Two cycles are just 10 ms, and the zero crossings fall on samples, so that rounding moves them.
 */
TEST(the_time_across_settles_on_two_cycles_whenever_the_scope_looks)
{
    Channel* channel = lasting(1, sizeof *channel);
    const Signal tone = sine_wave(200, 0.5, 4, 48000).channel[0];
    for (size_t block = 700; block < 3000; block += 97) {
        memset(channel, 0, sizeof *channel);
        channel->rate_hz = 48000;
        double period_s = 0;
        for (size_t at = 0; at + block <= tone.frames; at += block) {
            channel_add(channel, tone.samples + at, block);
            period_s = channel_period_s(channel);
        }
        assert_near(round_up(2 * period_s), 0.01, 1e-9);
    }
}

TEST(a_peak_is_held_a_clip_is_marked_and_cv_has_a_sign_and_rolls)
{
    write_file("levels.yaml", "basin: 1\noutputs: {burst: 2 * (t % 1 < 0.001), quiet: 0, "
                              "steady: -0.25, ramp: t}\ncv: [steady, ramp]\n");
    play("levels.yaml");
    const char* picture = see("│  +6.0 dB CLIP");
    assert_int_equal(count_in(picture, "CLIP"), 1);
    assert_mentions(picture, "-inf dB");
    assert_mentions(picture, "█│·");
    assert_mentions(picture, "-0.250 cv");
    const Dots* ramp = NULL;
    EVENTUALLY((picture = screen(), ramp = dots_in(picture, find(picture, "ramp").row, 24, 0),
                ramp->right == 159 && ramp->left < 130))
    const double seconds = strtod(strrchr(picture, '+'), NULL);
    assert_below(ramp->right - ramp->left, 160 * (seconds + 0.2) / 5);
    end();
}

TEST(an_oscillator_draws_a_circle_and_spikes_whether_slow_or_at_audio_rate)
{
    const char* const rates[] = {"2", "220"};
    for (size_t i = 0; i < COUNT(rates); i++) {
        play(text("oscillator --set rate=%s", rates[i]));
        EVENTUALLY(shows_a_circle(screen()))
        const int top = find(see(" neurons"), "spikes of oscillator").row;
        EVENTUALLY(dots_in(screen(), top, 24, 0)->left < 4)
        const Dots* spikes = dots_in(screen(), top, 24, 0);
        assert_between((double)spikes->count / (160 * (spikes->bottom - spikes->top)), 0.05, 0.5);
        end();
    }
}

TEST(node_and_xy_choose_what_is_plotted)
{
    write_file("three.yaml", "basin: 1\nnodes:\n  first: {plugin: oscillator, rate: 50}\n"
                             "  duel: {plugin: pair, speed: 40}\n"
                             "  one: {plugin: probe, in: sin(2 * pi * 100 * t)}\n"
                             "outputs: {out: first.x + duel.x}\n");
    play("three.yaml --xy x,phase");
    see("phase of first");
    assert_mentions(see(" phase│"), "spikes of first");
    end();
    play("three.yaml --node duel");
    assert_mentions(see("rates of duel"), "2 of 2 neurons");
    EVENTUALLY(count_in(strstr(screen(), "rates of"), "█") > 10)
    end();
    play("three.yaml --node one --xy out,out");
    see("out 2.5 ms ago");
    EVENTUALLY(shows_a_circle(screen()))
    assert_null(strstr(screen(), "neurons"));
    end();
}

TEST(a_reload_that_removes_the_node_shows_another_and_an_error_stays_text)
{
    const char* patch = "basin: 1\nnodes:\n  kept: {plugin: oscillator, rate: 100}\n%s"
                        "outputs: {%s: kept.x}\n";
    write_file("edited.yaml", text(patch, "  gone: {plugin: lorenz, neurons: 200}\n", "old"));
    play("edited.yaml --node gone --xy x,z");
    see("spikes of gone");
    write_file("edited.yaml", text(patch, "", "new"));
    assert_mentions(see("spikes of kept"), "\nnew ");
    EVENTUALLY(shows_a_circle(screen()))
    EVENTUALLY(dots_in(screen(), find(screen(), "spikes of").row, 24, 0)->count > 100)
    write_file("edited.yaml", text(patch, "  \"\\e[2J\": {plugin: lorenz}\n", "new"));
    assert_mentions(see("[2J"), "spikes of kept");
    end();
}

static double load_percent(void)
{
    return strtod(strstr(see("DSP "), "DSP ") + 4, NULL);
}

TEST(the_load_is_shown)
{
    play("lorenz-drone --node chaos");
    EVENTUALLY(load_percent() > 0)
    see("xruns ");
    end();
}

TEST(many_outputs_come_in_pages_and_any_size_will_do)
{
    play("tremolo --channels 64");
    assert_null(strstr(see(" of 64"), "out_64"));
    KEYS("PageUp");
    see("out_64");
    KEYS("PageDown");
    const int sizes[][2] = {{1, 1}, {3, 40}, {200, 2}, {50, 10}, {21, 16}, {20, 5}};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        resize(sizes[i][0], sizes[i][1]);
        pause_s(0.3); /* tmux passes on only four sizes a second */
    }
    EVENTUALLY(count_in(screen(), "-inf") == 3 && strstr(screen(), "DSP"))
    resize(200, 60);
    EVENTUALLY(count_in(screen(), "-inf") == 64)
    end();
}

TEST(without_utf8_it_is_plain_ascii_and_a_pipe_gets_no_prompt)
{
    new_shell();
    enter("true | LC_ALL=C \"$BASIN\" run oscillator --set rate=100 --scope");
    const char* picture = see("###");
    assert_mentions(picture, "phase of oscillator");
    assert_null(strstr(picture, "\n>"));
    for (; *picture; picture++)
        assert_below((unsigned char)*picture, 126);
    end();
}

TEST(the_prompt_edits_remembers_and_answers)
{
    play("tone.yaml");
    KEYS("et gain 0.259", "BSpace", "Home", "s", "Enter");
    see("-12.0 dB");
    KEYS("Up", "C-w", "1");
    see("> set gain 1\n");
    KEYS("Enter");
    see(" 0.0 dB");
    enter("help");
    see("reload");
    KEYS("Escape");
    EVENTUALLY(!strstr(screen(), "reload"))
    enter("quit");
    assert_terminal_restored(0);
}

TEST(the_terminal_is_restored_after_ctrl_z_and_after_a_fatal_signal)
{
    play("tone.yaml");
    KEYS("C-z");
    assert_terminal_restored(128 + SIGTSTP);
    enter("bg; sleep 0.3; jobs");
    see("Running");
    enter("fg");
    see("-6.0 dB");
    KEYS("typed", "Left", "-");
    see("> type-d");
    KEYS("C-\\");
    assert_terminal_restored(128 + SIGQUIT);
}

TEST(mistakes_are_named_and_the_screen_is_left_alone)
{
    const Result result = BASIN("run", "tone.yaml", "--scope");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "--scope needs a terminal");

    const char* const cases[][3] = {
        {"", "lorenz-drone --node choas", "did you mean 'chaos'?"},
        {"", "lorenz --xy x,w", "no output 'w' (choose from x, y, z)"},
        {"", "lorenz --xy x", "--xy takes two outputs"},
        {"", "tone.yaml --node a", "the patch has no nodes"},
        {"TERM=dumb", "tone.yaml", "terminal of the type 'dumb'"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        new_shell();
        enter(text("%s \"$BASIN\" run %s --scope", cases[i][0], cases[i][1]));
        see(cases[i][2]);
        assert_terminal_restored(1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tone_has_its_level_on_the_meter_and_stands_still_in_the_trace),
        cmocka_unit_test(the_time_across_settles_on_two_cycles_whenever_the_scope_looks),
        cmocka_unit_test(a_peak_is_held_a_clip_is_marked_and_cv_has_a_sign_and_rolls),
        cmocka_unit_test(an_oscillator_draws_a_circle_and_spikes_whether_slow_or_at_audio_rate),
        cmocka_unit_test(node_and_xy_choose_what_is_plotted),
        cmocka_unit_test(a_reload_that_removes_the_node_shows_another_and_an_error_stays_text),
        cmocka_unit_test(the_load_is_shown),
        cmocka_unit_test(many_outputs_come_in_pages_and_any_size_will_do),
        cmocka_unit_test(without_utf8_it_is_plain_ascii_and_a_pipe_gets_no_prompt),
        cmocka_unit_test(the_prompt_edits_remembers_and_answers),
        cmocka_unit_test(the_terminal_is_restored_after_ctrl_z_and_after_a_fatal_signal),
        cmocka_unit_test(mistakes_are_named_and_the_screen_is_left_alone),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}

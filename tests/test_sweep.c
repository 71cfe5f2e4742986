/* scripts/sweep, with the real GNU parallel, and an sshd of the test's own on loopback. */
#include "support/shell.h"
#include "support/sound.h"

#include <arpa/inet.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#define SCRIPT (SOURCE_DIR "/scripts/sweep")
#define START_SWEEP(...) START(SCRIPT, "--basin", "./spy", "-j", "1", "-r", "100", __VA_ARGS__)
#define SWEEP(...) finish(START_SWEEP(__VA_ARGS__))
#define SUM "sum.yaml", "-d", "0.02"
#define ODD_PATCH "it's a \"$(touch hacked)\" {} {1}; a,b.yaml"
#define ODD_VALUE "'\"; touch hacked; $(touch hacked) `touch hacked` {} {= 1 =} $HOME, \\"

static const char sum_patch[] = "basin: 1\n"
                                "controls: {a: {value: 0, min: -9, max: 9},\n"
                                "           b: {value: 0, min: -9, max: 9}}\n"
                                "outputs: {sum: 10 * a + b}\n";

/* Runs basin, and notes each render in `calls`. While the file `hold` or `fail` exists, a render
   with a=3 waits or fails; `fail-once` fails one. */
static const char spy[] =
    "#!/bin/sh\n"
    "here=${0%/*}\n"
    "[ \"$2\" = --help ] || printf '%s\\n' \"${SSH_CONNECTION:+ssh} $*\" >>\"$here/calls\"\n"
    "case $* in *a=3*)\n"
    "    while [ -e \"$here/hold\" ]; do sleep 0.05; done\n"
    "    [ -e \"$here/fail\" ] && echo 'out of luck' >&2 && exit 1\n"
    "    rm \"$here/fail-once\" 2>/dev/null && exit 1\n"
    "esac\n"
    "exec '" BASIN_BINARY "' \"$@\"\n";

static const char* here(const char* name)
{
    char folder[4096];
    require(getcwd(folder, sizeof folder));
    return text("%s/%s", folder, name);
}

static int enter(void** state)
{
    const int status = enter_scratch(state);
    unsetenv("SSH_CONNECTION");
    setenv("PARALLEL_HOME", here("parallel"), 1);
    mkdir("parallel", 0700);
    write_file("sum.yaml", sum_patch);
    write_file("calls", "");
    write_file("spy", spy);
    return status || chmod("spy", 0700);
}

static const char* content(const char* path)
{
    return read_file(path, NULL);
}

/* The renders since it was last asked. */
static const char* calls(void)
{
    const char* all = content("calls");
    write_file("calls", "");
    return all;
}

TEST(a_grid_comes_out_in_the_order_given)
{
    OK(SWEEP(SUM, "--each", "a=2,-1", "--set", "b=5", "--set", "b=3", "--seeds", "9..10", "--rows",
             "last", "-j", "3", "-o", "grid.csv"));
    assert_string_equal(content("grid.csv"), "a,b,seed,t,sum\n"
                                             "2,5,9,0.01,25\n2,5,10,0.01,25\n"
                                             "2,3,9,0.01,23\n2,3,10,0.01,23\n"
                                             "-1,5,9,0.01,-5\n-1,5,10,0.01,-5\n"
                                             "-1,3,9,0.01,-7\n-1,3,10,0.01,-7\n");
    const bool has_jobs = strstr(OK(BASIN("render", "--help")).out, "--jobs") != NULL;
    assert_int_equal(count_in(calls(), "--jobs 1"), has_jobs ? 8 : 0);
}

TEST(every_row_is_what_basin_renders_at_that_seed)
{
    OK(SWEEP("decision", "--set", "gate=1", "-d", "0.2", "--seeds", "2", "-o", "seeds.csv"));
    OK(BASIN("render", "decision", "--set", "gate=1", "-d", "0.2", "-r", "100", "--seed", "2", "-o",
             "two.csv"));
    assert_int_equal(line_count(content("seeds.csv")), 41);
    assert_string_equal(OK(RUN("sed", "-n", "s/^seed,//p; s/^2,//p", "seeds.csv")).out,
                        content("two.csv"));
}

TEST(columns_do_not_clash_and_differing_outputs_are_merged)
{
    OK(SWEEP("dynamics", "--set", "equations=x' = 0; y' = 0", "--set", "equations=y' = 0; z' = 0",
             "--each", "seed=7", "--set", "model=ideal", "--set", "radius=1,1", "--set",
             "start=0,0", "-d", "0.01", "-o", "merged.csv"));
    assert_string_equal(content("merged.csv"), "equations,set:seed,seed,t,x,y\n"
                                               "x' = 0; y' = 0,7,1,0,0,\n"
                                               "y' = 0; z' = 0,7,1,0,,0\n");
    write_file("t.yaml", "basin: 1\noutputs: {t: 7}\n");
    OK(SWEEP("t.yaml", "-d", "0.01", "-o", "t.csv"));
    assert_string_equal(content("t.csv"), "seed,t,out:t\n1,0,7\n");
}

TEST(an_interrupted_sweep_goes_on_where_it_stopped)
{
    const int signals[] = {SIGKILL, SIGTERM};
    for (size_t i = 0; i < COUNT(signals); i++) {
        const char* output = text("stopped-%zu.csv", i);
#define GRID SUM, "--each", "a=1,2,3", "--rows", "last", "-o", output
        calls();
        write_file("hold", "");
        const Child first = START_SWEEP(GRID);
        EVENTUALLY(strstr(content("calls"), "a=3"))
        EVENTUALLY(count_in(RUN("ls", text("%s.parts", output)).out, ".part\n") == 2)
        assert_mentions(SWEEP(GRID).err, "another sweep is writing");
        assert_int_not_equal(stop(first, signals[i]).status, 0);
        assert_int_not_equal(access(output, F_OK), 0);

        remove("hold");
        calls();
        assert_mentions(OK(SWEEP(GRID)).err, "1 to render, 2 kept");
        assert_int_equal(line_count(calls()), 1);
        assert_string_equal(content(output),
                            "a,seed,t,sum\n1,1,0.01,10\n2,1,0.01,20\n3,1,0.01,30\n");
#undef GRID
    }
}

TEST(a_patch_that_is_edited_meanwhile_stops_the_sweep_and_spoils_no_result)
{
#define GRID "edited.yaml", "-d", "0.01", "--each", "a=3,4", "-o", "edited.csv"
    write_file("edited.yaml", sum_patch);
    write_file("hold", "");
    calls();
    const Child sweep = START_SWEEP(GRID);
    EVENTUALLY(strstr(content("calls"), "a=3"))
    write_file("edited.yaml", "basin: 1\ncontrols: {a: 0}\noutputs: {sum: -1}\n");
    remove("hold");
    assert_mentions(finish(sweep).err, "edited.yaml: it changed while the sweep ran");
    write_file("edited.yaml", sum_patch);
    OK(SWEEP(GRID));
    assert_string_equal(content("edited.csv"), "a,seed,t,sum\n3,1,0,30\n4,1,0,40\n");
#undef GRID
}

TEST(a_failed_render_is_reported_and_tried_again)
{
#define GRID SUM, "--each", "a=3,4", "--rows", "last", "-o", "failed.csv"
    write_file("fail", "");
    const Result result = SWEEP(GRID);
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "failed: out of luck\n    a=3 seed=1\n");
    assert_int_not_equal(access("failed.csv", F_OK), 0);

    rename("fail", "fail-once");
    calls();
    OK(SWEEP(GRID));
    const char* again = calls();
    assert_int_equal(line_count(again), 2);
    assert_int_equal(count_in(again, "a=3"), 2);
    assert_string_equal(content("failed.csv"), "a,seed,t,sum\n3,1,0.01,30\n4,1,0.01,40\n");
#undef GRID
}

TEST(a_changed_command_or_patch_gets_no_old_results)
{
#define GRID "own.yaml", "-d", "0.01", "--each", "a=1", "-o", "changed.csv"
    write_file("own.yaml", sum_patch);
    OK(SWEEP(GRID));
    OK(SWEEP(GRID, "--set", "b=2"));
    assert_string_equal(content("changed.csv"), "a,seed,t,sum\n1,1,0,12\n");
    write_file("own.yaml", "basin: 1\ncontrols: {a: {value: 0, min: 0, max: 9}}\noutputs: {b: -a}");
    OK(SWEEP(GRID));
    assert_string_equal(content("changed.csv"), "a,seed,t,b\n1,1,0,-1\n");
    calls();
    OK(SWEEP(GRID));
    assert_int_equal(line_count(calls()), 0);
    OK(SWEEP(GRID, "--fresh"));
    assert_int_equal(line_count(calls()), 1);
#undef GRID
}

TEST(wrong_usage_names_its_cause)
{
    const char* const cases[][3] = {
        {"--each", "a=1,,2", "empty value"}, {"--set", "a", "not NAME=VALUE"},
        {"--seeds", "5..2", "FIRST..LAST"},  {"-o", "x.wav", "ends in .csv"},
        {"-o", "no/x.csv", "no folder"},     {"--basin", "./none", "not a program"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const Result result = SWEEP(SUM, "-o", "x.csv", cases[i][0], cases[i][1]);
        assert_int_equal(result.status, 2);
        assert_mentions(result.err, cases[i][2]);
    }
    assert_mentions(SWEEP(SUM, "-o", "x.csv", "-i", "none.wav").err, "none.wav: No such file");
}

/* `where` is an option that says where it runs. */
static void text_stays_text(const char* where, const char* output)
{
#define ROUTE where, "--ssh", "ssh -F ssh_config", "--host-basin", here("spy"), "-o", output
    write_file(ODD_PATCH, "basin: 1\ninputs: [in]\nnodes: {n: {plugin: autapse}}\n"
                          "outputs: {out: in + 0 * n.out}\n");
    Sound half = sound_new(1, 1, 100);
    half.channel[0].samples[0] = 0.5f;
    sound_write("a $b; {}.wav", half);
    OK(SWEEP(ODD_PATCH, "-i", "in=a $b; {}.wav", "--each", "n.in=min(1, 2),2 * t", ROUTE));
    assert_string_equal(content(output), "n.in,seed,t,out\n\"min(1, 2)\",1,0,0.5\n2 * t,1,0,0.5\n");

    assert_int_equal(SWEEP(SUM, "--set", text("a=%s", ODD_VALUE), ROUTE).status, 1);
    assert_mentions(content("calls"), " --set=a=" ODD_VALUE " ");
    assert_string_equal(OK(RUN("find", ".", "-name", "hacked")).out, "");
#undef ROUTE
}

TEST(odd_values_and_paths_stay_text)
{
    text_stays_text("--jobs=1", "odd.csv");
}

static int free_tcp_port(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int fd = socket(AF_INET, SOCK_STREAM, 0);
    require(bind(fd, (struct sockaddr*)&address, sizeof address) == 0 &&
            getsockname(fd, (struct sockaddr*)&address, &(socklen_t){sizeof address}) == 0);
    close(fd);
    return ntohs(address.sin_port);
}

/* ssh_config knows it as `up`, and a port that nothing listens on as `down`. Its sessions start in
   the folder `host`, where the test's files are not. */
static Child start_sshd(void)
{
    skip_unless(access("/usr/sbin/sshd", X_OK) == 0, "a sweep over ssh needs /usr/sbin/sshd");
    if (getuid() == 0) /* it insists on this, which its service would have made */
        mkdir("/run/sshd", 0755);
    mkdir("host", 0700);
    OK(RUN("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "host_key"));
    OK(RUN("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "user_key"));
    const int port = free_tcp_port();
    write_file("sshd_config",
               text("ListenAddress 127.0.0.1:%d\nHostKey %s\nAuthorizedKeysFile %s\nPidFile none\n"
                    "AuthenticationMethods publickey\nStrictModes no\nUsePAM no\nPermitUserRC no\n"
                    "SetEnv HOME=%s TMPDIR=%s\n"
                    "ForceCommand cd && echo Welcome && eval \"$SSH_ORIGINAL_COMMAND\"\n",
                    port, here("host_key"), here("user_key.pub"), here("host"), here("host")));
    write_file("known_hosts", text("sweep %s", content("host_key.pub")));
    const Child sshd = START("/usr/sbin/sshd", "-D", "-e", "-f", here("sshd_config"));
    EVENTUALLY(strstr(content(sshd.err_path), "Server listening"))
    write_file("ssh_config",
               text("Host up\nPort %d\nHost down\nPort %d\nHost *\nHostName 127.0.0.1\n"
                    "HostKeyAlias sweep\nUserKnownHostsFile %s\nIdentityFile %s\nBatchMode yes\n"
                    "IdentitiesOnly yes\nIdentityAgent none\nKexAlgorithms curve25519-sha256\n",
                    port, free_tcp_port(), here("known_hosts"), here("user_key")));
    return sshd;
}

TEST(an_ssh_host_gets_the_files_and_the_text_and_stands_in_for_one_that_is_down)
{
    const Child sshd = start_sshd();
    calls();
    text_stays_text("--host=1/up", "remote.csv");
    const char* remote = calls();
    assert_int_equal(count_in(remote, "ssh render"), line_count(remote));

#define GRID SUM, "--each", "a=1,2,4", "--rows", "last", "--ssh", "ssh -F ssh_config", "-o", "s.csv"
    const Result lost = SWEEP(GRID, "--host=1/down");
    assert_int_equal(lost.status, 1);
    assert_mentions(lost.err, "3 of 3 renders failed");
    assert_mentions(SWEEP(GRID, "--host=1/up", "--host-basin", "./none").err, "./none: not found");
    OK(SWEEP(GRID, "--host=1/down", "--host=1/up", "--host-basin", "~/../spy"));
    assert_string_equal(content("s.csv"), "a,seed,t,sum\n1,1,0.01,10\n2,1,0.01,20\n4,1,0.01,40\n");
    assert_int_equal(count_in(calls(), "ssh render"), 3);
#undef GRID
    assert_string_equal(OK(RUN("find", "host", "-name", "basin-sweep*")).out, "");
    stop(sshd, SIGTERM);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_grid_comes_out_in_the_order_given),
        cmocka_unit_test(every_row_is_what_basin_renders_at_that_seed),
        cmocka_unit_test(columns_do_not_clash_and_differing_outputs_are_merged),
        cmocka_unit_test(an_interrupted_sweep_goes_on_where_it_stopped),
        cmocka_unit_test(a_patch_that_is_edited_meanwhile_stops_the_sweep_and_spoils_no_result),
        cmocka_unit_test(a_failed_render_is_reported_and_tried_again),
        cmocka_unit_test(a_changed_command_or_patch_gets_no_old_results),
        cmocka_unit_test(wrong_usage_names_its_cause),
        cmocka_unit_test(odd_values_and_paths_stay_text),
        FULL_ONLY(an_ssh_host_gets_the_files_and_the_text_and_stands_in_for_one_that_is_down),
    };
    return cmocka_run_group_tests(tests, enter, leave_scratch);
}

/* What `meson install` lays down, and the three ways in which basin reaches a user. */
#include "support/install.h"
#include "support/shell.h"
#include "support/sound.h"

#include <glob.h>
#include <unistd.h>

/* The builds here are about where files go, so they are as quick as can be. */
#define QUICK " -Dsystem_bundles=false -Dtests=disabled -Doptimization=0 -Ddebug=false "

/* A shell word for the one file of that name in the tree. */
#define FOUND(name) "\"$(find \"$1\" -type f -path '*/" name "')\""

static const char* said(const char* tree, const char* script)
{
    return OK(as_user(tree, script)).out;
}

static void bash(const char* script)
{
    OK(RUN("bash", "-e", "-o", "pipefail", "-c", script, SOURCE_DIR));
}

static bool has_program(const char* name)
{
    return RUN("sh", "-c", "command -v \"$0\"", name).status == 0;
}

/* Everything comes from the tree itself, and sounds as it does in this build. */
static void assert_works(const char* tree)
{
    const char* listed = said(tree, "basin list --json | grep -F \"$1/\"");
    glob_t built;
    require(glob(BUILD_DIR "/plugins/*.so", 0, NULL, &built) == 0);
    require(glob(SOURCE_DIR "/patches/*.yaml", GLOB_APPEND, NULL, &built) == 0);
    require(glob(SOURCE_DIR "/patches/*/*.yaml", GLOB_APPEND, NULL, &built) == 0);
    for (size_t i = 0; i < built.gl_pathc; i++)
        assert_mentions(listed, strrchr(built.gl_pathv[i], '/'));
    globfree(&built);

    sound_write("noise.wav", white_noise(1, 0.3, 0.25, 48000));
    OK(BASIN("render", "chaos-filter", "-i", "noise.wav", "-o", "expected.wav"));
    said(tree, "cd \"$(mktemp -d -p ~)\"; basin render chaos-filter -i ~/noise.wav -o ~/got.wav");
    const Signal got = sound_read("got.wav").channel[0];
    assert_above(deviation(got), 0.01);
    assert_below(difference_db(got, sound_read("expected.wav").channel[0]), -40);

    /* The page and its editor. */
    said(tree, "coproc basin run tremolo --web 0 --server basin-absent-$$ -d 100 </dev/null\n"
               "trap 'kill $COPROC_PID' EXIT; read -r address <&\"${COPROC[0]}\"\n"
               "for file in '' main.js codemirror.js; do\n"
               "  curl -fsS --noproxy '*' -o /dev/null \"$address$file\" || exit\n"
               "done");
}

/* ---- This build, installed ---- */

TEST(it_works_below_a_destdir)
{
    assert_works(staged());
}

TEST(it_works_through_a_link_after_the_tree_has_moved)
{
    said(staged(), "cp -a \"$1\" 'moved tree'");
    assert_works("moved tree");
    assert_mentions(said("moved tree", "ln -s \"$(command -v basin)\" link; ./link list --json"),
                    "/moved tree/");
}

TEST(every_patch_header_and_page_is_installed)
{
    bash(text(
        "tree=$PWD/%s; cd \"$0\"\n"
        "for file in patches/*.yaml patches/*/*.yaml include/basin/{,ext/}*.h docs/*.md "
        "docs/images/* LICENSE; do\n"
        "  cmp \"$file\" \"$(find \"$tree\" -path \"*/${file#include/}\" ! -path '*.lv2/*')\" >&2\n"
        "done",
        staged()));
}

TEST(the_users_patches_come_before_the_installed_and_basin_path_before_both)
{
    const char* out =
        said(staged(),
             "export HOME=~/user; mkdir -p ~/.local/share/basin/patches ~/path; cd\n"
             "patch() { printf 'basin: 1\\nabout: %s\\noutputs: {out: 0}\\n' $1; }\n"
             "patch Mine >.local/share/basin/patches/tremolo.yaml; patch First >path/tremolo.yaml\n"
             "(basin list; BASIN_PATH=~/path basin list) | awk '$1 == \"tremolo\" {print $2}'");
    assert_string_equal(out, "Mine\nFirst\n");
}

TEST(the_patches_of_any_sub_folder_are_listed_and_play_by_that_name)
{
    const char* out =
        said(staged(), "mkdir -p mine/{drums/soft,.hidden,copy.lv2}; ln -s .. mine/drums/up\n"
                       "for folder in drums drums/soft .hidden copy.lv2; do\n"
                       "  printf 'basin: 1\\noutputs: {out: 0}\\n' >mine/$folder/kick.yaml\n"
                       "done\n"
                       "export BASIN_PATH=~/mine; basin check drums/soft/kick >&2\n"
                       "basin list | awk '$1 ~ /.kick$/ {print $1}'");
    assert_string_equal(out, "drums/kick\ndrums/soft/kick\n");
}

TEST(the_binaries_load_the_serial_blas_and_nothing_from_the_build)
{
    assert_string_equal(blas_of(said(staged(), "printf %s \"$(command -v basin)\"")),
                        blas_of(BASIN_BINARY));
    const char* links =
        said(staged(), "find \"$1\" -name '*.so*' -exec readelf -d \"$(command -v basin)\" {} + |"
                       "grep -E 'NEEDED|PATH' | sort -u");
    require(!strstr(links, BUILD_DIR) && !strstr(links, SOURCE_DIR));
}

TEST(each_header_stands_alone_in_c99_and_cpp)
{
    skip_unless(has_program("c++"), "there is no C++ compiler");
    said(staged(),
         "for header in \"$(pkg-config --variable=includedir basin)\"/basin/{,ext/}*.h; do\n"
         "  for compiler in 'cc -std=c99 -xc' 'c++ -std=c++11 -xc++'; do\n"
         "    $compiler -Wall -Wextra -pedantic -Werror -fsyntax-only $(pkg-config --cflags basin) "
         "- <<<\"#include <basin/${header##*/basin/}>\"\n"
         "  done\n"
         "done");
}

/* ---- The man page and completion ---- */

static char* commands(void)
{
    return text("%s", said(staged(), "basin --help | grep -oP '^  \\K[a-z0-9]+( [a-z0-9]+)?'"));
}

TEST(the_man_page_renders_cleanly_and_holds_each_commands_help)
{
    skip_unless(has_program("groff"), "there is no groff");
    const Result page = OK(
        as_user(staged(), "groff -man -ww -Tutf8 -P-cbou " FOUND("basin.1") " | tr -s ' \\n' ' '"));
    assert_string_equal(page.err, "");
    assert_mentions(page.out, said(staged(), "basin --version | tr -d '\\n'"));
    char* rest = commands();
    for (const char* command; *(command = strsep(&rest, "\n"));) {
        const char* help = said(staged(), text("basin %s --help | tr -s ' \\n' ' '", command));
        assert_mentions(page.out, help + strlen("usage: "));
    }
}

/* Types into an interactive bash, and gives the words that are then on the line after `basin`. */
static const char* typed(const char* keys)
{
    write_file("keys", text("basin %s\001echo \n", keys));
    return said(staged(),
                "INPUTRC=/dev/null HISTFILE= TERM=dumb LC_ALL=C setsid -w bash --rcfile " FOUND(
                    "completions/basin") " -i <keys | cut -d' ' -f2- | tr '\\n' ' '");
}

#define ALL "\033*" /* readline's key that inserts every completion */

TEST(tab_completes_commands_and_the_options_of_each)
{
    assert_string_equal(typed("ren\t"), "render ");
    assert_string_equal(typed("ana\tbif\t--sw\t"), "analyze bifurcation --sweep ");
    assert_string_equal(typed("list --sw\t"), "list --sw ");
    assert_string_equal(typed("nonsense --h\t"), "nonsense --h ");
    char* rest = commands();
    for (const char* command; *(command = strsep(&rest, "\n"));) {
        const char* options =
            said(staged(), text("basin %s --help | grep -oP '^  (-., |    )\\K--\\S+' | "
                                "LC_ALL=C sort | tr '\\n' ' '",
                                command));
        assert_string_equal(typed(text("%s --" ALL, command)), text("%s %s", command, options));
    }
}

TEST(tab_completes_targets_files_and_values)
{
    write_file("my take.wav", "");
    write_file("lorry.yaml", "");
    const char* const cases[][2] = {
        {"render lor" ALL, "render lorenz lorenz-drone lorenz-keys lorry.yaml "},
        {"check lor" ALL, "check lorenz-drone lorenz-keys lorry.yaml "},
        {"analyze spectrum lor" ALL, "analyze spectrum lorry.yaml "},
        {"info paper/rates-au\t", "info paper/rates-autapse "},
        {"render --set a=1 --stats chaos-fi\t", "render --set a=1 --stats chaos-filter "},
        {"render filter -i my\t", "render filter -i my take.wav "},
        {"render filter -i my\\ t\t", "render filter -i my take.wav "},
        {"render filter -i 'my t\t", "render filter -i my take.wav "},
        {"render filter -i in=my\t", "render filter -i in=my take.wav "},
        {"render filter --output=my\t", "render filter --output=my take.wav "},
        {"render filter --bits " ALL, "render filter --bits 16 24 32 "},
        {"render filter --seed my\t", "render filter --seed my "},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_string_equal(typed(cases[i][0]), cases[i][1]);
}

/* ---- From the source, which is then removed ---- */

/* Clones the work tree as it is now, committed or not. A tarball has no .git, so that the tests
   that `meson dist` runs do not build it all again. */
static void clone_into(const char* folder)
{
    skip_unless(access(SOURCE_DIR "/.git", F_OK) == 0 && has_program("git"),
                "the source is no git checkout, so it is not cloned and packed");
    /* Inside a git hook, these would name the real repository. */
    unsetenv("GIT_DIR");
    unsetenv("GIT_INDEX_FILE");
    unsetenv("GIT_WORK_TREE");
    bash(text("export GIT_CONFIG_GLOBAL=/dev/null; origin=$PWD/origin.git\n"
              "snapshot() { git -C \"$0\" --git-dir=\"$origin\" --work-tree=. \"$@\"; }\n"
              "git init -q --bare \"$origin\"; snapshot add -A\n"
              "snapshot -c user.name=test -c user.email=test@basin.invalid commit -qm Snapshot\n"
              "git clone -q \"file://$origin\" %s; rm -rf \"$origin\"",
              folder));
}

TEST(installed_from_a_clone_it_works_in_an_odd_prefix)
{
    clone_into("clone");
    bash("meson setup clone/build clone --prefix=\"$PWD/odd prefix\" --libdir=lib64/deep" QUICK
         ">&2\n"
         "meson install -C clone/build >&2\n"
         "cp clone/build/meson-logs/install-log.txt log; rm -rf clone");
    const char* outside = "grep -v -e '^#' -e \"^$PWD/odd prefix\" log";
    assert_string_equal(RUN("bash", "-c", outside).out, "");
    assert_works("odd prefix");

    /* Away from its tree, a binary goes by the prefix that it was built for. */
    assert_mentions(said("odd prefix", "cp \"$1/bin/basin\" copy; ./copy list --json"),
                    "/odd prefix/lib64/deep/basin/lorenz.so");

    write_file("kit.c", "#include <basin/nef.h>\n"
                        "const BasinPlugin basin_plugin = {BASIN_PLUGIN_HEADER, NEF_CALLBACKS};\n");
    said("odd prefix", "eval \"cc -shared -fPIC -Wl,-z,defs kit.c -o kit.so $(pkg-config --cflags "
                       "--libs basin)\"");
}

TEST(installed_from_the_tarball_it_works)
{
    clone_into("packed");
    bash("meson setup packed/build packed" QUICK ">&2\n"
         "meson dist -C packed/build --no-tests >&2\n"
         "mkdir unpacked; tar -xf packed/build/meson-dist/basin-*.tar.xz -C unpacked; rm -rf "
         "packed\n"
         "meson setup unpacked/build unpacked/basin-* --prefix=\"$PWD/from-tarball\"" QUICK ">&2\n"
         "meson install -C unpacked/build >&2; rm -rf unpacked");
    assert_works("from-tarball");
}

TEST(installed_from_the_deb_it_works)
{
    skip_unless(has_program("dpkg-shlibdeps"), "there is no dpkg-dev");
    clone_into("debian");
    bash("package=$(debian/scripts/deb --no-apt -o packages" QUICK "); rm -rf debian\n"
         "dpkg-deb -x \"$package\" from-deb; dpkg-deb -f \"$package\" >control");
    assert_works("from-deb");
    assert_mentions(blas_of("from-deb/usr/bin/basin"), "/openblas-serial/libopenblas.so");

    const char* depends = OK(RUN("grep", "^Depends:", "control")).out;
    assert_mentions(depends, "libopenblas0-serial");
    assert_mentions(depends, "libsndfile1");
    assert_mentions(depends, "libjs-codemirror");
    assert_mentions(OK(RUN("grep", "^Recommends:", "control")).out, "| libjack0");
    assert_mentions(OK(RUN("grep", "^Recommends:", "control")).out, "gnuplot");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_works_below_a_destdir),
        cmocka_unit_test(it_works_through_a_link_after_the_tree_has_moved),
        cmocka_unit_test(every_patch_header_and_page_is_installed),
        cmocka_unit_test(the_users_patches_come_before_the_installed_and_basin_path_before_both),
        cmocka_unit_test(the_patches_of_any_sub_folder_are_listed_and_play_by_that_name),
        cmocka_unit_test(the_binaries_load_the_serial_blas_and_nothing_from_the_build),
        cmocka_unit_test(each_header_stands_alone_in_c99_and_cpp),
        cmocka_unit_test(the_man_page_renders_cleanly_and_holds_each_commands_help),
        cmocka_unit_test(tab_completes_commands_and_the_options_of_each),
        cmocka_unit_test(tab_completes_targets_files_and_values),
        FULL_ONLY(installed_from_a_clone_it_works_in_an_odd_prefix),
        FULL_ONLY(installed_from_the_tarball_it_works),
        FULL_ONLY(installed_from_the_deb_it_works),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

/* Scripts that users wrote for a release keep working: see released/README.md. */
#include "released/lists.h"

#include <unistd.h>

static Result basin(const char* line)
{
    const char** words = split(text("basin %s", line));
    words[0] = BASIN_BINARY;
    const Result result = finish(start(words));
    if (result.status != 0)
        check_failed(__FILE__, __LINE__, "basin %s: %s", line, result.err);
    return result;
}

/* Each line ends by asking for help, which comes only after all flags have been read. The help has
   to name each, or a flag that is gone might pass as the start of a longer one. */
TEST(every_command_takes_the_flags_that_it_took)
{
    assert_int_equal(BASIN("render", "operand", "--no-such-flag", "--help").status, 2);
    for (const Record* record = records("*/flags.txt"); record; record = record->next) {
        const char* help = basin(record->head).out;
        assert_mentions(help, "usage: basin ");
        for (const char** word = split(text("%s", record->head)); *word; word++)
            if (strncmp(*word, "--", 2) == 0)
                assert_mentions(help, text(" %.*s ", (int)strcspn(*word, "="), *word));
    }
}

TEST(the_words_outside_any_command_are_understood)
{
    assert_mentions(basin("--version").out, "basin ");
    const char* const asking[] = {"help", "--help", "-h", "analyze --help"};
    for (size_t i = 0; i < COUNT(asking); i++)
        assert_mentions(basin(asking[i]).out, "analyze spectrum");
    write_file("-dash.yaml", "basin: 1\noutputs: {out: 0}\n");
    basin("check -- -dash.yaml");
}

static bool has_type(const json_t* value, const char* type)
{
    return is(type, "number")    ? json_is_number(value)
           : is(type, "integer") ? json_is_integer(value)
           : is(type, "string")  ? json_is_string(value)
           : is(type, "boolean") ? json_is_boolean(value)
                                 : is(type, "null") && json_is_null(value);
}

/* In the path, * stands for any item of an array. */
static bool has_field(const json_t* value, const char* path, const char* type)
{
    if (!value || !path[0])
        return has_type(value, type);
    const size_t length = strcspn(path, ".");
    const char* rest = path + length + (path[length] == '.');
    if (path[0] != '*')
        return has_field(json_object_get(value, text("%.*s", (int)length, path)), rest, type);
    for (size_t i = 0; i < json_array_size(value); i++)
        if (has_field(json_array_get(value, i), rest, type))
            return true;
    return false;
}

TEST(every_json_field_is_there_with_its_type)
{
    require(symlink(RELEASED, "released") == 0);
    for (const Record* record = records("*/fields.txt"); record; record = record->next) {
        const Result result = basin(record->head);
        const json_t* root = record->count ? parsed(result) : NULL;
        for (size_t i = 0; i < record->count; i++) {
            const char** field = split(text("%s", record->lines[i]));
            if (!has_field(root, field[0], field[1]))
                check_failed(__FILE__, __LINE__, "basin %s: no %s", record->head, record->lines[i]);
        }
    }
}

/* `info` builds the plugin, so it is asked once, and without neurons if the list knows how. */
static const json_t* info_of(json_t* known, const char* plugin, const char* list)
{
    if (!json_object_get(known, plugin)) {
        const bool can_be_ideal =
            strstr(read_file(list, NULL), text("\n%s settings {\"name\": \"model\"", plugin));
        const char* line =
            text("info %s --json%s", plugin, can_be_ideal ? " --set model=ideal" : "");
        json_object_set_new(known, plugin, json_deep_copy(parsed(basin(line))));
    }
    return json_object_get(known, plugin);
}

TEST(every_port_and_setting_is_there_in_order_with_its_range_and_default)
{
    json_t* known = json_object();
    Cursor cursor = {0}; /* a plugin's list ends with settings, and the next begins with inputs */
    for (const Record* record = records("{,*/}plugins.txt"); record; record = record->next) {
        char* line = text("%s", record->head);
        const char* plugin = strsep(&line, " ");
        check_item(plugin, info_of(known, plugin, record->file), line, ALL_FACTS, &cursor);
        if (is(cursor.part, "outputs") && cursor.then == 0 && cursor.now != 0)
            check_failed(__FILE__, __LINE__, "%s writes another output by default", plugin);
    }
    json_decref(known);
}

TEST(the_statistics_of_a_render_have_their_fields)
{
    const char* stats = text(" %s", basin("render autapse -d 0.01 -o out.wav --stats").err);
    const char* const fields[] = {"build_s", "run_s", "realtime_factor", "jobs", "kernel"};
    for (size_t i = 0; i < COUNT(fields); i++)
        assert_mentions(stats, text(" %s=", fields[i]));
}

/* It acts on --help before it has read all flags, so it has to run. The host ':' is this machine.
 */
TEST(the_sweep_takes_the_flags_that_it_took_and_writes_the_same_columns)
{
    const char* sweep = SOURCE_DIR "/scripts/sweep";
    basin("render autapse -d 0.1 -r 100 -o in.wav");
    write_file("mix.yaml", "basin: 1\ninputs: [a, b]\ncontrols: {gain: 1, bias: 0}\n"
                           "outputs: {out: gain * (a - b) + bias}\n");
    OK(RUN(sweep, "mix.yaml", "--basin", BASIN_BINARY, "--host-basin", BASIN_BINARY, "--ssh",
           "false", "-S", ":", "--host", ":", "-j", "1", "--jobs", "1", "-i", "a=in.wav", "--input",
           "b=in.wav", "-d", "0.1", "--duration", "0.1", "-r", "100", "--rate", "100", "--bpm",
           "90", "--out", "out", "--each", "gain=1,2", "--set", "bias=0.5", "--seeds", "1",
           "--seeds", "3..3", "--rows", "all", "--rows", "last", "--fresh", "-o", "out.csv",
           "--output", "out.csv"));
    assert_string_equal(read_file("out.csv", NULL),
                        "gain,seed,t,out\n1,3,0.09,0.5\n2,3,0.09,0.5\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_takes_the_flags_that_it_took),
        cmocka_unit_test(the_words_outside_any_command_are_understood),
        cmocka_unit_test(every_json_field_is_there_with_its_type),
        cmocka_unit_test(every_port_and_setting_is_there_in_order_with_its_range_and_default),
        cmocka_unit_test(the_statistics_of_a_render_have_their_fields),
        cmocka_unit_test(the_sweep_takes_the_flags_that_it_took_and_writes_the_same_columns),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

/* Finds the command, runs it, and prints its error. */
#include "cli/command.h"

#include "cli/console.h"
#include "config.h"
#include "util/hint.h"
#include "util/text.h"

#include <errno.h>

static const Command* const commands[] = {
    &command_render,
    &command_run,
    &command_lv2,
    &command_list,
    &command_info,
    &command_check,
    &analyze_spectrum,
    &analyze_spectrogram,
    &analyze_response,
    &analyze_trace,
    &analyze_chaos,
    &analyze_fidelity,
    &analyze_raster,
    &analyze_tuning,
    &analyze_weights,
    &analyze_pca,
    &analyze_phase,
    &analyze_bifurcation,
    NULL,
};

static const char group[] = "analyze"; /* the first word of all commands with two */

static const char* second_word(const Command* command)
{
    const char* space = strchr(command->name, ' ');
    return space ? space + 1 : NULL;
}

static void print_overview(FILE* stream, bool only_group)
{
    fputs("usage: basin COMMAND ...\n\n", stream);
    for (const Command* const* command = commands; *command; command++) {
        char form[64];
        snprintf(form, sizeof form, "%s %s", (*command)->name,
                 (*command)->operand ? (*command)->operand : "");
        if (!only_group || second_word(*command))
            fprintf(stream, "  %-28s %s\n", form, (*command)->about);
    }
    fputs("\nA TARGET is a patch file, a shipped patch or a plugin: see 'basin list'.\n"
          "'basin COMMAND --help' lists the options of a command.\n",
          stream);
}

static const Command* find(const char* word, bool in_group, Error* error)
{
    Hint hint = hint_for(word);
    for (const Command* const* command = commands; *command; command++) {
        const char* second = second_word(*command);
        if (text_equal(second ? second : (*command)->name, word)) {
            if (in_group == (second != NULL))
                return *command;
            (void)FAIL(error, "unknown command; did you mean 'basin %s'?", (*command)->name);
            return NULL;
        }
        if (in_group == (second != NULL))
            hint_offer(&hint, second ? second : (*command)->name);
    }
    if (!in_group)
        hint_offer(&hint, group);
    (void)FAIL(error, "unknown %s '%s'%s", in_group ? "analysis" : "command", word,
               hint_text(&hint));
    return NULL;
}

static Status run(const Command* command, Arena* arena, char** words, int count, Error* error)
{
    Options options;
    if (!options_parse(arena, command->options, words, count, &options, error))
        return STATUS_USAGE;
    if (options.help) {
        printf("usage: basin %s %s%s[OPTION]...\n%s\n\n", command->name,
               command->operand ? command->operand : "", command->operand ? " " : "",
               command->about);
        options_print_help(stdout, command->options);
        return STATUS_OK;
    }
    if (command->operand && !options.operand)
        return MISUSE(error, "%s needs a %s; see 'basin %s --help'", command->name,
                      command->operand, command->name);
    if (!command->operand && options.operand)
        return MISUSE(error, "unexpected argument '%s'", options.operand);
    return command->run(&options, error);
}

static Status dispatch(char** words, int count, Error* error)
{
    const bool in_group = count && text_equal(words[0], group);
    words += in_group;
    count -= in_group;
    if (!count) {
        print_overview(stderr, in_group);
        return STATUS_USAGE;
    }
    if (text_equal(words[0], "--help") || text_equal(words[0], "-h") ||
        text_equal(words[0], "help")) {
        print_overview(stdout, in_group);
        return STATUS_OK;
    }
    if (text_equal(words[0], "--version")) {
        puts("basin " BASIN_VERSION);
        return STATUS_OK;
    }
    const Command* command = find(words[0], in_group, error);
    if (!command)
        return STATUS_USAGE;
    Arena arena = {0};
    const Status status = run(command, &arena, words + 1, count - 1, error);
    arena_free(&arena);
    return status;
}

int main(int argc, char** argv)
{
    Error error = {""};
    Status status = dispatch(argv + 1, argc - 1, &error);
    if (status == STATUS_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = status_of(FAIL(&error, "cannot write the result: %s", strerror(errno)));
    if (status != STATUS_OK && error.message[0])
        console_say("%s", error.message);
    return (int)status;
}

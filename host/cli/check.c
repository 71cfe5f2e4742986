#include "cli/command.h"

#include "cli/target.h"

static Status run(const Options* options, Error* error)
{
    Target target = {0};
    const bool ok = target_open(&target, options, TARGET_INPUT_IF_USEFUL, error);
    if (ok)
        printf("%s: ok\n", options->operand);
    target_close(&target);
    return status_of(ok);
}

const Command command_check = {
    "check", "PATCH", "Build it without running it, and report any mistake.", "set seed rate", run};

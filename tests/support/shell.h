/* Runs programs, in a folder of the test's own. */
#ifndef BASIN_TESTS_SHELL_H
#define BASIN_TESTS_SHELL_H

#include "check.h"

#include <jansson.h>
#include <sys/types.h>

/* A group's set-up and tear-down. Leaving also ends the children that are still running. */
int enter_scratch(void** state);
int leave_scratch(void** state);

typedef struct Child {
    pid_t pid;
    int input; /* the pipe to it, or -1 */
    const char *out_path, *err_path;
} Child;

typedef struct Result {
    int status; /* the exit status, or 128 + a signal */
    const char *out, *err;
} Result;

/* The arguments end with NULL. Standard input is empty. */
Child start(const char* const* arguments);
Result finish(Child child);

/* With a pipe for its standard input. */
Child start_piped(const char* const* arguments);
void type(Child child, const char* lines);
void end_input(Child child);
Result stop(Child child, int signal_number);

#define START(...) start((const char* const[]){__VA_ARGS__, NULL})
#define START_PIPED(...) start_piped((const char* const[]){__VA_ARGS__, NULL})
#define RUN(...) finish(START(__VA_ARGS__))
#define BASIN(...) RUN(BASIN_BINARY, __VA_ARGS__)

Result succeeded(Result result, const char* file, int line);
#define OK(result) succeeded(result, __FILE__, __LINE__)

/* Runs basin with --json, and gives what it printed. */
const json_t* parsed(Result result);
#define BASIN_JSON(...) parsed(OK(BASIN(__VA_ARGS__, "--json")))

/* By a path such as "points.3.db". Each fails the test if there is no such thing. */
const json_t* item(const json_t* root, const char* path);
double number(const json_t* root, const char* path);

const char* read_file(const char* path, size_t* size);
void write_file(const char* path, const char* content);
bool same_bytes(const char* a, const char* b);
unsigned count_in(const char* whole, const char* part);
unsigned line_count(const char* whole);

/* Whether a file that was being written has been left in the folder. */
bool has_litter(void);

void pause_s(double seconds);

/* Waits up to a minute. */
#define EVENTUALLY(condition)                                                                      \
    for (int tries = 0; !(condition); tries++) {                                                   \
        if (tries == 3000)                                                                         \
            check_failed(__FILE__, __LINE__, "never: %s", #condition);                             \
        pause_s(0.02);                                                                             \
    }

#endif

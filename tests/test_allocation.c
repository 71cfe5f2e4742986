/* Memory may run out at any point of describing and building: that is an error, and nothing leaks.
 *
 * This program defines the allocator itself, so libyaml, the C library and the plugins call it.
 * At each allocation it forks twice: in one child that allocation fails, and in the other all from
 * there on. So the work before it is done only once. */
#include "support/variants.h"

#include "util/catalog.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

typedef enum Role { BYSTANDER, PARENT, FAILS_ONCE, FAILS_FOR_GOOD } Role;
enum { REFUSED, MADE_DO, FAULTY, FILES = 32 }; /* the first three are a child's exit status */

static Role role;
static long calls, held; /* allocations asked for, and not yet freed */
static long refusals, faults;

/* True in the child. The parent waits, and winds back the files that the two share. */
static bool branch(Role child_role)
{
    off_t places[FILES];
    for (int file = 3; file < FILES; file++)
        places[file] = lseek(file, 0, SEEK_CUR);
    role = BYSTANDER;
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGSEGV, SIG_DFL); /* cmocka would catch it */
        role = child_role;
        return true;
    }
    int status = -1;
    waitpid(child, &status, 0);
    if (WIFSIGNALED(status))
        print_error("without allocation %ld: signal %d\n", calls, WTERMSIG(status));
    refusals += status == W_EXITCODE(REFUSED, 0);
    faults += status != W_EXITCODE(REFUSED, 0) && status != W_EXITCODE(MADE_DO, 0);
    for (int file = 3; file < FILES; file++)
        if (places[file] >= 0)
            lseek(file, places[file], SEEK_SET);
    role = PARENT;
    return false;
}

static bool refuses(void)
{
    calls += role == PARENT;
    const bool refused = role == FAILS_FOR_GOOD ||
                         (role == PARENT && (branch(FAILS_ONCE) || branch(FAILS_FOR_GOOD)));
    if (refused)
        errno = ENOMEM;
    return refused;
}

static void* counted(void* memory)
{
    held += memory != NULL;
    return memory;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*,readability-inconsistent-*) */
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* old, size_t size);
void* __libc_memalign(size_t align, size_t size);
void __libc_free(void* old);

void* malloc(size_t size)
{
    return refuses() ? NULL : counted(__libc_malloc(size));
}

void* calloc(size_t count, size_t size)
{
    return refuses() ? NULL : counted(__libc_calloc(count, size));
}

void* realloc(void* old, size_t size)
{
    if (!old)
        return malloc(size);
    return refuses() ? NULL : __libc_realloc(old, size ? size : 1);
}

void* aligned_alloc(size_t align, size_t size)
{
    return refuses() ? NULL : counted(__libc_memalign(align, size));
}

int posix_memalign(void** to, size_t align, size_t size)
{
    void* memory = aligned_alloc(align, size);
    if (memory)
        *to = memory;
    return memory ? 0 : ENOMEM;
}

void free(void* old)
{
    held -= old != NULL;
    __libc_free(old);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*,readability-inconsistent-*) */

enum { FRAMES = 200 };

typedef struct Outcome {
    bool built;
    Error error;
    uint32_t samples[MAX_CHANNELS][FRAMES]; /* as bits */
} Outcome;

static Patch* describe(const Job* job, Error* error)
{
    char path[PATH_MAX], set[512];
    Patch* patch =
        strchr(job->target, ':') ? patch_parse("test.yaml", job->target, strlen(job->target), error)
        : catalog_find(CATALOG_PATCHES, job->target, path) ? patch_read(path, error)
                                                           : patch_bare(job->target, "node", error);
    snprintf(set, sizeof set, "%s", job->set ? job->set : "");
    for (char* rest = job->set ? set : NULL; patch && rest;)
        if (!patch_set(patch, strsep(&rest, "|"), error)) {
            patch_free(patch);
            return NULL;
        }
    return patch;
}

/* With `live`, it goes on as an edit does: a revised patch, twins, and a plan to take over. */
static void attempt(const Job* job, Outcome* outcome)
{
    static float samples[MAX_CHANNELS][FRAMES];
    float* outputs[MAX_CHANNELS];
    for (int i = 0; i < MAX_CHANNELS; i++)
        outputs[i] = memset(samples[i], 0, sizeof samples[i]);
    Error* error = &outcome->error;
    *error = (Error){""};
    Patch* patch = describe(job, error);
    EngineOptions options = {.rate_hz = 8000,
                             .channels = patch && patch->input_count == 1 ? 2 : 1,
                             .outputs = job->out,
                             .live = job->live};
    Engine* engine = patch ? engine_new(patch, &options, error) : NULL;
    Patch* revised = engine && job->live ? patch_revise(patch, false, error) : NULL;
    options.former = engine;
    Engine* next = revised ? engine_new(revised, &options, error) : NULL;
    outcome->built = job->live ? next : engine;
    if (outcome->built)
        engine_run(engine, NULL, outputs, FRAMES);
    if (next) {
        engine_begin_crossfade(next);
        while (engine_is_crossfading(next))
            run_fading(next, NULL, outputs, 1);
    }
    memcpy(outcome->samples, samples, sizeof samples);
    engine_free(engine);
    engine_free(next);
    patch_free(patch);
    patch_free(revised);
}

/* Where a library makes do without the memory, the sound must be the same. */
static const char* fault_in(const Outcome* outcome, const Outcome* whole, long leaked)
{
    if (leaked)
        return "it leaks";
    if (outcome->built)
        return memcmp(outcome->samples, whole->samples, sizeof whole->samples) ? "it sounds wrong"
                                                                               : NULL;
    return strstr(outcome->error.message, "memory") ? NULL : "the cause is not named";
}

static long faults_of(Job job)
{
    static Outcome whole, outcome;
    attempt(&job, &whole); /* libraries load, and set up what they keep for good */
    require(whole.built);
    require(fflush(NULL) == 0);
    calls = refusals = faults = 0;
    const long before = held;
    role = PARENT;
    attempt(&job, &outcome);
    const bool child = role != PARENT;
    role = BYSTANDER;
    const char* fault = fault_in(&outcome, &whole, held - before);
    const char* name = strchr(job.target, ':') ? "an edit" : job.target;
    if (fault)
        print_error("%s, without allocation %ld: %s: %s\n", name, calls, fault,
                    outcome.error.message);
    if (child)
        _exit(fault ? FAULTY : outcome.built ? MADE_DO : REFUSED);
    print_message("# %s: %ld allocations\n", name, calls);
    require(outcome.built && !fault && calls > 100);
    assert_above((double)(refusals + faults), 1.8 * (double)calls);
    return faults;
}

TEST(building_any_plugin_may_run_out_of_memory)
{
    long total = 0;
    for (size_t i = 0; i < COUNT(variants); i++)
        total += faults_of(variants[i]);
    assert_int_equal(total, 0);
}

TEST(so_may_a_network_that_checks_itself_and_tries_again)
{
    assert_int_equal(faults_of((Job){"dynamics", "equations=x' = 1 - x^3|radius=0.5|neurons=16"}),
                     0);
}

TEST(reading_and_building_a_shipped_patch_may_run_out_of_memory)
{
    assert_int_equal(faults_of((Job){"chaos-filter", "wander.neurons=16"}), 0);
}

TEST(an_edit_while_playing_may_run_out_of_memory)
{
    const char* patch = "basin: 1\ninputs: [in]\ncontrols: {gain: {value: 1, cc: 7}}\nnodes:\n"
                        "  a: &shared {plugin: integrator, neurons: 16, in: in + b.out + gain}\n"
                        "  b: {plugin: probe, list: [1, 2], text: [x / 2], in: a.out + beat}\n"
                        "  c: *shared\n  d: {plugin: counter}\n"
                        "outputs: {out: a.out + c.out + d.out + midi.gate}\ncv: [out]\n";
    assert_int_equal(faults_of((Job){patch, "gain=2|b.latency=3", .live = true}), 0);
}

TEST(so_may_one_with_voices_sends_and_patches)
{
    const char* patch =
        "basin: 1\ncontrols: {c: {value: 1, steps: 3}}\npresets: {p: {c: 2}}\nlet: {twice: 2 * "
        "c}\nnodes:\n"
        "  a: {patch: tremolo, voices: 2, in: twice + midi.gate, depth: h.out, lfo.neurons: 16}\n"
        "  h: {plugin: hold, in: twice, gate: twice}\nsends: {a: {note: 60, gate: beat}}\noutputs: "
        "{out: a.out}\n";
    assert_int_equal(faults_of((Job){patch, .live = true}), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(building_any_plugin_may_run_out_of_memory),
        FULL_ONLY(so_may_a_network_that_checks_itself_and_tries_again),
        cmocka_unit_test(reading_and_building_a_shipped_patch_may_run_out_of_memory),
        cmocka_unit_test(an_edit_while_playing_may_run_out_of_memory),
        cmocka_unit_test(so_may_one_with_voices_sends_and_patches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

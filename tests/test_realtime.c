/* Running a block neither allocates, nor locks, nor makes a system call.
 *
 * This program defines the allocator and the locks itself, so every library that it loads calls
 * them. Each engine runs in a child, where the kernel ends it at the first system call. */
#include "support/variants.h"

#include "util/catalog.h"

#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

typedef enum Verdict { CLEAN, ALLOCATES, LOCKS, CALLS_THE_SYSTEM, UNWATCHED } Verdict;

static volatile bool watching;

static void forbid(Verdict verdict)
{
    if (watching)
        _exit((int)verdict);
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*,readability-inconsistent-*,bugprone-macro-*)
 */
#define ALLOCATOR(Type, name, parameters, arguments)                                               \
    Type __libc_##name parameters;                                                                 \
    Type name parameters                                                                           \
    {                                                                                              \
        forbid(ALLOCATES);                                                                         \
        return __libc_##name arguments;                                                            \
    }
#define NEXT(verdict, Type, name, parameters, arguments)                                           \
    Type name parameters                                                                           \
    {                                                                                              \
        forbid(verdict);                                                                           \
        Type(*next) parameters = NULL;                                                             \
        *(void**)&next = dlsym(RTLD_NEXT, #name);                                                  \
        return next arguments;                                                                     \
    }
/* clang-format off */
ALLOCATOR(void*, malloc, (size_t size), (size))
ALLOCATOR(void*, calloc, (size_t count, size_t size), (count, size))
ALLOCATOR(void*, realloc, (void* old, size_t size), (old, size))
NEXT(ALLOCATES, int, posix_memalign, (void** to, size_t align, size_t size), (to, align, size))
NEXT(ALLOCATES, void*, aligned_alloc, (size_t align, size_t size), (align, size))
NEXT(LOCKS, int, pthread_mutex_lock, (pthread_mutex_t* lock), (lock))
NEXT(LOCKS, int, pthread_rwlock_rdlock, (pthread_rwlock_t* lock), (lock))
NEXT(LOCKS, int, pthread_rwlock_wrlock, (pthread_rwlock_t* lock), (lock))
NEXT(LOCKS, int, pthread_spin_lock, (pthread_spinlock_t* lock), (lock))
NEXT(LOCKS, int, sem_wait, (sem_t* lock), (lock))
void __libc_free(void* old);
/* clang-format on */

void free(void* old)
{
    forbid(ALLOCATES);
    __libc_free(old);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*,readability-inconsistent-*,bugprone-macro-*) */

static bool allow_only_exit(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
    };
    return setrlimit(RLIMIT_CORE, &(struct rlimit){0}) == 0 &&
           prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){COUNT(rules), rules}) ==
               0;
}

static void drop_event(void* data, const Event* event)
{
    (void)data, (void)event;
}

static Verdict verdict_on(Job job)
{
    enum { FRAMES = 300 };
    job.live = true;
    Built built = build(job);
    job.former = built.engine;
    Built next = build(job);
    const Sound input = white_noise(1, 0.5, FRAMES, 1), output = sound_new(MAX_CHANNELS, FRAMES, 1);
    input.channel[0].samples[9] = NAN; /* the path that warns is watched too */
    const float* inputs[MAX_CHANNELS];
    float* outputs[MAX_CHANNELS];
    for (int i = 0; i < MAX_CHANNELS; i++) {
        inputs[i] = input.channel[0].samples;
        outputs[i] = output.channel[i].samples;
    }
    const Block block = {.frames = FRAMES, .audio = {inputs, outputs}, .events_out = {drop_event}};
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGSYS, SIG_DFL); /* cmocka would catch it */
        if (!allow_only_exit())
            _exit(UNWATCHED);
        watching = true;
        for (int i = 0; i < 50; i++)
            engine_run(built.engine, inputs, outputs, FRAMES - (size_t)i);
        engine_process(built.engine, &block);
        engine_begin_crossfade(next.engine);
        for (uint8_t cc = 0; cc < 128; cc++)
            apply(next.engine, event_midi(0, (uint8_t[]){cc % 16 ? 0xb0 : 0x90, cc, 50}, 3));
        apply(next.engine, event_transport(0, (TransportPosition){90, 1, 0, true}));
        while (engine_is_crossfading(next.engine))
            run_fading(next.engine, inputs, outputs, 1);
        engine_process(next.engine, &block);
        engine_release_notes(next.engine, 0, block.events_out);
        if (!strstr(job.target, "lv2:")) /* which is activated anew */
            engine_reset(next.engine);
        _exit(CLEAN);
    }
    int status = 0;
    require(waitpid(child, &status, 0) == child);
    unbuild(&built);
    unbuild(&next);
    require(WIFEXITED(status) || WTERMSIG(status) == SIGSYS);
    return WIFEXITED(status) ? (Verdict)WEXITSTATUS(status) : CALLS_THE_SYSTEM;
}

TEST(the_watch_catches_a_plugin_that_misbehaves)
{
    assert_int_equal(verdict_on((Job){"unruly", .set = "vice=0"}), CLEAN);
    assert_int_equal(verdict_on((Job){"unruly", .set = "vice=1"}), ALLOCATES);
    assert_int_equal(verdict_on((Job){"unruly", .set = "vice=2"}), LOCKS);
    assert_int_equal(verdict_on((Job){"unruly", .set = "vice=3"}), CALLS_THE_SYSTEM);
}

TEST(every_plugin_runs_clean)
{
    for (size_t i = 0; i < COUNT(variants); i++)
        assert_int_equal(verdict_on(variants[i]), CLEAN);
}

TEST(every_shipped_patch_runs_clean)
{
    Arena arena = {0};
    CatalogEntry* entry = NULL;
    require(catalog_list(CATALOG_PATCHES, &arena, &entry) && entry);
    for (; entry; entry = entry->next)
        if (!strchr(entry->name, '/'))
            assert_int_equal(verdict_on((Job){.target = entry->name}), CLEAN);
    arena_free(&arena);
}

TEST(a_patch_with_patches_and_lv2_plugins_runs_clean)
{
    const char* patch =
        "basin: 1\nnodes:\n  a: {patch: with-lv2/chaos-piano}\n  b: {patch: chaos-poly}\n  n: "
        "{plugin: noise}\n"
        "  c: {lv2: \"http://lv2plug.in/plugins/eg-fifths\"}\n  d: {lv2: "
        "\"http://lv2plug.in/plugins/eg-metro\"}\n"
        "sends: {lamp: {osc: /lamp, value: n.out}}\noutputs: {out: a.left + b.left + d.out}";
    assert_int_equal(verdict_on((Job){.target = patch}), CLEAN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_watch_catches_a_plugin_that_misbehaves),
        cmocka_unit_test(every_plugin_runs_clean),
        cmocka_unit_test(every_shipped_patch_runs_clean),
        cmocka_unit_test(a_patch_with_patches_and_lv2_plugins_runs_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

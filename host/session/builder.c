#include "session/builder.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { NICENESS = 10 };

struct Builder {
    pthread_t thread;
    const Patch* patch;
    EngineOptions options;
    Engine* engine;
    Error error;
    atomic_bool done, abandoned;
};

static void* build(void* data)
{
    Builder* builder = data;
    /* The audio thread may have no real-time priority. On Linux this concerns one thread. */
    if (getpriority(PRIO_PROCESS, (id_t)gettid()) < NICENESS)
        (void)setpriority(PRIO_PROCESS, (id_t)gettid(), NICENESS);
    builder->engine = engine_new(builder->patch, &builder->options, &builder->error);
    builder->done = true;
    return NULL;
}

static bool is_abandoned(void* builder)
{
    return ((Builder*)builder)->abandoned;
}

Builder* builder_start(const Patch* patch, const EngineOptions* options, Error* error)
{
    Builder* builder = calloc(1, sizeof *builder);
    if (!builder) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    builder->patch = patch;
    builder->options = *options;
    builder->options.abandoned = is_abandoned;
    builder->options.abandoned_data = builder;
    const int status = pthread_create(&builder->thread, NULL, build, builder);
    if (status == 0)
        return builder;
    (void)FAIL(error, "cannot start a thread: %s", strerror(status));
    free(builder);
    return NULL;
}

void builder_abandon(Builder* builder)
{
    builder->abandoned = true;
}

bool builder_done(const Builder* builder)
{
    return builder->done;
}

Engine* builder_finish(Builder* builder, Error* error)
{
    pthread_join(builder->thread, NULL);
    Engine* engine = builder->engine;
    *error = builder->error;
    free(builder);
    return engine;
}

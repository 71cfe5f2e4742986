/* In place of the builder's thread and the file system. */
#include "fuzz.h"
#include "rig.h"

#include "engine/build/loader.h"
#include "session/builder.h"
#include "util/atomic_file.h"

#include <sys/mman.h>
#include <unistd.h>

/* ---- Paths. The linker sends basin's calls of these two here, by --wrap. ---- */

bool real_library_open(Library* library, const char* name,
                       Error* error) __asm__("__real_library_open");
bool open_listed(Library* library, const char* name, Error* error) __asm__("__wrap_library_open");
bool real_save_patch(const Patch* patch, const Engine* engine, const char* path,
                     Error* error) __asm__("__real_save_patch");
bool save_nowhere(const Patch* patch, const Engine* engine, const char* path,
                  Error* error) __asm__("__wrap_save_patch");

static const char* listed_path(const char* name)
{
    static const char* const plugins[][2] = {
        {"probe", BUILD_DIR "/tests/probe.so"},
        {"counter", BUILD_DIR "/tests/counter.so"},
        {"wells", BUILD_DIR "/tests/wells.so"},
    };
    for (size_t i = 0; i < BASIN_COUNT(plugins); i++)
        if (strcmp(name, plugins[i][0]) == 0)
            return plugins[i][1];
    return NULL;
}

bool rig_has_plugin(const char* name)
{
    return listed_path(name) != NULL;
}

bool open_listed(Library* library, const char* name, Error* error)
{
    *library = (Library){0};
    if (!rig_has_plugin(name))
        return FAIL(error, "unknown plugin '%s'", name);
    PROMISE(real_library_open(library, listed_path(name), error));
    return true;
}

bool save_nowhere(const Patch* patch, const Engine* engine, const char* path, Error* error)
{
    PROMISE(strlen(path) < PATH_MAX);
    return real_save_patch(patch, engine, "/dev/null/saved.yaml", error);
}

/* ---- util/atomic_file.h: a file in memory, which must be a patch when it is committed. ---- */

bool atomic_file_open(AtomicFile* file, const char* path, Error* error)
{
    *file = (AtomicFile){.fd = memfd_create("saved", MFD_CLOEXEC), .path = path};
    return file->fd >= 0 || FAIL_MEMORY(error);
}

bool atomic_file_commit(AtomicFile* file, Error* error)
{
    const off_t size = lseek(file->fd, 0, SEEK_END);
    char* text = size > 0 ? malloc((size_t)size) : NULL;
    PROMISE(text && pread(file->fd, text, (size_t)size, 0) == size);
    Patch* saved = patch_parse(RIG_ORIGIN, text, (size_t)size, error);
    if (!saved)
        fprintf(stderr, "%.*s\n%s\n", (int)size, text, error->message);
    PROMISE(saved);
    patch_free(saved);
    free(text);
    return true;
}

void atomic_file_close(AtomicFile* file)
{
    close(file->fd);
}

bool same_file(const char* a, const char* b)
{
    (void)a, (void)b;
    return false;
}

/* ---- session/builder.h: no thread, so that an input always takes the same course. ---- */

struct Builder {
    Engine* engine;
    Error error;
};

Builder* builder_start(const Patch* patch, const EngineOptions* options, Error* error)
{
    (void)error;
    Builder* builder = calloc(1, sizeof *builder);
    PROMISE(builder);
    builder->engine = engine_new(patch, options, &builder->error);
    return builder;
}

void builder_abandon(Builder* builder)
{
    (void)builder;
}

bool builder_done(const Builder* builder)
{
    (void)builder;
    return true;
}

Engine* builder_finish(Builder* builder, Error* error)
{
    Engine* engine = builder->engine;
    *error = builder->error;
    free(builder);
    return engine;
}

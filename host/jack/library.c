#include "jack/library.h"

#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

typedef struct Function {
    const char* name;
    size_t field;
    bool needed;
} Function;

#define NEEDED(name) {"jack_" #name, offsetof(JackLibrary, name), true},
#define OPTIONAL(name) {"jack_" #name, offsetof(JackLibrary, name), false},

static const Function functions[] = {JACK_NEEDED(NEEDED) JACK_OPTIONAL(OPTIONAL)};

bool jack_library_load(JackLibrary* library, Error* error)
{
    void* handle = dlopen("libjack.so.0", RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!handle)
        return FAIL(error,
                    "playing live needs JACK (%s). Debian has it as jackd2, or as pipewire-jack "
                    "for pw-jack",
                    dlerror());
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof functions / sizeof *functions; i++) {
        const void* found = dlsym(handle, functions[i].name);
        memcpy((char*)library + functions[i].field, (const void*)&found, sizeof found);
        ok = found || !functions[i].needed ||
             FAIL(error, "this JACK library is too old: it lacks %s", functions[i].name);
    }
    dlclose(handle);
    return ok;
}

#include "engine/build/loader.h"

#include "util/catalog.h"
#include "util/text.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

int port_find(const BasinPort* ports, uint32_t count, const char* name)
{
    for (uint32_t i = 0; i < count; i++)
        if (text_equal(ports[i].name, name))
            return (int)i;
    return -1;
}

static bool are_named(const BasinPort* ports, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (!ports || !ports[i].name || !text_is_name(ports[i].name) ||
            port_find(ports, i, ports[i].name) >= 0)
            return false;
    return true;
}

static bool check_ports(const char* plugin, const BasinPorts* ports, Error* error)
{
    if (!ports || !are_named(ports->inputs, ports->input_count) ||
        !are_named(ports->outputs, ports->output_count))
        return FAIL(error, "the plugin '%s' has a port without a valid name of its own", plugin);
    /* A default goes to the plugin as it is, and inputs are promised to be finite. */
    for (uint32_t i = 0; i < ports->input_count; i++)
        if (!isfinite((float)ports->inputs[i].fallback))
            return FAIL(error, "the plugin '%s' has no finite default for its input '%s'", plugin,
                        ports->inputs[i].name);
    return true;
}

bool library_check_ports(const BasinPlugin* plugin, const BasinPorts* ports, Error* error)
{
    return check_ports(plugin->name, ports, error);
}

static const char* missing_part(const BasinPlugin* plugin)
{
    if (!plugin->name || !plugin->name[0])
        return "a name";
    if (!plugin->create)
        return "the callback 'create'";
    if (!plugin->destroy)
        return "the callback 'destroy'";
    if (!plugin->run)
        return "the callback 'run'";
    for (uint32_t i = 0; i < plugin->setting_count; i++) {
        if (!plugin->settings || !plugin->settings[i].name)
            return "the name of a setting";
        if ((unsigned)plugin->settings[i].type > BASIN_TEXT)
            return "a known type for a setting";
        if (plugin->settings[i].type == BASIN_WORD &&
            (!plugin->settings[i].words || !plugin->settings[i].words[0]))
            return "the choices of a setting";
    }
    return NULL;
}

static bool read_descriptor(Library* library, const char* path, Error* error)
{
    const BasinPlugin* found = dlsym(library->handle, "basin_plugin");
    if (!found)
        return FAIL(error, "'%s' is not a basin plugin: it does not export 'basin_plugin'", path);
    if (found->abi_version != BASIN_ABI_VERSION)
        return FAIL(error,
                    "'%s' was built for plugin ABI version %u, and this basin has version %u", path,
                    found->abi_version, BASIN_ABI_VERSION);
    if (found->struct_size < offsetof(BasinPlugin, reset))
        return FAIL(error,
                    "the plugin '%s' gives a struct_size of %u, which is too small: begin its "
                    "descriptor with BASIN_PLUGIN_HEADER",
                    path, found->struct_size);
    const size_t size = sizeof library->plugin;
    memcpy(&library->plugin, found, found->struct_size < size ? found->struct_size : size);
    const char* missing = missing_part(&library->plugin);
    if (missing)
        return FAIL(error, "the plugin '%s' lacks %s", path, missing);
    return check_ports(path, &library->plugin.ports, error);
}

/* Whether a segment reaches beyond the end. What is no library at all is left to dlopen. */
static bool is_cut_off(int file, uint64_t size)
{
    ElfW(Ehdr) header;
    ElfW(Phdr) segment;
    if (pread(file, &header, sizeof header, 0) != sizeof header ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_phentsize != sizeof segment)
        return false;
    for (size_t i = 0; i < header.e_phnum; i++)
        if (pread(file, &segment, sizeof segment, (off_t)(header.e_phoff + i * sizeof segment)) !=
                sizeof segment ||
            (segment.p_type == PT_LOAD &&
             (segment.p_filesz > size || segment.p_offset > size - segment.p_filesz)))
            return true;
    return false;
}

/* dlopen dies of SIGBUS on half a library, and waits for ever on a pipe. */
static const char* unfit_to_load(const char* path)
{
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return NULL;
    struct stat status;
    const char* cause = fstat(file, &status) != 0 || !S_ISREG(status.st_mode)
                            ? "it is not a regular file"
                        : is_cut_off(file, (uint64_t)status.st_size)
                            ? "the file is cut off, as by a copy or a build that did not finish"
                            : NULL;
    close(file);
    return cause;
}

bool library_open(Library* library, const char* name, Error* error)
{
    *library = (Library){0};
    char path[PATH_MAX];
    if (text_ends_with(name, ".so")) {
        /* Without a slash, dlopen would search the system's libraries. */
        snprintf(path, sizeof path, "%s%s", strchr(name, '/') ? "" : "./", name);
    } else if (!catalog_find(CATALOG_PLUGINS, name, path)) {
        Hint hint = hint_for(name);
        catalog_offer(CATALOG_PLUGINS, &hint);
        return FAIL(error, "unknown plugin '%s'%s", name, hint_text(&hint));
    }
    const char* unfit = unfit_to_load(path);
    if (unfit)
        return FAIL(error, "'%s' cannot be loaded as a plugin: %s", path, unfit);
    /* NOW, so that the audio thread never meets the dynamic linker. NODELETE, since the numerical
       libraries behind a plugin are slow to load and do not all survive unloading. */
    library->handle = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!library->handle)
        return FAIL(error, "'%s' cannot be loaded as a plugin: %s", name, dlerror());
    if (read_descriptor(library, path, error))
        return true;
    library_close(library);
    return false;
}

void library_close(Library* library)
{
    if (library->handle)
        dlclose(library->handle);
    *library = (Library){0};
}

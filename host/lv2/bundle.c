#include "lv2/bundle.h"

#include "lv2/folder.h"
#include "lv2/turtle.h"
#include "lv2/version.h"
#include "util/catalog.h"
#include "util/text.h"

#include <dlfcn.h>
#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

#define MANIFEST_FILE "manifest.ttl"

static const char* const fixed_files[] = {MANIFEST_FILE, TURTLE_PLUGIN_FILE, TURTLE_BINARY_FILE,
                                          RECIPE_FILE};

typedef struct Copy {
    const char *source, *name;
    struct Copy* next;
} Copy;

/* A node's plugin, or the patch that it includes. */
typedef struct NodeFile {
    const char *node, *name;
    struct NodeFile* next;
} NodeFile;

typedef struct Bundle {
    const BundleSpec* spec;
    Arena* arena;
    Folder folder;
    PortMap port_map;
    Turtle turtle;
    uint64_t digest; /* of all that makes the sound */
    Copy* copies;
    const char* patch_file;
    NodeFile *node_files, **next_node_file;
    Error* error; /* while the nodes are visited */
} Bundle;

typedef struct Contents {
    char* start;
    size_t size;
} Contents;

static bool read_bytes(Arena* arena, const char* path, Contents* bytes, Error* error)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return FAIL(error, "'%s' is not a regular file, so it cannot be copied into a bundle",
                    path);
    FILE* file = fopen(path, "rbe");
    *bytes = (Contents){0};
    if (file && fstat(fileno(file), &status) == 0)
        bytes->start = ARENA_NEW(arena, char, (size_t)status.st_size + 1);
    if (bytes->start)
        bytes->size = fread(bytes->start, 1, (size_t)status.st_size, file);
    const bool ok = (bytes->start && !ferror(file)) ||
                    FAIL(error, "cannot read '%s': %s", path, strerror(errno));
    if (file)
        fclose(file);
    return ok;
}

/* FNV-1a. */
static void digest(Bundle* bundle, const void* bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        bundle->digest = (bundle->digest ^ ((const uint8_t*)bytes)[i]) * 0x100000001b3;
}

static bool has_presets(const Bundle* bundle)
{
    return bundle->spec->patch->presets->count > 0;
}

static bool write_bytes(Bundle* bundle, const char* name, Contents bytes, Error* error)
{
    digest(bundle, bytes.start, bytes.size);
    FILE* file = folder_create(&bundle->folder, name, error);
    if (file)
        fwrite(bytes.start, 1, bytes.size, file);
    return file && folder_finish(&bundle->folder, file, error);
}

static bool copy_adapter(Bundle* bundle, Error* error)
{
    static const char blank[ADAPTER_URI_BYTES] = ADAPTER_BLANK_URI;
    char path[PATH_MAX];
    Contents bytes;
    if (!catalog_find(CATALOG_ADAPTERS, "lv2/adapter", path))
        return FAIL(error, "cannot find the LV2 adapter, lv2/adapter.so among basin's plugins");
    if (!read_bytes(bundle->arena, path, &bytes, error))
        return false;
    char* slot = memmem(bytes.start, bytes.size, blank, sizeof blank);
    if (!slot)
        return FAIL(error, "'%s' is not the LV2 adapter of basin " BASIN_VERSION, path);
    memset(slot, 0, sizeof blank);
    snprintf(slot, sizeof blank, "%s", bundle->spec->uri);
    return write_bytes(bundle, TURTLE_BINARY_FILE, bytes, error);
}

static bool is_taken(const Bundle* bundle, const char* name)
{
    for (uint32_t i = 0; i < BASIN_COUNT(fixed_files); i++)
        if (text_equal(fixed_files[i], name))
            return true;
    for (const Copy* copy = bundle->copies; copy; copy = copy->next)
        if (text_equal(copy->name, name))
            return true;
    return text_equal(name, TURTLE_PRESETS_FILE) || folder_inherits(&bundle->folder, name);
}

/* The source's own name as far as it is plain ASCII, with a number in front if that is taken. */
static const char* free_name(const Bundle* bundle, const char* source)
{
    const char* slash = strrchr(source, '/');
    char* plain = arena_format(bundle->arena, "%s", slash ? slash + 1 : source);
    for (char* at = plain; at && *at; at++)
        if ((uint8_t)*at < ' ' || (uint8_t)*at > '~')
            *at = '_';
    const char* name = plain;
    for (unsigned number = 2; name && is_taken(bundle, name); number++)
        name = arena_format(bundle->arena, "%u-%s", number, plain);
    return name;
}

/* Copies each file once, and gives its name in the bundle. */
static const char* copy_file(Bundle* bundle, const char* source, Error* error)
{
    Copy** link = &bundle->copies;
    for (; *link; link = &(*link)->next)
        if (text_equal((*link)->source, source))
            return (*link)->name;
    const char* name = free_name(bundle, source);
    Copy* copy = ARENA_NEW(bundle->arena, Copy, 1);
    if (!name || !copy) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    *copy = (Copy){source, name, NULL};
    *link = copy;
    Contents bytes;
    return read_bytes(bundle->arena, source, &bytes, error) &&
                   write_bytes(bundle, name, bytes, error)
               ? name
               : NULL;
}

/* The dynamic linker knows which file a node really came from. */
static const char* find_library(const EngineNode* node, Error* error)
{
    void* code = NULL;
    memcpy((void*)&code, (const void*)&node->plugin->create, sizeof code);
    Dl_info library;
    if (dladdr(code, &library))
        return library.dli_fname;
    (void)FAIL(error, "cannot find the file of the plugin '%s'", node->plugin->name);
    return NULL;
}

static bool copy_node(void* data, Patch* owner, PatchNode* node, const char* name)
{
    (void)owner;
    Bundle* bundle = data;
    Error* error = bundle->error;
    if (node->kind == NODE_LV2 && text_equal(node->plugin->text, bundle->spec->uri))
        return FAIL_AT(error, node->plugin->place,
                       "the bundle would include itself; give it another --uri");
    const char* source = node->included
                             ? node->included->origin
                             : find_library(engine_find_node(bundle->spec->engine, name), error);
    NodeFile* file = ARENA_NEW(bundle->arena, NodeFile, 1);
    const char* kept = arena_format(bundle->arena, "%s", name);
    if (!source || !((file && kept) || FAIL_MEMORY(error)))
        return false;
    *file = (NodeFile){.node = kept, .name = copy_file(bundle, source, error)};
    *bundle->next_node_file = file;
    bundle->next_node_file = &file->next;
    return file->name != NULL;
}

static bool copy_sources(Bundle* bundle, Error* error)
{
    Patch* patch = bundle->spec->patch;
    bundle->error = error;
    bundle->next_node_file = &bundle->node_files;
    if (!patch_visit_nodes(patch, copy_node, bundle))
        return false;
    bundle->patch_file = patch->bare ? NULL : copy_file(bundle, patch->origin, error);
    return patch->bare || bundle->patch_file;
}

static void put(FILE* file, const char* before, const char* text)
{
    if (!text)
        return;
    fputs(before, file);
    turtle_quote(file, text);
}

static bool write_recipe(const Bundle* bundle, Error* error)
{
    const BundleSpec* spec = bundle->spec;
    const Patch* patch = spec->patch;
    FILE* file = folder_create(&bundle->folder, RECIPE_FILE, error);
    if (!file)
        return false;
    put(file, "# What " TURTLE_BINARY_FILE " builds.\nbasin-lv2: ", BASIN_VERSION);
    const Version version = bundle->turtle.version;
    put(file, "\nuri: ", spec->uri);
    fprintf(file, "\nminor: %" PRIu64 "\nmicro: %" PRIu64 "\ndigest: %" PRIu64, version.minor,
            version.micro, version.digest);
    put(file, "\nstereo: ", spec->options->stereo ? "yes" : NULL);
    put(file, "\nno-cv: ", spec->cv ? NULL : "yes");
    put(file, "\npatch: ", bundle->patch_file);
    put(file, "\ninput: ", patch->bare && patch->input_count ? patch->inputs[0] : NULL);
    put(file, "\npreset: ", spec->preset);
    put(file, "\nout: ", spec->options->outputs);
    fprintf(file, "\nseed: %" PRIu64 "\nchannels: %u\nset: [", spec->options->seed,
            spec->options->channels);
    for (uint32_t i = 0; i < spec->set_count; i++)
        put(file, i ? ", " : "", spec->sets[i]);
    fputs("]\nplugins: {", file);
    for (const NodeFile* node = bundle->node_files; node; node = node->next) {
        put(file, node == bundle->node_files ? "" : ",\n  ", node->node);
        put(file, ": ", node->name);
    }
    put(file, "}\nports: ", bundle->port_map.signature);
    for (uint32_t i = 0; i < BASIN_COUNT(fixed_files); i++)
        put(file, i ? ", " : "\nfiles: [", fixed_files[i]);
    put(file, ", ", has_presets(bundle) ? TURTLE_PRESETS_FILE : NULL);
    for (const Copy* copy = bundle->copies; copy; copy = copy->next)
        put(file, ", ", copy->name);
    fputs("]\n", file);
    return folder_finish(&bundle->folder, file, error);
}

static bool write_turtle(const Bundle* bundle, const char* name,
                         void (*write)(FILE*, const Turtle*), Error* error)
{
    FILE* file = folder_create(&bundle->folder, name, error);
    if (file)
        write(file, &bundle->turtle);
    return file && folder_finish(&bundle->folder, file, error);
}

/* That of another URI is another plugin. */
static const Recipe* find_earlier(const Bundle* bundle)
{
    const Recipe* earlier = &bundle->folder.earlier;
    return bundle->folder.replaces && (!earlier->uri || text_equal(earlier->uri, bundle->spec->uri))
               ? earlier
               : NULL;
}

static bool describe(Bundle* bundle, Error* error)
{
    const BundleSpec* spec = bundle->spec;
    const Patch* patch = spec->patch;
    for (uint32_t i = 0; i < spec->set_count; i++)
        digest(bundle, spec->sets[i], strlen(spec->sets[i]) + 1);
    digest(bundle, spec->preset, spec->preset ? strlen(spec->preset) : 0);
    digest(bundle, &spec->options->seed, sizeof spec->options->seed);
    bundle->turtle = (Turtle){
        .uri = spec->uri,
        .name = spec->name,
        .about = patch->bare ? engine_node(spec->engine, 0)->plugin->about : patch->about,
        .patch = patch,
        .info = engine_info(spec->engine),
        .port_map = &bundle->port_map,
        .version = version_after(find_earlier(bundle), &bundle->port_map, bundle->digest),
        .deprecated = spec->deprecated,
    };
    return turtle_prepare(&bundle->turtle, bundle->arena, error);
}

static bool check_sets(const BundleSpec* spec, Error* error)
{
    for (uint32_t i = 0; i < spec->set_count; i++)
        for (const char* at = spec->sets[i]; *at; at += text_character_length(at))
            if (!text_character_length(at))
                return FAIL(error, "--set %s: a bundle can hold only text in UTF-8", spec->sets[i]);
    return true;
}

const char* bundle_write(const BundleSpec* spec, Arena* arena, Error* error)
{
    Bundle bundle = {.spec = spec, .arena = arena};
    const bool ok =
        check_sets(spec, error) &&
        port_map_make(&bundle.port_map, arena, engine_info(spec->engine), spec->cv, error) &&
        folder_open(&bundle.folder, arena, spec->parent, spec->name, error) &&
        copy_adapter(&bundle, error) && copy_sources(&bundle, error) && describe(&bundle, error) &&
        write_recipe(&bundle, error) &&
        (!has_presets(&bundle) ||
         write_turtle(&bundle, TURTLE_PRESETS_FILE, turtle_write_presets, error)) &&
        write_turtle(&bundle, TURTLE_PLUGIN_FILE, turtle_write_plugin, error) &&
        write_turtle(&bundle, MANIFEST_FILE, turtle_write_manifest, error) &&
        folder_commit(&bundle.folder, error);
    if (ok &&
        !(find_earlier(&bundle) && version_breaks(find_earlier(&bundle), &bundle.port_map, error)))
        error->message[0] = '\0';
    const char* path = bundle.folder.path;
    folder_close(&bundle.folder);
    return ok ? path : NULL;
}

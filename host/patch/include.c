/* Finds and reads the patches that a patch has as nodes. Each node gets a description of its own.
 */
#include "patch/patch.h"

#include "util/atomic_file.h"
#include "util/catalog.h"
#include "util/text.h"

#include <sys/stat.h>

/* Room for the names of all nodes on the way to one, with their dots. */
typedef char FullName[(PATCH_MAX_DEPTH + 1) * (PATCH_MAX_NAME + 1)];

typedef struct Inclusion {
    PatchLocator locator;
    size_t bytes;
    uint32_t nodes, depth;
    const char* origins[PATCH_MAX_DEPTH + 1]; /* of the patches on the way */
    FullName name;
} Inclusion;

static bool is_file(const char* path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Beside the patch, and then in the catalog. A patch may have the name of one there that it wraps.
   If there is none, `path` is where it would be best put. */
void patch_find_included(const Patch* patch, PatchNode* node, char path[PATH_MAX])
{
    const char *name = node->plugin->text, *slash = strrchr(patch->origin, '/');
    const int folder = slash && name[0] != '/' ? (int)(slash + 1 - patch->origin) : 0;
    node->by_path = true;
    snprintf(path, PATH_MAX, "%.*s%s", folder, patch->origin, name);
    if (is_file(path) || text_ends_with(name, ".yaml") || text_ends_with(name, ".yml"))
        return;
    snprintf(path, PATH_MAX, "%.*s%s.yaml", folder, patch->origin, name);
    char listed[PATH_MAX];
    if (!catalog_find(CATALOG_PATCHES, name, listed) ||
        (is_file(path) && !same_file(path, patch->origin) && !same_file(path, listed)))
        return;
    node->by_path = false;
    memcpy(path, listed, PATH_MAX);
}

static bool check_path(const Inclusion* inclusion, const PatchNode* node, const char* path,
                       Error* error)
{
    const Place place = node->plugin->place;
    if (!is_file(path)) {
        Hint hint = hint_for(node->plugin->text);
        catalog_offer(CATALOG_PATCHES, &hint);
        return FAIL_AT(error, place, "cannot find the patch '%s': there is no file '%s'%s",
                       node->plugin->text, path, hint.distance < 3 ? hint_text(&hint) : "");
    }
    for (uint32_t i = 0; i <= inclusion->depth; i++)
        if (same_file(path, inclusion->origins[i]))
            return FAIL_AT(error, place, "the patch '%s' includes itself", path);
    return inclusion->depth < PATCH_MAX_DEPTH ||
           FAIL_AT(error, place, "patches may lie at most %d deep in each other", PATCH_MAX_DEPTH);
}

static Patch* read_included(const Inclusion* inclusion, const Patch* patch, PatchNode* node,
                            const PatchNode* former, Error* error)
{
    if (former) {
        const Patch* old = former->included;
        node->by_path = former->by_path;
        return patch_parse_alone(old->origin, old->source, old->source_size, error);
    }
    char found[PATH_MAX];
    patch_find_included(patch, node, found);
    const PatchLocator* locator = &inclusion->locator;
    const char* path =
        locator->locate ? locator->locate(locator->data, inclusion->name, found) : found;
    return check_path(inclusion, node, path, error) ? patch_read_alone(path, error) : NULL;
}

static bool count(Inclusion* inclusion, const Patch* patch, Place place, Error* error)
{
    inclusion->bytes += patch->source_size;
    inclusion->nodes += patch->node_count + (inclusion->depth ? patch->send_count : 0);
    if (inclusion->bytes > PATCH_MAX_BYTES)
        return FAIL_AT(error, place, "with all that it includes, a patch may have at most %d MiB",
                       PATCH_MAX_BYTES >> 20);
    return inclusion->nodes <= PATCH_MAX_NODES ||
           FAIL_AT(error, place, "with all that it includes, a patch may have at most %d nodes",
                   PATCH_MAX_NODES);
}

static size_t extend(FullName name, size_t length, const PatchNode* node)
{
    return length + (size_t)snprintf(name + length, sizeof(FullName) - length, "%s%s",
                                     length ? "." : "", node->name);
}

static bool include_all(Inclusion* inclusion, Patch* patch, const Patch* former, size_t name_length,
                        Error* error)
{
    inclusion->origins[inclusion->depth] = patch->origin;
    for (uint32_t i = 0; i < patch->node_count; i++) {
        PatchNode* node = &patch->nodes[i];
        if (node->kind != NODE_PATCH)
            continue;
        const size_t length = extend(inclusion->name, name_length, node);
        const PatchNode* old = former ? &former->nodes[i] : NULL;
        node->included = read_included(inclusion, patch, node, old, error);
        inclusion->depth++;
        if (!node->included || !count(inclusion, node->included, node->plugin->place, error) ||
            !include_all(inclusion, node->included, old ? old->included : NULL, length, error))
            return false;
        inclusion->depth--;
    }
    return true;
}

Patch* patch_include(Patch* patch, const Patch* former, PatchLocator locator, Error* error)
{
    Inclusion inclusion = {.locator = locator};
    if (patch && count(&inclusion, patch, (Place){.origin = patch->origin}, error) &&
        include_all(&inclusion, patch, former, 0, error))
        return patch;
    patch_free(patch);
    return NULL;
}

Patch* patch_read_with(const char* path, PatchLocator locator, Error* error)
{
    return patch_include(patch_read_alone(path, error), NULL, locator, error);
}

Patch* patch_read(const char* path, Error* error)
{
    return patch_read_with(path, (PatchLocator){0}, error);
}

Patch* patch_parse(const char* origin, const char* bytes, size_t size, Error* error)
{
    return patch_include(patch_parse_alone(origin, bytes, size, error), NULL, (PatchLocator){0},
                         error);
}

static bool visit_from(Patch* patch, FullName name, size_t name_length, PatchVisitor visit,
                       void* data)
{
    for (PatchNode* node = patch->nodes; node < patch->nodes + patch->node_count; node++) {
        const size_t length = extend(name, name_length, node);
        if (!visit(data, patch, node, name) ||
            (node->included && !visit_from(node->included, name, length, visit, data)))
            return false;
    }
    return true;
}

bool patch_visit_nodes(Patch* patch, PatchVisitor visit, void* data)
{
    FullName name;
    return visit_from(patch, name, 0, visit, data);
}

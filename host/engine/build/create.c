#include "engine/build/create.h"

#include "engine/build/drive.h"
#include "util/process_lock.h"
#include "util/text.h"

#include <pthread.h>
#include <stdio.h>

static const void* service(const char* name)
{
    return text_equal(name, BASIN_SERVICE_EXPR) ? &expr_api : NULL;
}

/* FNV-1a over the seed and the name: adding or moving a node changes no other node's draw. */
static uint64_t node_seed(uint64_t seed, const char* name)
{
    const uint64_t prime = 0x100000001b3;
    uint64_t hash = 0xcbf29ce484222325;
    for (int shift = 0; shift < 64; shift += 8)
        hash = (hash ^ ((seed >> shift) & 0xff)) * prime;
    for (; *name; name++)
        hash = (hash ^ (unsigned char)*name) * prime;
    return hash;
}

/* A plugin only sees that a list has too many numbers. */
static const char* comma_advice(const Node* node, const Tree* value)
{
    const BasinPlugin* plugin = node->built.plugin;
    for (uint32_t i = 0; value && i < plugin->setting_count; i++) {
        if (plugin->settings[i].type != BASIN_LIST ||
            !text_equal(plugin->settings[i].name, value->key))
            continue;
        const char* comma = strchr(value->text, ',');
        bool tight = comma && text_is_decimal_comma(value->text, comma);
        for (const Tree* item = value->first; item && item->next; item = item->next)
            tight |= item->end.column + 1 == item->next->start.column;
        if (tight)
            return " (a comma parts two numbers; write decimals with a point)";
    }
    return "";
}

/* How much of a line's beginning the message quotes, if that is enough to tell. */
static size_t quoted_length(const char* message, const char* line)
{
    enum { TELLING = 24 };
    line += strspn(line, " \t");
    const size_t whole = strcspn(line, "#\n");
    size_t length = 0;
    while (length < whole && memmem(message, strlen(message), line, length + 1))
        length++;
    return length >= TELLING || length + strspn(line + length, " \t") >= whole ? length : 0;
}

/* Of the item or the line of a setting that the message quotes, such as one of several equations.
 */
static Place place_of_fault(const Tree* value, const char* message)
{
    Place place = value->place;
    size_t most = strlen("x=0") - 1, lines = 0;
    for (const Tree* item = value->first; item; item = item->next)
        if (quoted_length(message, item->text) > most) {
            most = quoted_length(message, item->text);
            place = item->place;
        }
    for (const char* at = value->text; (at = strchr(at, '\n')); at++)
        lines++;
    /* Only a literal block has its lines where the file has them. */
    if (value->first || !lines || (size_t)(value->end.line - value->start.line) < lines)
        return place;
    Place own = value->start;
    for (const char* line = value->text; *line;
         line += strcspn(line, "\n"), line += *line != '\0') {
        own.line++;
        own.column = 1;
        if (quoted_length(message, line) > most) {
            most = quoted_length(message, line);
            place = own;
        }
    }
    return place;
}

static const void* find_twin(const Build* build, const Node* node)
{
    if (node->built.instance)
        return node->built.instance;
    const Node* former = build->former ? graph_find_equal_node(build->former, node) : NULL;
    return former ? former->built.instance : NULL;
}

/* What a plugin's questions during `create` are about. */
typedef struct Creation {
    const Build* build;
    const Node* node;
    pthread_mutex_t* lock; /* NULL, unless others are being created and the process lock is held */
} Creation;

static void set_lock(void* host, bool held)
{
    const Creation* creation = host;
    if (creation->lock)
        (held ? pthread_mutex_lock : pthread_mutex_unlock)(creation->lock);
}

static BasinDrive tell_drive(void* host, const char* input)
{
    const Creation* creation = host;
    set_lock(host, true);
    const BasinDrive drive = drive_of(creation->build->options, creation->node, input);
    set_lock(host, false);
    return drive;
}

static void pass_progress(void* host, const char* activity)
{
    const Creation* creation = host;
    const EngineOptions* options = creation->build->options;
    set_lock(host, true);
    if (options->progress)
        options->progress(options->abandoned_data, creation->node->built.name, activity);
    set_lock(host, false);
}

/* Plugins share the serial OpenBLAS, which hands out its work space without a lock: two threads
   that solve at once get wrong decoders. An LV2 plugin may be basin's own, and take the lock
   itself. */
static void* create_in_turn(const Creation* creation, const BasinConfig* config, BasinError* cause)
{
    if (creation->lock || creation->node->built_in || creation->node->source.kind == NODE_LV2)
        return config->plugin->create(config, cause);
    const ProcessLock lock = process_lock();
    void* instance = config->plugin->create(config, cause);
    process_unlock(lock);
    return instance;
}

static void* create(Creation* creation, Error* error)
{
    const Build* build = creation->build;
    const Node* node = creation->node;
    const EngineOptions* options = build->options;
    const BasinConfig config = {
        .struct_size = sizeof config,
        .max_frames = ENGINE_BLOCK_FRAMES,
        .sample_rate_hz = options->rate_hz,
        .seed = node_seed(options->seed, node->built.name),
        .plugin = &node->library.plugin,
        .settings = node->built.settings,
        .service = service,
        .twin = find_twin(build, node),
        .abandoned = options->abandoned,
        .abandoned_data = options->abandoned_data,
        .host = creation,
        .drive = tell_drive,
        .progress = pass_progress,
        .inspected = options->inspected,
        .real_time = options->real_time,
        .team = team_offer(build->graph->team),
        .lock = set_lock,
    };
    if (basin_is_abandoned(&config)) {
        (void)FAIL(error, "the build was abandoned");
        return NULL;
    }
    BasinError cause = {"", NULL};
    void* instance = create_in_turn(creation, &config, &cause);
    if (!instance) {
        if (!cause.message[0])
            snprintf(cause.message, sizeof cause.message,
                     "the plugin '%s' failed to build and gave no reason", config.plugin->name);
        const Tree* culprit = cause.setting ? patch_node_value(&node->source, cause.setting) : NULL;
        error_set(error,
                  culprit ? place_of_fault(culprit, cause.message) : node->source.plugin->place,
                  "%s: %.*s%s", node->built.name, (int)sizeof cause.message, cause.message,
                  comma_advice(node, culprit));
    }
    return instance;
}

void* create_instance(const Build* build, const Node* node, Error* error)
{
    return create(&(Creation){build, node, NULL}, error);
}

/* A smaller node is built in no time, and a larger one keeps all threads busy by itself. */
static bool gains_from_company(const Node* node)
{
    const BasinPlugin* plugin = &node->library.plugin;
    const double neurons =
        plugin->concurrent && plugin->size ? plugin->size(plugin, node->built.settings).neurons : 0;
    return neurons >= 400 && neurons <= 10000;
}

typedef struct Company {
    const Build* build;
    pthread_mutex_t lock;
    _Atomic uint32_t next;
} Company;

static void create_some(void* data, uint32_t part)
{
    (void)part;
    Company* company = data;
    const Graph* graph = company->build->graph;
    for (uint32_t i; (i = company->next++) < graph->node_count;) {
        Node* node = &graph->nodes[i];
        if (gains_from_company(node))
            node->built.instance =
                create(&(Creation){company->build, node, &company->lock}, &(Error){""});
    }
}

void create_side_by_side(const Build* build)
{
    enum { MOST_AT_ONCE = 8 }; /* each takes up to 50 MB meanwhile */
    const Graph* graph = build->graph;
    uint32_t count = 0;
    for (uint32_t i = 0; graph->team && i < graph->node_count; i++)
        count += gains_from_company(&graph->nodes[i]);
    if (count < 2)
        return;
    Company company = {.build = build, .lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP};
    const ProcessLock lock = process_lock();
    basin_share(team_offer(graph->team), count < MOST_AT_ONCE ? count : MOST_AT_ONCE, create_some,
                &company);
    process_unlock(lock);
    pthread_mutex_destroy(&company.lock);
}

#include "engine/build/create.h"

#include "engine/build/drive.h"
#include "engine/build/refusal.h"
#include "util/process_lock.h"
#include "util/text.h"

#include <pthread.h>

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
    if (!instance)
        refusal_explain(node, &cause, error);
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

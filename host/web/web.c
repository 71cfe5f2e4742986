/* Keeps the pages in step with the session. */
#include "web/state.h"

#include "config.h"
#include "util/catalog.h"
#include "util/clock.h"
#include "util/legible.h"
#include "util/text.h"
#include "web/describe.h"

#include <dlfcn.h>

#define STREAMS_TICK_S 0.03
#define STATUS_TICK_S 0.25

static void send_to(const Page* first, const Page* end, json_t* message)
{
    char* text = json_dumps(message, JSON_COMPACT);
    for (const Page* page = first; text && page != end; page = page->next)
        if (!page->hears)
            page->web->module->send_text(page->socket, text);
    free(text);
    json_decref(message);
}

void page_send(const Page* page, json_t* message)
{
    send_to(page, page->next, message);
}

static void broadcast(const Web* web, json_t* message)
{
    send_to(web->pages, NULL, message);
}

/* A message about a place in a text starts with NAME:LINE:COLUMN. Gives 0 for another text's. */
static long line_of(const Patch* patch, const char* message)
{
    const char* name = patch->bare ? patch->nodes[0].name : patch->origin;
    const char* suffix = patch->bare ? ".yaml:" : ":";
    if (strncmp(message, name, strlen(name)) != 0 ||
        strncmp(message + strlen(name), suffix, strlen(suffix)) != 0)
        return 0;
    return strtol(message + strlen(name) + strlen(suffix), NULL, 10);
}

void page_answer(const Page* page, const char* failure)
{
    const long line = failure ? line_of(session_patch(page->web->session), failure) : 0;
    page_send(page, json_pack("{s:s, s:b, s:o, s:I}", "type", "answer", "ok", !failure, "text",
                              json_legible(failure), "line", (json_int_t)line));
}

static json_t* loop_message(const Web* web)
{
    return json_pack("{s:s, s:o}", "type", "loop", "name", json_legible(loop_name(web->loop)));
}

void web_tell_loop(const Web* web)
{
    broadcast(web, loop_message(web));
}

static json_t* control_message(uint32_t index, double value, int cc)
{
    char knob[32] = "";
    if (cc >= 0)
        snprintf(knob, sizeof knob, "%s %d", patch_knob_key(cc), patch_knob_number(cc));
    return json_pack("{s:s, s:i, s:f, s:s, s:b}", "type", "control", "index", (int)index, "value",
                     value, "knob", knob, "learning", cc == CC_LEARN);
}

/* ---- As an observer ---- */

static void tell_message(void* data, LogKind kind, const char* line)
{
    Web* web = data;
    if (kind != LOG_MESSAGE)
        return;
    json_t* message = json_pack("{s:s, s:o}", "type", "message", "text", json_legible(line));
    json_array_append(web->messages, message);
    if (json_array_size(web->messages) > KEPT_MESSAGES)
        json_array_remove(web->messages, 0);
    broadcast(web, message);
}

static bool prepare(void* data, const Engine* engine, Taps* taps, Error* error)
{
    Web* web = data;
    streams_free(web->prepared);
    web->prepared = streams_new(engine, taps);
    return web->prepared || FAIL_MEMORY(error);
}

static void tell_playing(void* data)
{
    Web* web = data;
    streams_free(web->streams);
    web->streams = web->prepared;
    web->prepared = NULL;
    json_t* message = describe_patch(web->streams->engine, &web->gallery);
    free(web->description);
    web->description = json_dumps(message, JSON_COMPACT);
    for (Page* page = web->pages; page; page = page->next)
        page->node = -1;
    broadcast(web, message);
}

static void note_refusal(void* web, const char* reason)
{
    (void)FAIL(&((Web*)web)->refusal, "%s", reason);
}

static void tell_control(void* web, uint32_t index, double value, int cc)
{
    broadcast(web, control_message(index, value, cc));
}

/* ---- Pages come and go ---- */

static void greet(const Page* page)
{
    const Web* web = page->web;
    page_send(page, json_pack("{s:s, s:b, s:O, s:i, s:i}", "type", "hello", "soundInPage",
                              web->speaker != NULL, "gallery", web->gallery.entries, "mostText",
                              SERVER_MOST_TEXT, "mostUpload", UPLOAD_MOST_BYTES));
    if (web->description)
        page->web->module->send_text(page->socket, web->description);
    const Engine* engine = web->streams->engine;
    for (uint32_t i = 0; i < engine_info(engine)->control_count; i++)
        page_send(page,
                  control_message(i, engine_control(engine, i), engine_control_cc(engine, i)));
    page_send(page, loop_message(web));
    for (size_t i = 0; i < json_array_size(web->messages); i++)
        page_send(page, json_incref(json_array_get(web->messages, i)));
}

static void* add_page(void* data, Socket* socket, const char* path)
{
    Web* web = data;
    const bool hears = text_equal(path, "/sound");
    Page* page =
        web->streams && (hears || text_equal(path, "/session")) ? malloc(sizeof *page) : NULL;
    if (!page)
        return NULL;
    *page = (Page){.web = web,
                   .next = web->pages,
                   .socket = socket,
                   .hears = hears,
                   .node = -1,
                   .upload.fd = -1};
    web->pages = page;
    if (!hears)
        greet(page);
    return page;
}

static void remove_page(void* data)
{
    Page *page = data, **link = &page->web->pages;
    while (*link != page)
        link = &(*link)->next;
    *link = page->next;
    requests_lift_keys(page);
    upload_discard(&page->upload);
    free(page);
}

/* ---- Each tick ---- */

static void send_sound(const Web* web)
{
    for (SpeakerBlock block; web->speaker && speaker_take(web->speaker, &block);)
        for (const Page* page = web->pages; page; page = page->next)
            if (page->hears)
                page->web->module->send_bytes(page->socket, &block, sizeof block);
}

static bool wants(const Page* page, int node)
{
    return page->looks && (node < 0 || page->node == node);
}

static bool is_wanted(void* web, int node)
{
    for (const Page* page = ((Web*)web)->pages; page; page = page->next)
        if (wants(page, node))
            return true;
    return false;
}

static void send_stream(void* web, int node, const void* bytes, size_t size)
{
    for (const Page* page = ((Web*)web)->pages; page; page = page->next)
        if (wants(page, node))
            page->web->module->send_bytes(page->socket, bytes, size);
}

static void answer_changes(Web* web)
{
    if (session_owes_answer(web->session))
        return;
    for (Page* page = web->pages; page; page = page->next) {
        if (page->waits)
            page_answer(page, web->refusal.message[0] ? web->refusal.message : NULL);
        page->waits = false;
    }
    web->refusal.message[0] = '\0';
}

void web_update(Web* web, uint32_t xruns)
{
    const double now_s = clock_now_s();
    send_sound(web);
    answer_changes(web);
    if (web->streams && now_s >= web->streams_due_s) {
        web->streams_due_s = now_s + STREAMS_TICK_S;
        streams_drain(web->streams, (StreamReaders){web, is_wanted, send_stream});
    }
    if (web->pages && now_s >= web->status_due_s) {
        web->status_due_s = now_s + STATUS_TICK_S;
        broadcast(web, json_pack("{s:s, s:f, s:I, s:b}", "type", "status", "load",
                                 session_load(web->session), "xruns", (json_int_t)xruns, "building",
                                 session_is_changing(web->session)));
    }
    if (web->former_loop && session_is_settled(web->session)) {
        loop_free(web->former_loop);
        web->former_loop = NULL;
    }
    loop_report(web->loop, session_log(web->session));
    web->module->serve(web->server);
}

/* ---- Its life ---- */

static bool load_server(Web* web, Error* error)
{
    char path[PATH_MAX];
    if (!catalog_find(CATALOG_ADAPTERS, "web/server", path))
        return FAIL(error, "--web: this installation of basin lacks web/server.so");
    void* handle = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!handle)
        return FAIL(error, "--web: %s", dlerror());
    web->module = dlsym(handle, "basin_server");
    dlclose(handle);
    return (web->module && text_equal(web->module->version, BASIN_VERSION)) ||
           FAIL(error, "--web: '%s' is not of this version of basin", path);
}

Web* web_open(uint16_t port, Error* error)
{
    Web* web = calloc(1, sizeof *web);
    const ServerHandlers handlers = {web, add_page, requests_take_text, requests_take_bytes,
                                     remove_page};
    if ((web && (web->messages = json_array()))
            ? load_server(web, error) &&
                  (web->server = web->module->open(port, &handlers, error)) != NULL
            : FAIL_MEMORY(error))
        return web;
    web_close(web);
    return NULL;
}

bool web_attach(Web* web, Session* session, const char* target, const EngineOptions* options,
                Speaker* speaker, Error* error)
{
    const Observer observer = {.data = web,
                               .message = tell_message,
                               .prepare = prepare,
                               .playing = tell_playing,
                               .refused = note_refusal,
                               .control = tell_control};
    web->session = session;
    web->speaker = speaker;
    return gallery_init(&web->gallery, session_patch(session), target, options, error) &&
           session_observe(session, &observer, error);
}

const char* web_address(const Web* web)
{
    return web->module->address(web->server);
}

void web_close(Web* web)
{
    if (!web)
        return;
    if (web->server)
        web->module->close(web->server);
    if (web->session)
        session_unobserve(web->session, web);
    loop_free(web->loop);
    loop_free(web->former_loop);
    streams_free(web->streams);
    streams_free(web->prepared);
    gallery_free(&web->gallery);
    json_decref(web->messages);
    free(web->description);
    free(web);
}

/* What a page may ask for. This table is all that it can do. */
#include "web/state.h"

#include "session/save.h"
#include "util/legible.h"
#include "util/text.h"

typedef enum Reply {
    REPLY_IF_WRONG,
    REPLY_NOW,
    REPLY_AFTER_CHANGE,
} Reply;

typedef struct Request {
    const char* type;
    bool (*obey)(Page* page, const json_t* message, Error* error);
    Reply reply;
} Request;

static const char* text_of(const json_t* message, const char* key)
{
    const char* text = json_string_value(json_object_get(message, key));
    return text ? text : "";
}

static bool look(Page* page, const json_t* message, Error* error)
{
    (void)error;
    const Engine* engine = page->web->streams->engine;
    page->looks = json_is_true(json_object_get(message, "visible"));
    page->node = -1;
    for (uint32_t i = 0; i < engine_info(engine)->node_count; i++)
        if (text_equal(engine_node(engine, i)->name, text_of(message, "node")))
            page->node = (int)i;
    return true;
}

static bool move(Page* page, const json_t* message, Error* error)
{
    const json_t* value = json_object_get(message, "value");
    return json_is_number(value) ? session_move(page->web->session, text_of(message, "name"),
                                                json_number_value(value), error)
                                 : FAIL(error, "a control's value must be a number");
}

static bool preset(Page* page, const json_t* message, Error* error)
{
    return session_set_preset(page->web->session, text_of(message, "name"), error);
}

static bool learn(Page* page, const json_t* message, Error* error)
{
    return session_learn(page->web->session, text_of(message, "name"), error);
}

static bool play_key(Page* page, int note, int velocity, Error* error)
{
    page->keys[note] = velocity > 0;
    const BasinMidi message = {
        {velocity ? MIDI_NOTE_ON : MIDI_NOTE_OFF, (uint8_t)note, (uint8_t)velocity}};
    return session_play_midi(page->web->session, message, error);
}

static bool key(Page* page, const json_t* message, Error* error)
{
    const json_t* note = json_object_get(message, "note");
    const json_int_t number = json_integer_value(note);
    const json_int_t velocity = json_integer_value(json_object_get(message, "velocity"));
    if (!json_is_integer(note) || number < 0 || number > 127 || velocity < 0 || velocity > 127)
        return FAIL(error, "a key's note and velocity are whole numbers from 0 to 127");
    return play_key(page, (int)number, (int)velocity, error);
}

void requests_lift_keys(Page* page)
{
    for (int note = 0; note < (int)BASIN_COUNT(page->keys); note++)
        if (page->keys[note])
            (void)play_key(page, note, 0, &(Error){""});
}

static bool impose(Page* page, const json_t* message, Error* error)
{
    return session_impose(page->web->session, text_of(message, "node"), text_of(message, "state"),
                          error);
}

static bool store_patterns(Page* page, const json_t* message, Error* error)
{
    Session* session = page->web->session;
    const EngineNode* node = engine_find_node(page->web->streams->engine, text_of(message, "node"));
    if (!node || !node_extension(node, BASIN_EXTENSION_IMPOSE))
        return FAIL(error, "no node '%s' stores patterns", text_of(message, "node"));
    char name[1200];
    snprintf(name, sizeof name, "%s.patterns", node->name);
    return session_set(session, session_patch(session)->bare ? "patterns" : name,
                       text_of(message, "patterns"), error);
}

static bool edit(Page* page, const json_t* message, Error* error)
{
    return session_edit(page->web->session, text_of(message, "text"), error);
}

static bool restart(Page* page, const json_t* message, Error* error)
{
    (void)message, (void)error;
    session_open(page->web->session, NULL, NULL);
    return true;
}

static bool open_patch(Page* page, const json_t* message, Error* error)
{
    EngineOptions options;
    Patch* patch = gallery_read(&page->web->gallery, text_of(message, "name"), &options, error);
    if (patch)
        session_open(page->web->session, patch, &options);
    return patch != NULL;
}

static bool download(const Page* page, Error* error)
{
    Session* session = page->web->session;
    char* text = save_text(session_patch(session), session_engine(session), true, error);
    if (!text)
        return false;
    page_send(page, json_pack("{s:s, s:o}", "type", "download", "text", json_legible(text)));
    free(text);
    return true;
}

static bool save(Page* page, const json_t* message, Error* error)
{
    (void)message;
    Session* session = page->web->session;
    const Patch* patch = session_patch(session);
    if (!gallery_is_own(&page->web->gallery, patch))
        return download(page, error);
    if (!session_save(session, patch->origin, error))
        return false;
    log_line(session_log(session), LOG_MESSAGE, "saved %s", patch->origin);
    return true;
}

static bool begin_upload(Page* page, const json_t* message, Error* error)
{
    return upload_begin(&page->upload, text_of(message, "name"), error);
}

/* Takes the loop; with NULL, the inputs are what they were at the start. */
static bool play_loop(Web* web, Loop* loop, Error* error)
{
    if ((web->former_loop && !FAIL(error, "the last file has only just begun; try again")) ||
        !session_replace_supply(web->session, loop_supply(loop), error)) {
        loop_free(loop);
        return false;
    }
    web->former_loop = web->loop;
    web->loop = loop;
    web_tell_loop(web);
    return true;
}

static bool eject(Page* page, const json_t* message, Error* error)
{
    (void)message;
    return play_loop(page->web, NULL, error);
}

static const Request requests[] = {
    {"look", look, REPLY_IF_WRONG},
    {"move", move, REPLY_IF_WRONG},
    {"preset", preset, REPLY_IF_WRONG},
    {"learn", learn, REPLY_IF_WRONG},
    {"key", key, REPLY_IF_WRONG},
    {"impose", impose, REPLY_IF_WRONG},
    {"upload", begin_upload, REPLY_IF_WRONG},
    {"eject", eject, REPLY_IF_WRONG},
    {"save", save, REPLY_NOW},
    {"patterns", store_patterns, REPLY_AFTER_CHANGE},
    {"edit", edit, REPLY_AFTER_CHANGE},
    {"restart", restart, REPLY_AFTER_CHANGE},
    {"open", open_patch, REPLY_AFTER_CHANGE},
};

/* Only that page is told. */
static void complain(const Page* page, const Error* error)
{
    page_send(page,
              json_pack("{s:s, s:o}", "type", "mistake", "text", json_legible(error->message)));
}

void requests_take_text(void* peer, const char* text, size_t size)
{
    Page* page = peer;
    json_t* message = text && !page->hears ? json_loadb(text, size, 0, NULL) : NULL;
    const Request* request = requests;
    while (request < requests + BASIN_COUNT(requests) &&
           !text_equal(request->type, text_of(message, "type")))
        request++;
    Error error;
    if (request == requests + BASIN_COUNT(requests)) {
        (void)FAIL(&error, "a request is JSON of up to %d KiB, with a type that basin knows",
                   SERVER_MOST_TEXT >> 10);
        complain(page, &error);
    } else if (!request->obey(page, message, &error)) {
        if (request->reply == REPLY_IF_WRONG)
            complain(page, &error);
        else
            page_answer(page, error.message);
    } else if (request->reply == REPLY_NOW) {
        page_answer(page, NULL);
    } else {
        page->waits |= request->reply == REPLY_AFTER_CHANGE;
    }
    json_decref(message);
}

void requests_take_bytes(void* peer, const void* bytes, size_t size, bool last)
{
    Page* page = peer;
    upload_add(&page->upload, bytes, size);
    if (!last)
        return;
    Error error;
    Loop* loop = loop_new(&page->upload, session_info(page->web->session)->rate_hz, &error);
    if (!loop || !play_loop(page->web, loop, &error))
        complain(page, &error);
}

/* What the files behind web.h share. */
#ifndef BASIN_WEB_STATE_H
#define BASIN_WEB_STATE_H

#include "web/gallery.h"
#include "web/loop.h"
#include "web/server.h"
#include "web/streams.h"
#include "web/web.h"

#include <jansson.h>

enum { KEPT_MESSAGES = 8 };

/* One socket: of a page, or of the worker that fetches its sound. */
typedef struct Page {
    Web* web;
    struct Page* next;
    Socket* socket;
    bool hears; /* it gets the sound, and nothing else */
    bool looks; /* it gets the streams */
    int node;   /* whose streams, or -1 */
    bool waits; /* for the end of a change that it has asked for */
    bool keys[128];
    Upload upload;
} Page;

struct Web {
    const ServerModule* module;
    Server* server;
    Session* session;
    Speaker* speaker; /* or NULL */
    Page* pages;
    Gallery gallery;
    Streams *streams, *prepared;
    Loop *loop, *former_loop; /* the dropped file, and one that may still be playing */
    char* description;        /* the message for the patch that is playing */
    json_t* messages;         /* the latest, for a page that comes later */
    Error refusal;            /* of the change that pages wait for; "" if there is none */
    double streams_due_s, status_due_s;
};

/* web.c. This takes the message, which may be NULL. */
void page_send(const Page* page, json_t* message);

void web_tell_loop(const Web* web);

/* Ends a page's request. `failure` is NULL if it went well. */
void page_answer(const Page* page, const char* failure);

/* requests.c */
void requests_take_text(void* peer, const char* text, size_t size);
void requests_take_bytes(void* peer, const void* bytes, size_t size, bool last);
void requests_lift_keys(Page* page);

#endif

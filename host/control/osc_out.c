#include "control/osc_out.h"

#include "util/ring.h"

#include <errno.h>
#include <lo/lo.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { QUEUED = 8192, ADDRESS_BYTES = 204, SEND_EVERY_NS = 1000000 };

typedef struct Message {
    char address[ADDRESS_BYTES];
    float value;
} Message;

struct OscOut {
    int fd;
    Ring* queue;
    pthread_t thread;
    bool threaded, told;
    atomic_bool stopping;
    atomic_int failure; /* an errno */
    Error warning;
};

/* A port on which nothing listens yet is no failure. It is reported in place of the next message,
   which is then sent again. */
static void send_message(OscOut* self, const Message* queued)
{
    char packet[ADDRESS_BYTES + 16];
    size_t size = sizeof packet;
    lo_message message = lo_message_new();
    bool sent = message && lo_message_add_float(message, queued->value) == 0 &&
                lo_message_serialise(message, queued->address, packet, &size);
    if (sent && send(self->fd, packet, size, 0) < 0)
        sent = errno == ECONNREFUSED &&
               (send(self->fd, packet, size, 0) >= 0 || errno == ECONNREFUSED);
    if (!sent)
        self->failure = errno;
    if (message)
        lo_message_free(message);
}

static void* keep_sending(void* data)
{
    OscOut* self = data;
    for (bool last = false; !last; nanosleep(&(struct timespec){.tv_nsec = SEND_EVERY_NS}, NULL)) {
        last = self->stopping;
        for (size_t left = ring_waiting(self->queue); left; left--) {
            Message message;
            ring_read(self->queue, &message, 1);
            send_message(self, &message);
        }
    }
    return NULL;
}

static bool start(OscOut* self, const OscAddress* address, Error* error)
{
    self->fd = osc_connect(address, error);
    self->queue = ring_new(QUEUED, sizeof(Message));
    if (self->fd < 0 || !(self->queue || FAIL_MEMORY(error)))
        return false;
    const int problem = pthread_create(&self->thread, NULL, keep_sending, self);
    self->threaded = !problem;
    return !problem || FAIL(error, "cannot start a thread for OSC: %s", strerror(problem));
}

OscOut* osc_out_open(const OscAddress* address, Error* error)
{
    OscOut* self = calloc(1, sizeof *self);
    if (self ? start(self, address, error) : FAIL_MEMORY(error))
        return self;
    osc_out_close(self);
    return NULL;
}

void osc_out_close(OscOut* self)
{
    if (!self)
        return;
    self->stopping = true;
    if (self->threaded)
        pthread_join(self->thread, NULL);
    if (self->fd >= 0)
        close(self->fd);
    ring_free(self->queue);
    free(self);
}

static void queue_event(void* data, const Event* event)
{
    OscOut* self = data;
    if (event->kind != EVENT_OSC)
        return;
    Message message = {.value = event->osc.value};
    memcpy(message.address, event->osc.address, strnlen(event->osc.address, ADDRESS_BYTES - 1));
    if (ring_room(self->queue))
        ring_write(self->queue, &message, 1);
    else
        self->failure = ENOBUFS;
}

EventWriter osc_out_writer(OscOut* self)
{
    return (EventWriter){queue_event, self};
}

const char* osc_out_next_warning(OscOut* self)
{
    if (self->told || !self->failure)
        return NULL;
    self->told = true;
    (void)FAIL(&self->warning, "some OSC messages could not be sent: %s", strerror(self->failure));
    return self->warning.message;
}

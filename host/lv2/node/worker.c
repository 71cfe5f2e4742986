#include "lv2/node/worker.h"

static LV2_Worker_Status put(Ring* ring, uint32_t size, const void* body)
{
    if (!ring || ring_room(ring) < sizeof size + size)
        return LV2_WORKER_ERR_NO_SPACE;
    ring_write(ring, &size, sizeof size);
    if (size)
        ring_write(ring, body, size);
    return LV2_WORKER_SUCCESS;
}

static LV2_Worker_Status respond(LV2_Worker_Respond_Handle handle, uint32_t size, const void* body)
{
    return put(((Worker*)handle)->responses, size, body);
}

static LV2_Worker_Status schedule(LV2_Worker_Schedule_Handle handle, uint32_t size,
                                  const void* body)
{
    Worker* worker = handle;
    if (!worker->threaded)
        return worker->interface ? worker->interface->work(worker->plugin, respond, worker, size,
                                                           body)
                                 : LV2_WORKER_ERR_UNKNOWN;
    const LV2_Worker_Status status = put(worker->requests, size, body);
    if (status == LV2_WORKER_SUCCESS)
        sem_post(&worker->wanted);
    return status;
}

LV2_Worker_Schedule worker_schedule(Worker* worker)
{
    return (LV2_Worker_Schedule){.handle = worker, .schedule_work = schedule};
}

bool worker_attach(Worker* worker, LilvInstance* instance)
{
    const LV2_Worker_Interface* interface =
        lilv_instance_get_extension_data(instance, LV2_WORKER__interface);
    if (!interface || !interface->work)
        return true;
    worker->plugin = lilv_instance_get_handle(instance);
    worker->requests = ring_new(WORKER_BYTES, 1);
    worker->responses = ring_new(WORKER_BYTES, 1);
    worker->interface = worker->requests && worker->responses ? interface : NULL;
    return worker->interface != NULL;
}

/* Each post stands for one whole request, but for the last. */
static void* keep_working(void* data)
{
    Worker* worker = data;
    for (;;) {
        if (sem_wait(&worker->wanted) != 0)
            continue;
        if (worker->stopping && !ring_waiting(worker->requests))
            return NULL;
        uint32_t size = 0;
        ring_read(worker->requests, &size, sizeof size);
        ring_read(worker->requests, worker->request, size);
        worker->interface->work(worker->plugin, respond, worker, size, worker->request);
    }
}

bool worker_start_thread(Worker* worker)
{
    if (!worker->interface)
        return true;
    worker->stopping = false;
    worker->threaded = sem_init(&worker->wanted, 0, 0) == 0 &&
                       pthread_create(&worker->thread, NULL, keep_working, worker) == 0;
    return worker->threaded;
}

void worker_stop_thread(Worker* worker)
{
    if (!worker->threaded)
        return;
    worker->stopping = true;
    sem_post(&worker->wanted);
    pthread_join(worker->thread, NULL);
    sem_destroy(&worker->wanted);
    worker->threaded = false;
}

void worker_detach(Worker* worker)
{
    worker_stop_thread(worker);
    ring_free(worker->requests);
    ring_free(worker->responses);
    worker->requests = worker->responses = NULL;
    worker->interface = NULL;
    worker->response_begun = false;
}

static bool take_response(Worker* worker)
{
    if (!worker->response_begun &&
        ring_waiting(worker->responses) >= sizeof worker->response_size) {
        ring_read(worker->responses, &worker->response_size, sizeof worker->response_size);
        worker->response_begun = true;
    }
    if (!worker->response_begun || ring_waiting(worker->responses) < worker->response_size)
        return false;
    ring_read(worker->responses, worker->response, worker->response_size);
    worker->response_begun = false;
    return true;
}

void worker_end_run(Worker* worker)
{
    const LV2_Worker_Interface* interface = worker->interface;
    if (!interface)
        return;
    while (take_response(worker))
        if (interface->work_response)
            interface->work_response(worker->plugin, worker->response_size, worker->response);
    if (interface->end_run)
        interface->end_run(worker->plugin);
}

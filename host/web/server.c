#include "web/server.h"

#include "config.h"
#include "util/text.h"
#include "web/access.h"
#include "web/files.h"

#include <libwebsockets.h>

#include <netinet/tcp.h>

enum {
    BEHIND_BYTES = 1 << 18,
    LOST_BYTES = 16 << 20,
    MOST_CONNECTIONS = 128,
    MOST_ROUNDS = 32, /* of reading and writing, before the caller has its turn again */
    HEADER_BYTES = 256,
};

typedef struct Message {
    struct Message* next;
    size_t size;
    bool binary;
    unsigned char bytes[]; /* after the room that the library wants */
} Message;

struct Socket {
    struct lws* wsi;
    void* peer;
    Message *first, *last;
    size_t queued;
    char* text; /* that is coming in */
    size_t text_size;
    bool lost;
};

struct Server {
    int listener;
    struct lws_context* context;
    struct lws_vhost* vhost;
    Access access;
    ServerHandlers handlers;
    char address[80];
    uint32_t sockets;
    bool busy;
};

static void enqueue(Socket* socket, const void* bytes, size_t size, bool binary)
{
    if (socket->lost)
        return;
    Message* message =
        socket->queued > LOST_BYTES ? NULL : malloc(sizeof *message + LWS_PRE + size);
    if (!message) {
        socket->lost = true;
        lws_set_timeout(socket->wsi, PENDING_TIMEOUT_USER_OK, LWS_TO_KILL_ASYNC);
        return;
    }
    *message = (Message){.size = size, .binary = binary};
    memcpy(message->bytes + LWS_PRE, bytes, size);
    *(socket->first ? &socket->last->next : &socket->first) = message;
    socket->last = message;
    socket->queued += sizeof *message + size;
    lws_callback_on_writable(socket->wsi);
}

static void socket_send_text(Socket* socket, const char* text)
{
    enqueue(socket, text, strlen(text), false);
}

static void socket_send_bytes(Socket* socket, const void* bytes, size_t size)
{
    if (socket->queued < BEHIND_BYTES)
        enqueue(socket, bytes, size, true);
}

static void dequeue(Socket* socket)
{
    Message* message = socket->first;
    socket->first = message->next;
    socket->queued -= sizeof *message + message->size;
    free(message);
}

static int write_one(Socket* socket)
{
    Message* message = socket->first;
    if (!message)
        return 0;
    const int written = lws_write(socket->wsi, message->bytes + LWS_PRE, message->size,
                                  message->binary ? LWS_WRITE_BINARY : LWS_WRITE_TEXT);
    dequeue(socket);
    if (socket->first)
        lws_callback_on_writable(socket->wsi);
    return written < 0 ? -1 : 0;
}

static int receive(const Server* server, Socket* socket, const void* piece, size_t size)
{
    const bool last =
        lws_is_final_fragment(socket->wsi) && !lws_remaining_packet_payload(socket->wsi);
    if (lws_frame_is_binary(socket->wsi)) {
        server->handlers.bytes(socket->peer, piece, size, last);
        return 0;
    }
    const size_t total = socket->text_size + size;
    const bool fits = total <= SERVER_MOST_TEXT;
    char* grown = fits ? realloc(socket->text, total + 1) : socket->text;
    if (fits && !grown)
        return -1;
    if (fits && size)
        memcpy(grown + socket->text_size, piece, size);
    socket->text = grown;
    socket->text_size = last ? 0 : total;
    if (last)
        server->handlers.text(socket->peer, fits ? grown : NULL, total);
    return 0;
}

/* Only GET has a path. A header that is too long is refused. */
static const char* allowed_path(const Server* server, struct lws* wsi, char path[HEADER_BYTES])
{
    char host[HEADER_BYTES], origin[HEADER_BYTES];
    if (lws_hdr_copy(wsi, path, HEADER_BYTES, WSI_TOKEN_GET_URI) <= 0 ||
        lws_hdr_copy(wsi, host, sizeof host, WSI_TOKEN_HOST) < 0 ||
        lws_hdr_copy(wsi, origin, sizeof origin, WSI_TOKEN_ORIGIN) < 0)
        return NULL;
    return access_check(&server->access, path, host, origin);
}

static int open_socket(Server* server, struct lws* wsi, Socket* socket)
{
    char whole[HEADER_BYTES];
    const char* path = allowed_path(server, wsi, whole);
    *socket = (Socket){.wsi = wsi};
    if (path && server->sockets < SERVER_MOST_SOCKETS)
        socket->peer = server->handlers.opened(server->handlers.data, socket, path);
    server->sockets += socket->peer != NULL;
    return socket->peer ? 0 : -1;
}

static void close_socket(Server* server, Socket* socket)
{
    socket->lost = true;
    if (socket->peer) {
        server->handlers.closed(socket->peer);
        server->sockets--;
    }
    while (socket->first)
        dequeue(socket);
    free(socket->text);
    *socket = (Socket){.lost = true};
}

static int handle(struct lws* wsi, enum lws_callback_reasons reason, void* user, void* in,
                  size_t size)
{
    Server* server = lws_context_user(lws_get_context(wsi));
    Socket* socket = user;
    char whole[HEADER_BYTES];
    const char* path = NULL;
    switch (reason) {
    case LWS_CALLBACK_HTTP:
        path = allowed_path(server, wsi, whole);
        return path ? files_serve(wsi, path, server->access.secret) : files_refuse(wsi);
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE:
        return text_alike(in, "websocket") && allowed_path(server, wsi, whole) ? 0
                                                                               : files_refuse(wsi);
    case LWS_CALLBACK_ESTABLISHED:
        return open_socket(server, wsi, socket);
    case LWS_CALLBACK_RECEIVE:
        server->busy = true;
        return socket->peer ? receive(server, socket, in, size) : -1;
    case LWS_CALLBACK_SERVER_WRITEABLE:
        server->busy = true;
        return write_one(socket);
    case LWS_CALLBACK_CLOSED:
        close_socket(server, socket);
        return 0;
    default:
        return 0;
    }
}

/* The socket is our own, since the library does not say why it cannot listen. */
static bool listen_on(Server* server, uint16_t port, Error* error)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int fd = server->listener =
        socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(fd, (struct sockaddr*)&address, sizeof address) != 0 ||
        listen(fd, MOST_CONNECTIONS) != 0 ||
        getsockname(fd, (struct sockaddr*)&address, &(socklen_t){sizeof address}) != 0)
        return FAIL(error, "--web: cannot listen on port %u: %s; with 0, a free one is picked",
                    port, strerror(errno));
    snprintf(server->address, sizeof server->address, "http://127.0.0.1:%u/%s/",
             ntohs(address.sin_port), server->access.secret);
    return true;
}

static bool start_library(Server* server, Error* error)
{
    static const struct lws_protocols protocols[] = {
        {.name = "http",
         .callback = handle,
         .per_session_data_size = sizeof(Socket),
         .rx_buffer_size = 1 << 16},
        {0},
    };
    const struct lws_context_creation_info info = {
        .port = CONTEXT_PORT_NO_LISTEN_SERVER,
        .protocols = protocols,
        .gid = -1,
        .uid = -1,
        .user = server,
        .fd_limit_per_thread = MOST_CONNECTIONS,
        .max_http_header_data = 16384, /* other programs on localhost may have left large cookies */
        .options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS | LWS_SERVER_OPTION_VALIDATE_UTF8,
    };
    lws_set_log_level(0, NULL);
    server->context = lws_create_context(&info);
    server->vhost = server->context ? lws_create_vhost(server->context, &info) : NULL;
    return server->vhost || FAIL(error, "--web: cannot start libwebsockets");
}

static void server_close(Server* server)
{
    if (!server)
        return;
    if (server->context)
        lws_context_destroy(server->context);
    if (server->listener >= 0)
        close(server->listener);
    free(server);
}

static Server* server_open(uint16_t port, const ServerHandlers* handlers, Error* error)
{
    Server* server = malloc(sizeof *server);
    if (server)
        *server = (Server){.listener = -1, .handlers = *handlers};
    if (server ? access_init(&server->access, error) && listen_on(server, port, error) &&
                     start_library(server, error)
               : FAIL_MEMORY(error))
        return server;
    server_close(server);
    return NULL;
}

static const char* server_address(const Server* server)
{
    return server->address;
}

/* What waits in the system's buffer cannot be dropped, so that is kept small. */
static void accept_one(Server* server)
{
    const int fd = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0)
        return;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){BEHIND_BYTES}, sizeof(int));
    lws_adopt_socket_vhost(server->vhost, fd); /* which closes it if there are too many */
    server->busy = true;
}

static void server_serve(Server* server)
{
    server->busy = true;
    for (int round = 0; server->busy && round < MOST_ROUNDS; round++) {
        server->busy = false;
        accept_one(server);
        lws_service(server->context, -1);
    }
}

const ServerModule basin_server = {BASIN_VERSION,    server_open,  server_close,
                                   server_address,   server_serve, socket_send_text,
                                   socket_send_bytes};

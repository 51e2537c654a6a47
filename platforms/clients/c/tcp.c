/* The TCP transport, for POSIX. Firmware that has a transport of its own leaves this file out. */
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include "tcp.h"

#include "message.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#ifndef MSG_MORE
#define MSG_MORE 0
#endif

/* The context is the descriptor itself, so that a client needs no other storage and can be moved. */
static int socket_of(void* context) {
    return (int)(intptr_t)context;
}

static bool send_all(void* context, const uint8_t* data, size_t size, bool more) {
    while (size > 0) {
        const ssize_t sent = send(socket_of(context), data, size, MSG_NOSIGNAL | (more ? MSG_MORE : 0));
        if (sent < 0 && errno == EINTR) continue;
        if (sent < 0) return false;
        data += sent;
        size -= (size_t)sent;
    }
    return true;
}

static size_t receive_some(void* context, uint8_t* data, size_t capacity) {
    for (;;) {
        const ssize_t received = recv(socket_of(context), data, capacity, 0);
        if (received >= 0) return (size_t)received;
        if (errno != EINTR) return 0;
    }
}

static void close_socket(void* context) {
    close(socket_of(context));
}

/* Looking a host's name up would take the heap, so the host is an IPv4 address or localhost. */
static bool parse_address(const char* text, struct sockaddr_in* address) {
    char host[INET_ADDRSTRLEN] = {0};
    const char* colon = strrchr(text, ':');
    if (colon == NULL || (size_t)(colon - text) >= sizeof host) return false;
    memcpy(host, text, (size_t)(colon - text));
    char* end = NULL;
    const long port = strtol(colon + 1, &end, 10);
    if (*end != '\0' || port < 1 || port > 0xFFFF) return false;
    address->sin_family = AF_INET;
    address->sin_port = htons((uint16_t)port);
    return inet_pton(AF_INET, strcmp(host, "localhost") == 0 ? "127.0.0.1" : host, &address->sin_addr) == 1;
}

static pintwin_status fail_to_connect(pintwin_client* client, const char* address, const char* cause) {
    char subject[96];
    snprintf(subject, sizeof subject, "cannot reach a board at '%.60s': ", address);
    return pintwin_fail(client, PINTWIN_LOST, subject, cause);
}

int pintwin_connect_socket(pintwin_client* client, const char* address, int lowest) {
    struct sockaddr_in peer;
    memset(&peer, 0, sizeof peer);
    memset(client, 0, sizeof *client);
    if (!parse_address(address, &peer)) {
        fail_to_connect(client, address, "write an IPv4 address and a port, such as 127.0.0.1:5555");
        return -1;
    }
    int descriptor = socket(AF_INET, SOCK_STREAM, 0);
    const int moved = descriptor < lowest ? fcntl(descriptor, F_DUPFD, lowest) : -1;
    if (moved >= 0) {
        close(descriptor);
        descriptor = moved;
    }
    int failed = descriptor < 0;
    while (!failed && connect(descriptor, (struct sockaddr*)&peer, sizeof peer) != 0 && errno != EISCONN) {
        failed = errno != EINTR && errno != EALREADY;
    }
    if (failed) {
        fail_to_connect(client, address, strerror(errno));
        if (descriptor >= 0) close(descriptor);
        return -1;
    }
    const int on = 1;
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    void* const context = (void*)(intptr_t)descriptor; /* NOLINT(performance-no-int-to-ptr) */
    const pintwin_transport transport = {send_all, receive_some, close_socket, context};
    return pintwin_connect_over(client, &transport) == PINTWIN_OK ? descriptor : -1;
}

pintwin_status pintwin_connect_to(pintwin_client* client, const char* address) {
    /* A program that starts with a standard stream closed must not print into the socket. */
    pintwin_connect_socket(client, address, STDERR_FILENO + 1);
    return client->status;
}

/* Only pintwin itself defines this, for firmware that it has loaded. */
extern bool pintwin_host_transport(pintwin_transport* transport) __attribute__((weak, visibility("default")));

pintwin_status pintwin_connect(pintwin_client* client) {
    pintwin_transport host;
    if (pintwin_host_transport != NULL && pintwin_host_transport(&host))
        return pintwin_connect_over(client, &host);
    const char* address = getenv("PINTWIN");
    if (address != NULL && *address != '\0') return pintwin_connect_to(client, address);
    memset(client, 0, sizeof *client);
    return pintwin_fail(client, PINTWIN_LOST, "PINTWIN is not set; ",
                        "start this program with 'pintwin run BOARD -- PROGRAM', or set it to the address "
                        "that 'pintwin serve' prints");
}

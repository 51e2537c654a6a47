/* The transport that a connection moves to where the board is on the same Linux host. It is part of tcp.c, so
 * that firmware has one file to add or leave out. */
#ifndef PINTWIN_SHARED_MEMORY_H
#define PINTWIN_SHARED_MEMORY_H

#include <pintwin/client.h>

#include "rings.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/un.h>
#include <unistd.h>

/* Firmware that never waits for an answer looks this often whether its board is still there. */
enum { SENDS_BETWEEN_LOOKS = 16 };

/* Returns how many bytes are available, or 0 once the board has gone. */
static size_t await_rings(pintwin_rings* rings, pintwin_ring_need need) {
    for (bool there = true;; there = pintwin_ring_wait(rings, &rings->client, need)) {
        const uint32_t available = pintwin_ring_available(rings, &rings->client, need);
        if (available != 0 || !there) return available <= PINTWIN_RING_SIZE ? available : 0;
        if (need == PINTWIN_FOR_ROOM) pintwin_ring_wake(rings, &rings->client, PINTWIN_FOR_INPUT);
    }
}

static bool write_rings(pintwin_rings* rings, const uint8_t* data, size_t size) {
    if (++rings->client_sends_unheard % SENDS_BETWEEN_LOOKS == 0 &&
        !pintwin_ring_listen(&rings->client, MSG_DONTWAIT | MSG_PEEK)) {
        return false;
    }
    while (size > 0) {
        const size_t room = await_rings(rings, PINTWIN_FOR_ROOM);
        if (room == 0) return false;
        const size_t count = size < room ? size : room;
        pintwin_ring_write(rings, &rings->client, data, count);
        data += count;
        size -= count;
    }
    return true;
}

static bool send_shared(void* context, const uint8_t* data, size_t size, bool more) {
    pintwin_rings* const rings = (pintwin_rings*)context;
    /* A parent and its child may write to the one connection at once. */
    while (__atomic_exchange_n(&rings->client_writing, 1, __ATOMIC_ACQUIRE) != 0) {
        if (!pintwin_ring_listen(&rings->client, MSG_DONTWAIT | MSG_PEEK)) return false;
        sched_yield();
    }
    const bool sent = write_rings(rings, data, size);
    __atomic_store_n(&rings->client_writing, 0, __ATOMIC_RELEASE);
    if (!more) pintwin_ring_wake(rings, &rings->client, PINTWIN_FOR_INPUT);
    return sent;
}

static size_t receive_shared(void* context, uint8_t* data, size_t capacity) {
    pintwin_rings* const rings = (pintwin_rings*)context;
    const size_t available = await_rings(rings, PINTWIN_FOR_INPUT);
    const size_t count = capacity < available ? capacity : available;
    pintwin_ring_read(rings, &rings->client, data, count);
    pintwin_ring_wake(rings, &rings->client, PINTWIN_FOR_ROOM);
    rings->client_sends_unheard = 0;
    return count;
}

static void close_shared(void* context) {
    close(((pintwin_rings*)context)->client.bell);
    munmap(context, sizeof(pintwin_rings));
}

/* The board sends the memory's descriptor to whoever connects to the bell. */
static pintwin_rings* map_rings(int bell) {
    char byte = 0;
    struct iovec part = {&byte, 1};
    union {
        size_t alignment;
        char bytes[CMSG_SPACE(sizeof(int))];
    } control;
    struct msghdr message;
    memset(&message, 0, sizeof message);
    message.msg_iov = &part;
    message.msg_iovlen = 1;
    message.msg_control = &control;
    message.msg_controllen = sizeof control;
    ssize_t received = 0;
    while ((received = recvmsg(bell, &message, MSG_CMSG_CLOEXEC)) < 0 && errno == EINTR) continue;
    const struct cmsghdr* header = received > 0 ? CMSG_FIRSTHDR(&message) : NULL;
    if (header == NULL || header->cmsg_type != SCM_RIGHTS || header->cmsg_len != CMSG_LEN(sizeof(int)))
        return NULL;
    int memory = -1;
    memcpy(&memory, CMSG_DATA(header), sizeof memory);
    void* const rings = mmap(NULL, sizeof(pintwin_rings), PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
    close(memory);
    return rings == MAP_FAILED ? NULL : (pintwin_rings*)rings;
}

/* Takes up the board's offer, and puts the bell in the place of `descriptor`. If anything fails, as where a
 * tunnel leads to another host, the connection stays as it is. */
static void move_to_shared_memory(pintwin_client* client, int descriptor, const char* offer) {
    struct sockaddr_un address;
    memset(&address, 0, sizeof address);
    address.sun_family = AF_UNIX;
    strcat(strcpy(address.sun_path + 1, PINTWIN_BELL_PREFIX), offer);
    const size_t size = offsetof(struct sockaddr_un, sun_path) + 1 + strlen(address.sun_path + 1);
    const int bell = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    if (bell < 0) return;
    pintwin_rings* const rings =
        connect(bell, (struct sockaddr*)&address, (socklen_t)size) == 0 ? map_rings(bell) : NULL;
    /* The first ring tells the board that the client has moved. */
    if (rings != NULL && send(bell, "", 1, MSG_NOSIGNAL) == 1) {
        dup3(bell, descriptor, O_CLOEXEC);
        rings->client.bell = descriptor;
        const pintwin_transport transport = {send_shared, receive_shared, close_shared, rings};
        client->transport = transport;
    } else if (rings != NULL) {
        munmap(rings, sizeof *rings);
    }
    close(bell);
}

static void unmap_shared_memory(const pintwin_transport* transport) {
    if (transport->close == close_shared) munmap(transport->context, sizeof(pintwin_rings));
}

#endif

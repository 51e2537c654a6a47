/* Two rings of bytes in memory that a client and its board share, on Linux. Both ends use this code.
 *
 * An end that has nothing to do spins for as long as that pays, and then sleeps on a socket, the bell. Its
 * peer rings only then. The bell also ends when the peer does, however that happens. */
#ifndef PINTWIN_RINGS_H
#define PINTWIN_RINGS_H

#include <errno.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/socket.h>

/* A client names the layout that it was built with. Change this with the layout: an older one then keeps to
 * TCP. */
#define PINTWIN_RINGS_LAYOUT "1"
/* The abstract name of the bell's socket is this, and then the text in the answer to HELLO. */
#define PINTWIN_BELL_PREFIX "pintwin-"

enum { PINTWIN_RING_SIZE = 1 << 17 };
enum { PINTWIN_CLIENT_SIDE, PINTWIN_BOARD_SIDE };
/* A spin lasts some tens of microseconds, which is what it takes to wake a process on an idle core. */
enum { PINTWIN_LONGEST_SPIN = 2000, PINTWIN_LONGEST_REST = 2047 };

typedef enum { PINTWIN_FOR_INPUT = 1, PINTWIN_FOR_ROOM = 2 } pintwin_ring_need;

/** What one end shows the other, in cache lines of its own. Counts of bytes wrap round. */
typedef struct {
    uint32_t written;
    uint32_t read;
    uint32_t asleep; /**< 0, or the need that it waits to be rung for */
    int32_t core;
    uint32_t resting;
    uint8_t padding[108];
} pintwin_ring_signs;

/** What one end knows for itself. The board keeps its own where no client can reach it. */
typedef struct {
    uint32_t side;
    int32_t bell;
    uint32_t written;
    uint32_t read;
    uint32_t rest;    /**< how many more reads and writes until it spins again */
    uint32_t penalty; /**< the rest after its next spin in vain */
} pintwin_ring_end;

typedef struct {
    pintwin_ring_signs signs[2];
    /* The board never looks at these. They are here so that a connection outlasts a fork, as a socket does.
     */
    pintwin_ring_end client;
    uint32_t client_writing;
    uint32_t client_sends_unheard;
    uint8_t padding[96];
    uint8_t bytes[2][PINTWIN_RING_SIZE];
} pintwin_rings;

/** How many bytes can be read or written. More than PINTWIN_RING_SIZE means that the peer's signs are false.
 */
static inline uint32_t pintwin_ring_available(const pintwin_rings* rings, const pintwin_ring_end* end,
                                              pintwin_ring_need need) {
    const pintwin_ring_signs* peer = &rings->signs[1 - end->side];
    if (need == PINTWIN_FOR_INPUT) return __atomic_load_n(&peer->written, __ATOMIC_SEQ_CST) - end->read;
    return PINTWIN_RING_SIZE - (end->written - __atomic_load_n(&peer->read, __ATOMIC_SEQ_CST));
}

static inline void pintwin_ring_show_state(pintwin_rings* rings, pintwin_ring_end* end) {
    if (end->rest > 0) --end->rest;
    __atomic_store_n(&rings->signs[end->side].resting, end->rest, __ATOMIC_RELAXED);
    __atomic_store_n(&rings->signs[end->side].core, sched_getcpu(), __ATOMIC_RELAXED);
}

/** Spinning pays only if both ends do it: a sleeper on a busy core may be long in coming. */
static inline bool pintwin_ring_resting(const pintwin_rings* rings, const pintwin_ring_end* end) {
    return end->rest > 0 || __atomic_load_n(&rings->signs[1 - end->side].resting, __ATOMIC_RELAXED) > 0;
}

static inline bool pintwin_ring_shares_core(const pintwin_rings* rings, const pintwin_ring_end* end) {
    return __atomic_load_n(&rings->signs[1 - end->side].core, __ATOMIC_RELAXED) == sched_getcpu();
}

static inline size_t pintwin_ring_before_wrap(uint32_t position, size_t count) {
    const size_t rest = PINTWIN_RING_SIZE - position % PINTWIN_RING_SIZE;
    return count < rest ? count : rest;
}

/** Here and in reading, `count` is no more than is available. */
static inline void pintwin_ring_write(pintwin_rings* rings, pintwin_ring_end* end, const uint8_t* data,
                                      size_t count) {
    uint8_t* const ring = rings->bytes[end->side];
    const size_t first = pintwin_ring_before_wrap(end->written, count);
    memcpy(ring + end->written % PINTWIN_RING_SIZE, data, first);
    memcpy(ring, data + first, count - first);
    end->written += (uint32_t)count;
    pintwin_ring_show_state(rings, end);
    __atomic_store_n(&rings->signs[end->side].written, end->written, __ATOMIC_SEQ_CST);
}

static inline void pintwin_ring_read(pintwin_rings* rings, pintwin_ring_end* end, uint8_t* data,
                                     size_t count) {
    const uint8_t* const ring = rings->bytes[1 - end->side];
    const size_t first = pintwin_ring_before_wrap(end->read, count);
    memcpy(data, ring + end->read % PINTWIN_RING_SIZE, first);
    memcpy(data + first, ring, count - first);
    end->read += (uint32_t)count;
    pintwin_ring_show_state(rings, end);
    __atomic_store_n(&rings->signs[end->side].read, end->read, __ATOMIC_SEQ_CST);
}

/** Wakes the peer if it sleeps for `need`. Never blocks. */
static inline void pintwin_ring_wake(pintwin_rings* rings, const pintwin_ring_end* end,
                                     pintwin_ring_need need) {
    uint32_t* const asleep = &rings->signs[1 - end->side].asleep;
    if (__atomic_load_n(asleep, __ATOMIC_SEQ_CST) != (uint32_t)need) return;
    __atomic_store_n(asleep, 0, __ATOMIC_SEQ_CST);
    send(end->bell, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

static inline void pintwin_ring_pause(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
}

/** Returns whether `need` was met without sleeping. A peer on the same core cannot run meanwhile, and each
 *  spin in vain doubles the rest from it. It reads no clock, since firmware may have replaced those. */
static inline bool pintwin_ring_spin(const pintwin_rings* rings, pintwin_ring_end* end,
                                     pintwin_ring_need need) {
    if (pintwin_ring_shares_core(rings, end) || pintwin_ring_resting(rings, end)) return false;
    for (int spins = 0; spins < PINTWIN_LONGEST_SPIN; ++spins) {
        if (pintwin_ring_available(rings, end, need) != 0) {
            end->penalty /= 2;
            return true;
        }
        pintwin_ring_pause();
    }
    end->rest = end->penalty;
    if (end->penalty < PINTWIN_LONGEST_REST) end->penalty = 2 * end->penalty + 1;
    return false;
}

/** Asks to be rung. Returns whether `need` is still unmet, so that it is safe to sleep on the bell. */
static inline bool pintwin_ring_doze(pintwin_rings* rings, const pintwin_ring_end* end,
                                     pintwin_ring_need need) {
    __atomic_store_n(&rings->signs[end->side].asleep, (uint32_t)need, __ATOMIC_SEQ_CST);
    return pintwin_ring_available(rings, end, need) == 0;
}

static inline void pintwin_ring_rise(pintwin_rings* rings, const pintwin_ring_end* end) {
    __atomic_store_n(&rings->signs[end->side].asleep, 0, __ATOMIC_RELAXED);
}

/** Takes one ring of the bell, with the `flags` of recv(). Returns false once the peer has gone. */
static inline bool pintwin_ring_listen(const pintwin_ring_end* end, int flags) {
    char ring = 0;
    const ssize_t count = recv(end->bell, &ring, 1, flags);
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
}

/** Spins, or else sleeps on the bell once. Returns false once the peer has gone. */
static inline bool pintwin_ring_wait(pintwin_rings* rings, pintwin_ring_end* end, pintwin_ring_need need) {
    if (pintwin_ring_spin(rings, end, need)) return true;
    const bool there = !pintwin_ring_doze(rings, end, need) || pintwin_ring_listen(end, 0);
    pintwin_ring_rise(rings, end);
    return there;
}

#endif

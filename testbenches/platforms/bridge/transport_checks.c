/* Firmware for the demo board that must fare alike over TCP and in shared memory. It prints which it has, and
 * then does what its first argument says. */
#define _GNU_SOURCE
#include <pintwin/client.h>

#include "../clients/check.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static pintwin_client board;

static bool shares_memory(void) {
    FILE* const maps = fopen("/proc/self/maps", "r");
    char line[512];
    bool found = false;
    while (fgets(line, sizeof line, maps) != NULL) found = found || strstr(line, "memfd:pintwin") != NULL;
    fclose(maps);
    return found;
}

static pintwin_time now(pintwin_client* client) {
    pintwin_time time = -1;
    CHECK(pintwin_now(client, &time) == PINTWIN_OK);
    return time;
}

static void flood(int microseconds) {
    while (microseconds-- > 0) CHECK(pintwin_wait(&board, PINTWIN_US(1)) == PINTWIN_OK);
}

/* Requests and answers of every size, longer than a ring too, so that each wraps at many places. */
static void mix(void) {
    static uint8_t data[65536];
    static pintwin_time gaps[20000];
    for (size_t i = 0; i < sizeof gaps / sizeof *gaps; ++i) gaps[i] = PINTWIN_NS(50 + (int)(i % 7));
    unsigned seed = 1;
    uint32_t digest = 0;
    for (int turn = 0; turn < 300; ++turn) {
        const bool large = turn % 60 == 59;
        const size_t size = large ? sizeof data : 6 * (1 + (size_t)rand_r(&seed) % 100);
        const pintwin_spi esc = {
            .part = "esc", .clock = PINTWIN_MHZ(10), .mode = 1, .gaps = gaps, .gap_count = large ? 20000 : 0};
        memcpy(data, read_id, sizeof read_id);
        CHECK(pintwin_spi_transfer(&board, &esc, data, turn % 3 == 0 ? NULL : data, size) == PINTWIN_OK);
        for (size_t i = 0; i < size; ++i) digest = digest * 31 + data[i];
        flood(rand_r(&seed) % 300);
    }
    printf("%08X\n", digest);
}

static void await_child(pid_t child) {
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void fork_children(void) {
    for (int turn = 0; turn < 20; ++turn) {
        const pintwin_time start = now(&board);
        flood(1000);
        const pid_t child = fork();
        if (child == 0) {
            if (turn % 2 == 0) CHECK(pintwin_connect(&board) == PINTWIN_OK);
            flood(1000);
            CHECK(pintwin_wait_until(&board, start + PINTWIN_MS(10)) == PINTWIN_OK);
            pintwin_close(&board);
            _exit(0);
        }
        await_child(child);
        flood(1000);
        CHECK(now(&board) == start + PINTWIN_MS(11));
    }
    const pintwin_time start = now(&board) + PINTWIN_NS(100);
    const pid_t child = fork();
    flood(20000);
    if (child == 0) _exit(0);
    await_child(child);
    CHECK(now(&board) == start + PINTWIN_MS(40));
}

/* Leaves the process that many descriptors beyond the one for its connection. */
static void connect_with_spare_descriptors(int spare) {
    struct rlimit usual;
    CHECK(getrlimit(RLIMIT_NOFILE, &usual) == 0 && close_range(3, ~0U, 0) == 0);
    CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){4 + (rlim_t)spare, usual.rlim_max}) == 0);
    CHECK(pintwin_connect(&board) == PINTWIN_OK && setrlimit(RLIMIT_NOFILE, &usual) == 0);
}

int main(int argc, char** argv) {
    const char* const what = argc > 1 ? argv[1] : "";
    connect_with_spare_descriptors(strcmp(what, "cramped") == 0 ? atoi(argv[2]) : 2);
    CHECK(pintwin_wait(&board, PINTWIN_MS(50)) == PINTWIN_OK);
    puts(shares_memory() ? "shared" : "tcp");
    fflush(stdout);
    if (strcmp(what, "mix") == 0) mix();
    if (strcmp(what, "fork") == 0) fork_children();
    pintwin_time time = 0;
    while (strcmp(what, "ask") == 0 && pintwin_now(&board, &time) == PINTWIN_OK) usleep(100);
    while (strcmp(what, "tell") == 0 && pintwin_wait(&board, 1) == PINTWIN_OK) usleep(20000);
    if (strcmp(what, "ask") == 0 || strcmp(what, "tell") == 0) return puts(pintwin_error(&board)) < 0;

    flood(20000);
    if (strcmp(what, "misspell") == 0) pintwin_set_integer(&board, "esc.nothing", 1);
    if (strcmp(what, "crash") == 0) raise(SIGKILL);
    if (strcmp(what, "hang") == 0) pause();
    if (strcmp(what, "exec") == 0) execvp(argv[2], argv + 2);
    pintwin_close(&board);
    CHECK(!shares_memory());
    return 0;
}

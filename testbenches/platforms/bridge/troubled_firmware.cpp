// Firmware for the tests of --load and of several programs. Its first argument says what it does.
#include <pintwin/client.h>

#include <err.h>
#include <error.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

// The C library has a function of this name.
extern "C" {
int advance = 7;
}

inline int& shared_by_the_loader() {
    static int count = 0;
    return count;
}

namespace {

pintwin_client board;
volatile bool for_ever = true;

int recurse(int depth) {
    volatile char ballast[512] = {};
    ballast[0] = static_cast<char>(depth);
    return for_ever ? recurse(depth + 1) + ballast[0] : 0;
}

void farewell() {
    pintwin_time now = 0;
    pintwin_wait_until(&board, PINTWIN_MS(60));
    pintwin_now(&board, &now);
    std::printf("farewell at %lld ms\n", static_cast<long long>(now / PINTWIN_MS(1)));
}

int count() {
    for (int i = 0; i < 5; ++i, pintwin_wait(&board, PINTWIN_US(1))) {
        ++advance;
        ++shared_by_the_loader();
    }
    return advance == 12 && shared_by_the_loader() == 5 ? 0 : 1;
}

// Far longer than the client's buffer, so the request and its answer go in pieces.
int transfer_much() {
    const pintwin_spi spi = {.part = "esc", .clock = PINTWIN_MHZ(10), .mode = 1};
    std::vector<std::uint8_t> data(65532);
    return pintwin_spi_transfer(&board, &spi, data.data(), data.data(), data.size());
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
    const std::string what = argc > 1 ? argv[1] : "";
    if (pintwin_connect(&board) != PINTWIN_OK || pintwin_wait(&board, PINTWIN_MS(50)) != PINTWIN_OK) return 9;
    std::atexit(farewell);
    if (what == "count") return count();
    if (what == "much") return transfer_much();
    if (what == "exit") std::exit(3);
    if (what == "_exit") _exit(4);
    if (what == "quick_exit") std::quick_exit(5);
    if (what == "errx") errx(6, "gave up");
    if (what == "error") error(7, 0, "gave up");
    if (what == "throw") throw std::runtime_error("uncaught");
    if (what == "overflow") return recurse(0);
    if (what == "misspell") pintwin_set_integer(&board, "esc.nothing", 1);
    if (what == "sleep") sleep(100);
    while (what == "spin" && for_ever) continue;
    while (what == "tick" && pintwin_wait(&board, PINTWIN_MS(1)) == PINTWIN_OK) continue;
    return 0;
}

/* The baseline for the bridge: two processes that pass a short message to and fro on loopback.
 * Usage: ping_pong ROUNDS */
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static char message[32];

static bool hear(int peer) {
    return recv(peer, message, sizeof message, MSG_WAITALL) == sizeof message;
}

static bool say(int peer) {
    return send(peer, message, sizeof message, 0) == sizeof message;
}

static int without_delay(int peer) {
    const int on = 1;
    setsockopt(peer, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    return peer;
}

int main(int argc, char** argv) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct sockaddr* const generic = (struct sockaddr*)&address;
    socklen_t size = sizeof address;
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (argc < 2 || bind(listener, generic, size) || listen(listener, 1) ||
        getsockname(listener, generic, &size)) {
        return EXIT_FAILURE;
    }
    if (fork() == 0) {
        const int client = without_delay(accept(listener, NULL, NULL));
        while (hear(client) && say(client)) continue;
        return EXIT_SUCCESS;
    }
    const int server = without_delay(socket(AF_INET, SOCK_STREAM, 0));
    bool good = connect(server, generic, size) == 0;
    for (long rounds = atol(argv[1]); good && rounds > 0; --rounds) good = say(server) && hear(server);
    close(server);
    return good && wait(NULL) > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

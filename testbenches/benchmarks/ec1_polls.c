/* Firmware that needs the answer to every transfer: it polls the EC-1 for its device id, FRAMES times.
 * The count comes from the environment, which loaded firmware shares. */
#include <pintwin/client.h>

#include <stdlib.h>
#include <string.h>

int main(void) {
    static const uint8_t read_id[6] = {0x01, 0x04, 0x30};
    static const uint8_t id[6] = {0x30, 0x00, 0x45, 0x43, 0x5E, 0x31};
    const pintwin_spi esc = {.part = "esc", .clock = PINTWIN_MHZ(18.75), .mode = 1};
    const char* const frames = getenv("FRAMES");
    pintwin_client board;
    if (!frames || pintwin_connect(&board) || pintwin_wait(&board, PINTWIN_MS(50)) ||
        pintwin_spi_transfer(&board, &esc, read_id, NULL, sizeof read_id) ||
        pintwin_wait(&board, PINTWIN_US(2))) {
        return EXIT_FAILURE;
    }
    for (long left = atol(frames); left > 0; --left) {
        uint8_t reply[6];
        if (pintwin_spi_transfer(&board, &esc, NULL, reply, sizeof reply)) return EXIT_FAILURE;
        if (memcmp(reply, id, sizeof id) != 0) return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}

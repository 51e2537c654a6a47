/* Reads the thermometer of board.yaml. */
#include <pintwin/client.h>

#include <stdio.h>

int main(void) {
    pintwin_client board;
    const pintwin_spi oven = {.part = "oven", .clock = PINTWIN_MHZ(4)};
    uint8_t word[2];

    if (pintwin_connect(&board) || pintwin_wait(&board, PINTWIN_MS(2)) ||
        pintwin_spi_transfer(&board, &oven, NULL, word, sizeof word)) {
        fprintf(stderr, "%s\n", pintwin_error(&board));
        return 1;
    }
    printf("oven: %d degrees\n", (int16_t)(word[0] << 8 | word[1]) / 16);
    return 0;
}

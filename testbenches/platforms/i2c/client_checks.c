/* The C client's I2C and register calls, on the built-in board `fvio`. */
#include <pintwin/client.h>

#include "../clients/check.h"

#include <string.h>

int main(void) {
    pintwin_client board;
    const pintwin_i2c rom = {.bus = "i2c0", .address = 0x50, .clock = PINTWIN_KHZ(400)};
    const pintwin_i2c with_direction_bit = {.bus = "i2c0", .address = 0xA0};
    uint8_t data[300];
    uint32_t word = 0;
    CHECK(pintwin_connect(&board) == PINTWIN_OK);

    CHECK(pintwin_i2c_transfer(&board, &rom, "\xFF\x42", 2, NULL, 0) == PINTWIN_OK);
    CHECK(pintwin_i2c_transfer(&board, &rom, NULL, 0, NULL, 0) == PINTWIN_NACK);
    CHECK(strcmp(pintwin_error(&board), "i2c0: the address was not acknowledged") == 0);
    CHECK(pintwin_wait(&board, PINTWIN_MS(5)) == PINTWIN_OK);
    CHECK(pintwin_i2c_transfer(&board, &rom, "\x00", 1, data, sizeof data) == PINTWIN_OK);
    CHECK(data[254] == 0xFF && data[255] == 0x42 && data[299] == 0xFF);
    CHECK(pintwin_i2c_transfer(&board, &with_direction_bit, NULL, 0, data, 1) == PINTWIN_REFUSED);

    CHECK(pintwin_set_text(&board, "rom.fault", "hung") == PINTWIN_OK);
    CHECK(pintwin_i2c_transfer(&board, &rom, NULL, 0, data, 1) == PINTWIN_STUCK);
    CHECK(pintwin_i2c_clear(&board, &rom) == PINTWIN_OK);
    CHECK(pintwin_i2c_transfer(&board, &rom, NULL, 0, data, 1) == PINTWIN_OK);

    CHECK(pintwin_write(&board, "fvio", 0xB011C108, 4, 0x123456) == PINTWIN_OK);
    CHECK(pintwin_read(&board, "fvio", 0xB011C109, 2, &word) == PINTWIN_OK && word == 0x1234);
    CHECK(pintwin_read(&board, "fvio", 0xB011C108, 3, &word) == PINTWIN_REFUSED);
    return 0;
}

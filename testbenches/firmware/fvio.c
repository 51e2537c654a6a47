/* Runs each of the fvIO I2C plug-in's five sequences against the EEPROM of the built-in board `fvio`, and
 * then reads its accelerometer. */
#include "fvio_driver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EEPROM_BLOCK_1 = 0x51, ADXL345 = 0x53, FAST_MODE = 12 };

static bool store(const fvio_slot* slot, fvio_command command, const uint8_t* data, size_t size) {
    /* The engine does not show a NACK, so the write cycle cannot be polled. */
    return fvio_run(slot, command, EEPROM_BLOCK_1, data, size, NULL, 0) &&
           pintwin_wait(slot->board, PINTWIN_MS(5)) == PINTWIN_OK;
}

static bool use_eeprom(const fvio_slot* slot) {
    const uint8_t first[] = {0x10, 0x11, 0x22};
    const uint8_t second[] = {0x12, 0x33};
    if (!store(slot, FVIO_WRITE, first, sizeof first) ||
        !store(slot, FVIO_WRITE_BY_FIFO, second, sizeof second)) {
        return false;
    }
    for (fvio_command command = FVIO_READ_TO_OREG; command <= FVIO_READ_BY_FIFO; ++command) {
        uint8_t data[3];
        if (!fvio_run(slot, command, EEPROM_BLOCK_1, first, 1, data, sizeof data)) return false;
        printf("CMD %d read %02X %02X %02X\n", (int)command, data[0], data[1], data[2]);
        if (memcmp(data, "\x11\x22\x33", sizeof data) != 0) return false;
    }
    return true;
}

static bool use_accelerometer(const fvio_slot* slot) {
    const uint8_t measure[] = {0x2D, 0x08};
    const uint8_t data_x0 = 0x32;
    uint8_t data[6];
    if (!fvio_run(slot, FVIO_WRITE, ADXL345, measure, sizeof measure, NULL, 0) ||
        pintwin_wait(slot->board, PINTWIN_MS(11.1)) != PINTWIN_OK ||
        !fvio_run(slot, FVIO_READ_TO_FIFO, ADXL345, &data_x0, 1, data, sizeof data)) {
        return false;
    }
    for (int axis = 0; axis < 3; ++axis) {
        printf("%c: %.2f g\n", 'x' + axis, (int16_t)(data[2 * axis] | data[2 * axis + 1] << 8) / 256.0);
    }
    return true;
}

int main(void) {
    pintwin_client board;
    const fvio_slot eeprom = {&board, "fvio", 0, FAST_MODE};
    const fvio_slot accelerometer = {&board, "fvio", 1, FAST_MODE};
    if (pintwin_connect(&board) == PINTWIN_OK && use_eeprom(&eeprom) && use_accelerometer(&accelerometer)) {
        return EXIT_SUCCESS;
    }
    fprintf(stderr, "failed: %s\n", pintwin_error(&board));
    return EXIT_FAILURE;
}

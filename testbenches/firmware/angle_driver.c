#include "angle_driver.h"

enum { ANGLE_TAG = 1, ERROR_TAG = 2 }; /* bits 1:0 of the word, 1.14 */

angle_reading angle_read(const angle_sensor* sensor) {
    const pintwin_time gaps[] = {sensor->start_gap, PINTWIN_US(13)};
    const pintwin_spi spi = {.part = sensor->part,
                             .clock = PINTWIN_KHZ(400),
                             .mode = 1,
                             .lead = PINTWIN_US(3),
                             .lag = PINTWIN_US(3),
                             .gaps = gaps,
                             .gap_count = 2};
    uint8_t frame[10] = {0xAA, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};
    angle_reading reading = {.status = ANGLE_NO_ANSWER};
    if (pintwin_spi_transfer(sensor->board, &spi, frame, frame, sizeof frame)) return reading;

    const uint16_t word = (uint16_t)(frame[2] << 8 | frame[3]);
    const uint16_t inverse = (uint16_t)(frame[4] << 8 | frame[5]);
    if ((word ^ inverse) != 0xFFFF) return reading;
    if ((word & 3) == ANGLE_TAG) {
        reading.status = ANGLE_OK;
        reading.degrees = (word >> 2) * 360.0 / 16384;
    } else if ((word & 3) == ERROR_TAG) {
        reading.status = ANGLE_SENSOR_ERROR;
        reading.error_bits = word & 0xFFFC;
    }
    return reading;
}

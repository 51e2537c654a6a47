/* A driver for the Novotechnik angle sensor. Sections are those of its "SPI protocol". */
#ifndef ANGLE_DRIVER_H
#define ANGLE_DRIVER_H

#include <pintwin/client.h>

#define ANGLE_START_UP PINTWIN_MS(10) /* 1.8 */

typedef struct {
    pintwin_client* board;
    const char* part;
    pintwin_time start_gap; /* t7, after the start byte: at least 15 us */
} angle_sensor;

typedef enum { ANGLE_OK, ANGLE_NO_ANSWER, ANGLE_SENSOR_ERROR } angle_status;

typedef struct {
    angle_status status;
    double degrees;      /* with ANGLE_OK */
    uint16_t error_bits; /* with ANGLE_SENSOR_ERROR, after which the sensor starts up again */
} angle_reading;

angle_reading angle_read(const angle_sensor* sensor);

#endif

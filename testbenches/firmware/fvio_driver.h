/* A polling driver for one slot of the fvIO I2C plug-in. */
#ifndef FVIO_DRIVER_H
#define FVIO_DRIVER_H

#include <pintwin/client.h>

typedef struct {
    pintwin_client* board;
    const char* part;
    unsigned slot;
    uint8_t cwait; /**< SCL runs at 5 MHz / (cwait + 1) */
} fvio_slot;

typedef enum {
    FVIO_READ_TO_OREG = 0,
    FVIO_READ_TO_FIFO = 1,
    FVIO_READ_BY_FIFO = 2,
    FVIO_WRITE = 3,
    FVIO_WRITE_BY_FIFO = 4
} fvio_command;

/** Runs one sequence with the target at `address`. A read fills `received` in bus order, and a write has
 *  `receive_size` 0. Returns false if the board is lost or the engine never finishes. */
bool fvio_run(const fvio_slot* slot, fvio_command command, uint8_t address, const uint8_t* data, size_t size,
              uint8_t* received, size_t receive_size);

#endif

/* A driver for the EC-1, with the sequences of section 7.3 of Renesas's note R01AN3780JJ0100.
 * Each function returns false if the EC-1 refused the command or never finished it. */
#ifndef EC1_DRIVER_H
#define EC1_DRIVER_H

#include <pintwin/client.h>

enum {
    EC1_PROCESS_RAM = 0x1000,
    EC1_DEVICEID = 0x3000,
    EC1_REVNO = 0x3004,
    EC1_STATUS = 0x3006,
    EC1_CONTROL = 0x3008,
    EC1_SCRATCH0 = 0x300A
};

typedef struct {
    pintwin_client* board;
    const char* part;
} ec1_device;

/* 7.3.1: `size` is 1, 2 or 4. */
bool ec1_read(const ec1_device* ec1, uint16_t address, uint8_t size, uint32_t* value);
/* 7.3.2: `size` is 1 or 2. */
bool ec1_write(const ec1_device* ec1, uint16_t address, uint8_t size, uint16_t value);
/* 7.3.3 */
bool ec1_read_block(const ec1_device* ec1, uint16_t address, uint8_t* data, uint8_t size);
/* 7.3.4 */
bool ec1_write_block(const ec1_device* ec1, uint16_t address, const uint8_t* data, uint8_t size);
/* 7.3.5: tries for up to a second. */
bool ec1_await_start_up(const ec1_device* ec1);
/* 7.3.6 */
bool ec1_reset(const ec1_device* ec1);

#endif

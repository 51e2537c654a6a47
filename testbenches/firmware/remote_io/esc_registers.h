/* The ESC's registers that the stack uses, and the layout of its memory, which the SII repeats. */
#ifndef ESC_REGISTERS_H
#define ESC_REGISTERS_H

#include <stdint.h>

enum {
    ESC_DL_STATUS = 0x0110,
    ESC_AL_CONTROL = 0x0120,
    ESC_AL_STATUS = 0x0130,
    ESC_AL_STATUS_CODE = 0x0134,
    ESC_AL_EVENT_MASK = 0x0204,
    ESC_AL_EVENT = 0x0220,
    ESC_WATCHDOG_STATUS = 0x0440,
    ESC_SYNC_MANAGERS = 0x0800,
    ESC_SYNC_ACTIVATION = 0x0981,
    ESC_NEXT_SYNC0 = 0x0990,
    ESC_SYNC0_CYCLE = 0x09A0
};

enum { DL_EEPROM_LOADED = 0x01, WATCHDOG_RUNNING = 0x01, SYNC0_RUNNING = 0x03 };

enum {
    EVENT_CONTROL = 0x0001,
    EVENT_ACTIVATION = 0x0010,
    EVENT_WATCHDOG = 0x0040,
    EVENT_REQUEST_WRITTEN = 0x0100,
    EVENT_REPLY_READ = 0x0200,
    EVENT_OUTPUTS_WRITTEN = 0x0400
};

/* The SyncManagers, the offsets of their registers, and their bits. */
enum { SM_REQUEST, SM_REPLY, SM_OUTPUTS, SM_INPUTS, SM_COUNT = 8 };
enum {
    SM_START = 0,
    SM_LENGTH = 2,
    SM_CONTROL = 4,
    SM_STATUS = 5,
    SM_ACTIVATE = 6,
    SM_PDI_CONTROL = 7,
    SM_SIZE = 8
};
enum {
    SM_MODE_AND_DIRECTION = 0x0F,
    SM_FULL = 0x08,
    SM_ENABLED = 0x01,
    SM_DEACTIVATED = 0x01,
    SM_REPEAT = 0x02
};

enum { REQUEST_START = 0x1000, REPLY_START = 0x1080, OUTPUTS_START = 0x1100, INPUTS_START = 0x1180 };
enum { MAILBOX_SIZE = 128, OUTPUTS_SIZE = 2, INPUTS_SIZE = 4 };

static inline uint16_t sm_register(int number, int offset) {
    return (uint16_t)(ESC_SYNC_MANAGERS + SM_SIZE * number + offset);
}

/* EtherCAT is little-endian, whatever the CPU is. */
static inline uint32_t get_number(const uint8_t* bytes, int size) {
    uint32_t value = 0;
    while (size-- > 0) value = value << 8 | bytes[size];
    return value;
}

static inline void put_number(uint8_t* bytes, uint32_t value, int size) {
    for (int i = 0; i < size; ++i) bytes[i] = (uint8_t)(value >> 8 * i);
}

#endif

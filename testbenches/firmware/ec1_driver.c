#include "ec1_driver.h"

#include <string.h>

enum { POLL = 0x00, RD = 0x01, WR = 0x02, SQRD = 0x03, SQWR = 0x04, DTRD = 0x05, DTWR = 0x06 };
enum { ERROR_BIT = 0x8000, BUSY_BIT = 0x4000, ADDRESS_BITS = 0x3FFF };
enum { FRAME_SIZE = 6, DATA_OFFSET = 2, DATA_SIZE = 4, MOST_POLLS = 1000, SOFTWARE_RESET = 0x0080 };

static const uint32_t device_id = 0x45435E31;

static bool exchange(const ec1_device* ec1, const uint8_t* frame, uint8_t* reply) {
    const pintwin_spi spi = {.part = ec1->part, .clock = PINTWIN_MHZ(12.5), .mode = 1};
    return pintwin_spi_transfer(ec1->board, &spi, frame, reply, FRAME_SIZE) == PINTWIN_OK;
}

static bool send_command(const ec1_device* ec1, uint8_t command, uint8_t size, uint16_t address,
                         uint16_t data) {
    const uint8_t frame[FRAME_SIZE] = {
        command, size, (uint8_t)(address >> 8), (uint8_t)address, (uint8_t)(data >> 8), (uint8_t)data};
    return exchange(ec1, frame, NULL);
}

/* A command is done once BUSY is 0 and its address comes back. */
static bool await_reply(const ec1_device* ec1, uint16_t address, int polls, uint8_t* reply) {
    const uint8_t poll[FRAME_SIZE] = {POLL};
    while (polls-- > 0 && exchange(ec1, poll, reply)) {
        const unsigned status = (unsigned)(reply[0] << 8 | reply[1]);
        if (!(status & BUSY_BIT) && (status & ADDRESS_BITS) == address) return !(status & ERROR_BIT);
    }
    return false;
}

static bool run_command(const ec1_device* ec1, uint8_t command, uint8_t size, uint16_t address,
                        uint16_t data) {
    uint8_t reply[FRAME_SIZE];
    return send_command(ec1, command, size, address, data) && await_reply(ec1, address, MOST_POLLS, reply);
}

static bool read_register(const ec1_device* ec1, uint16_t address, uint8_t size, int polls, uint32_t* value) {
    uint8_t reply[FRAME_SIZE];
    if (!send_command(ec1, RD, size, address, 0) || !await_reply(ec1, address, polls, reply)) return false;
    *value = 0;
    for (int i = 0; i < size; ++i) *value = *value << 8 | reply[DATA_OFFSET + i];
    return true;
}

static uint8_t piece_size(int left) {
    return (uint8_t)(left < DATA_SIZE ? left : DATA_SIZE);
}

bool ec1_read(const ec1_device* ec1, uint16_t address, uint8_t size, uint32_t* value) {
    return read_register(ec1, address, size, MOST_POLLS, value);
}

bool ec1_write(const ec1_device* ec1, uint16_t address, uint8_t size, uint16_t value) {
    /* Data is left-justified. */
    return run_command(ec1, WR, size, address, (uint16_t)(size == 1 ? value << 8 : value));
}

bool ec1_read_block(const ec1_device* ec1, uint16_t address, uint8_t* data, uint8_t size) {
    if (!run_command(ec1, SQRD, size, address, 0) || !send_command(ec1, DTRD, 0, 0, 0)) return false;
    for (int done = 0; done < size; done += DATA_SIZE) {
        const uint8_t piece = piece_size(size - done);
        uint8_t frame[FRAME_SIZE] = {DTRD, piece};
        if (!exchange(ec1, frame, frame)) return false;
        memcpy(data + done, frame + DATA_OFFSET, piece);
    }
    return true;
}

bool ec1_write_block(const ec1_device* ec1, uint16_t address, const uint8_t* data, uint8_t size) {
    for (int done = 0; done < size; done += DATA_SIZE) {
        const uint8_t piece = piece_size(size - done);
        uint8_t frame[FRAME_SIZE] = {DTWR, piece};
        memcpy(frame + DATA_OFFSET, data + done, piece);
        if (!exchange(ec1, frame, NULL)) return false;
    }
    return run_command(ec1, SQWR, size, address, 0);
}

bool ec1_await_start_up(const ec1_device* ec1) {
    /* A command that comes too early is lost, so every try sends it again. */
    for (int tries = 0; tries < 100; ++tries) {
        uint32_t id = 0;
        if (pintwin_wait(ec1->board, PINTWIN_MS(10))) return false;
        if (read_register(ec1, EC1_DEVICEID, 4, 8, &id) && id == device_id) return true;
    }
    return false;
}

bool ec1_reset(const ec1_device* ec1) {
    return send_command(ec1, WR, 2, EC1_CONTROL, SOFTWARE_RESET) && ec1_await_start_up(ec1);
}

#include "esc_access.h"

#include "../ec1_driver.h"
#include "esc_registers.h"

#include <stdio.h>
#include <stdlib.h>

static pintwin_client board;
static ec1_device ec1;
static char catirq[80];
static char catsync0[80];

static void require(bool done, const char* what) {
    if (done) return;
    fprintf(stderr, "remote_io: %s failed. %s\n", what, pintwin_error(&board));
    exit(EXIT_FAILURE);
}

static uint32_t read_number(uint16_t address, uint8_t size) {
    uint32_t value = 0;
    require(ec1_read(&ec1, address, size, &value), "a register read");
    return value;
}

pintwin_client* HW_Init(const char* part) {
    ec1 = (ec1_device){&board, part};
    snprintf(catirq, sizeof catirq, "%s.catirq", part);
    snprintf(catsync0, sizeof catsync0, "%s.catsync0", part);
    require(pintwin_connect(&board) == PINTWIN_OK, "connecting");
    require(ec1_await_start_up(&ec1), "the start-up check");
    require(HW_EscReadWord(ESC_DL_STATUS) & DL_EEPROM_LOADED, "loading the EEPROM");
    return &board;
}

void HW_WaitForInterrupt(void) {
    const pintwin_condition interrupts[] = {{catirq, PINTWIN_HIGH}, {catsync0, PINTWIN_RISING}};
    require(pintwin_wait_for_pins(&board, interrupts, 2, PINTWIN_FOREVER, NULL) == PINTWIN_OK, "sleeping");
}

uint16_t HW_GetALEventRegister(void) {
    return HW_EscReadWord(ESC_AL_EVENT);
}

void HW_EscRead(uint8_t* data, uint16_t address, uint8_t length) {
    require(ec1_read_block(&ec1, address, data, length), "a sequential read");
}

uint8_t HW_EscReadByte(uint16_t address) {
    return (uint8_t)read_number(address, 1);
}

uint16_t HW_EscReadWord(uint16_t address) {
    return (uint16_t)read_number(address, 2);
}

uint32_t HW_EscReadDWord(uint16_t address) {
    return read_number(address, 4);
}

void HW_EscWrite(const uint8_t* data, uint16_t address, uint8_t length) {
    require(ec1_write_block(&ec1, address, data, length), "a sequential write");
}

void HW_EscWriteByte(uint8_t value, uint16_t address) {
    require(ec1_write(&ec1, address, 1, value), "a register write");
}

void HW_EscWriteWord(uint16_t value, uint16_t address) {
    require(ec1_write(&ec1, address, 2, value), "a register write");
}

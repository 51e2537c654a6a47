#include "lines.h"

#include <cpu.h>
#include <stm32_hal.h>
#include <string.h>

#pragma weak HAL_I2C_MspInit
#pragma weak HAL_I2C_MspDeInit
#pragma weak HAL_I2C_MasterTxCpltCallback
#pragma weak HAL_I2C_MasterRxCpltCallback
#pragma weak HAL_I2C_MemTxCpltCallback
#pragma weak HAL_I2C_MemRxCpltCallback
#pragma weak HAL_I2C_ErrorCallback

typedef void (*i2c_callback)(I2C_HandleTypeDef*);

typedef struct {
    pintwin_peripheral wiring;
    I2C_InitTypeDef init;
    I2C_HandleTypeDef* busy_with;
    i2c_callback callback;
} i2c_hardware;

static i2c_hardware i2c_units[I2C_UNITS];

static i2c_hardware* i2c_of(const I2C_HandleTypeDef* hi2c) {
    if (hi2c->Instance == NULL) pintwin_cpu_fail("an I2C handle has no Instance");
    return &i2c_units[((const char*)hi2c->Instance)[sizeof "I2C" - 1] - '1'];
}

HAL_StatusTypeDef HAL_I2C_Init(I2C_HandleTypeDef* hi2c) {
    if (hi2c == NULL) return HAL_ERROR;
    if (hi2c->State == HAL_I2C_STATE_RESET && HAL_I2C_MspInit != NULL) HAL_I2C_MspInit(hi2c);
    i2c_hardware* const i2c = i2c_of(hi2c);
    pintwin_cpu_done(pintwin_find_peripheral(pintwin_cpu(), (const char*)hi2c->Instance, &i2c->wiring));
    i2c->init = hi2c->Init;
    hi2c->ErrorCode = HAL_I2C_ERROR_NONE;
    hi2c->State = HAL_I2C_STATE_READY;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_I2C_DeInit(I2C_HandleTypeDef* hi2c) {
    if (hi2c == NULL) return HAL_ERROR;
    if (HAL_I2C_MspDeInit != NULL) HAL_I2C_MspDeInit(hi2c);
    hi2c->State = HAL_I2C_STATE_RESET;
    return HAL_OK;
}

HAL_I2C_StateTypeDef HAL_I2C_GetState(const I2C_HandleTypeDef* hi2c) {
    pintwin_cpu_now();
    return hi2c->State;
}

uint32_t HAL_I2C_GetError(const I2C_HandleTypeDef* hi2c) {
    return hi2c->ErrorCode;
}

static HAL_StatusTypeDef exchange_i2c(I2C_HandleTypeDef* hi2c, uint16_t address, const uint8_t* send,
                                      size_t send_size, uint8_t* receive, size_t receive_size) {
    if (hi2c->State != HAL_I2C_STATE_READY && HAL_I2C_GetState(hi2c) != HAL_I2C_STATE_READY) return HAL_BUSY;
    const i2c_hardware* const i2c = i2c_of(hi2c);
    const bool ten_bit = i2c->init.AddressingMode == I2C_ADDRESSINGMODE_10BIT;
    const pintwin_i2c target = {.bus = i2c->wiring.bus,
                                .address = ten_bit ? address & 0x3FF : address >> 1 & 0x7F,
                                .ten_bit = ten_bit,
                                .clock = PINTWIN_HZ(1) * i2c->init.ClockSpeed};
    const pintwin_status status = pintwin_cpu_i2c_done(
        pintwin_i2c_transfer(pintwin_cpu()->client, &target, send, send_size, receive, receive_size));
    hi2c->ErrorCode = status == PINTWIN_OK     ? HAL_I2C_ERROR_NONE
                      : status == PINTWIN_NACK ? HAL_I2C_ERROR_AF
                                               : HAL_I2C_ERROR_TIMEOUT;
    return status == PINTWIN_OK ? HAL_OK : HAL_ERROR;
}

HAL_StatusTypeDef HAL_I2C_IsDeviceReady(I2C_HandleTypeDef* hi2c, uint16_t DevAddress, uint32_t Trials,
                                        uint32_t Timeout) {
    HAL_StatusTypeDef status;
    do {
        status = HAL_I2C_Master_Transmit(hi2c, DevAddress, NULL, 0, Timeout);
    } while (status == HAL_ERROR && hi2c->ErrorCode == HAL_I2C_ERROR_AF && Trials-- > 1);
    return status;
}

HAL_StatusTypeDef HAL_I2C_Master_Transmit(I2C_HandleTypeDef* hi2c, uint16_t DevAddress, const uint8_t* pData,
                                          uint16_t Size, uint32_t Timeout) {
    UNUSED(Timeout);
    return exchange_i2c(hi2c, DevAddress, pData, Size, NULL, 0);
}

HAL_StatusTypeDef HAL_I2C_Master_Receive(I2C_HandleTypeDef* hi2c, uint16_t DevAddress, uint8_t* pData,
                                         uint16_t Size, uint32_t Timeout) {
    UNUSED(Timeout);
    return exchange_i2c(hi2c, DevAddress, NULL, 0, pData, Size);
}

/* Returns the number of bytes. */
static size_t put_location(uint8_t* bytes, uint16_t location, uint16_t size) {
    const bool wide = size != I2C_MEMADD_SIZE_8BIT;
    if (wide) *bytes++ = (uint8_t)(location >> 8);
    *bytes = (uint8_t)location;
    return wide ? 2 : 1;
}

HAL_StatusTypeDef HAL_I2C_Mem_Write(I2C_HandleTypeDef* hi2c, uint16_t DevAddress, uint16_t MemAddress,
                                    uint16_t MemAddSize, const uint8_t* pData, uint16_t Size,
                                    uint32_t Timeout) {
    UNUSED(Timeout);
    uint8_t message[2 + Size];
    const size_t head = put_location(message, MemAddress, MemAddSize);
    if (Size > 0) memcpy(message + head, pData, Size);
    return exchange_i2c(hi2c, DevAddress, message, head + Size, NULL, 0);
}

HAL_StatusTypeDef HAL_I2C_Mem_Read(I2C_HandleTypeDef* hi2c, uint16_t DevAddress, uint16_t MemAddress,
                                   uint16_t MemAddSize, uint8_t* pData, uint16_t Size, uint32_t Timeout) {
    UNUSED(Timeout);
    uint8_t location[2];
    return exchange_i2c(hi2c, DevAddress, location, put_location(location, MemAddress, MemAddSize), pData,
                        Size);
}

static void complete_i2c(unsigned line) {
    const i2c_hardware* const i2c = &i2c_units[line - FIRST_I2C_LINE];
    pintwin_cpu_handle(line, NULL);
    i2c->busy_with->State = HAL_I2C_STATE_READY;
    if (i2c->callback != NULL) i2c->callback(i2c->busy_with);
}

static HAL_StatusTypeDef call_back_later(I2C_HandleTypeDef* hi2c, HAL_StatusTypeDef status,
                                         HAL_I2C_StateTypeDef state, i2c_callback callback) {
    if (status == HAL_BUSY) return status;
    i2c_hardware* const i2c = i2c_of(hi2c);
    i2c->busy_with = hi2c;
    i2c->callback = status == HAL_OK ? callback : HAL_I2C_ErrorCallback;
    hi2c->State = state;
    const unsigned line = FIRST_I2C_LINE + (unsigned)(i2c - i2c_units);
    pintwin_cpu_handle(line, complete_i2c);
    pintwin_cpu_set_pending(line, true);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_I2C_Master_Transmit_IT(I2C_HandleTypeDef* hi2c, uint16_t DevAddress,
                                             const uint8_t* pData, uint16_t Size) {
    return call_back_later(hi2c, HAL_I2C_Master_Transmit(hi2c, DevAddress, pData, Size, HAL_MAX_DELAY),
                           HAL_I2C_STATE_BUSY_TX, HAL_I2C_MasterTxCpltCallback);
}

HAL_StatusTypeDef HAL_I2C_Master_Receive_IT(I2C_HandleTypeDef* hi2c, uint16_t DevAddress, uint8_t* pData,
                                            uint16_t Size) {
    return call_back_later(hi2c, HAL_I2C_Master_Receive(hi2c, DevAddress, pData, Size, HAL_MAX_DELAY),
                           HAL_I2C_STATE_BUSY_RX, HAL_I2C_MasterRxCpltCallback);
}

HAL_StatusTypeDef HAL_I2C_Mem_Write_IT(I2C_HandleTypeDef* hi2c, uint16_t DevAddress, uint16_t MemAddress,
                                       uint16_t MemAddSize, const uint8_t* pData, uint16_t Size) {
    return call_back_later(
        hi2c, HAL_I2C_Mem_Write(hi2c, DevAddress, MemAddress, MemAddSize, pData, Size, HAL_MAX_DELAY),
        HAL_I2C_STATE_BUSY_TX, HAL_I2C_MemTxCpltCallback);
}

HAL_StatusTypeDef HAL_I2C_Mem_Read_IT(I2C_HandleTypeDef* hi2c, uint16_t DevAddress, uint16_t MemAddress,
                                      uint16_t MemAddSize, uint8_t* pData, uint16_t Size) {
    return call_back_later(
        hi2c, HAL_I2C_Mem_Read(hi2c, DevAddress, MemAddress, MemAddSize, pData, Size, HAL_MAX_DELAY),
        HAL_I2C_STATE_BUSY_RX, HAL_I2C_MemRxCpltCallback);
}

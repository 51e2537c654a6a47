/* Reads the EC-1's DEVICEID with a blocking call and by DMA, and keeps its CRC in an EEPROM. */
#include <stdio.h>
#include <stm32f4xx_hal.h>

static SPI_HandleTypeDef hspi1 = {.Instance = SPI1,
                                  .Init = {.Mode = SPI_MODE_MASTER,
                                           .CLKPolarity = SPI_POLARITY_LOW,
                                           .CLKPhase = SPI_PHASE_2EDGE,
                                           .NSS = SPI_NSS_SOFT,
                                           .BaudRatePrescaler = SPI_BAUDRATEPRESCALER_8}};
static I2C_HandleTypeDef hi2c1 = {.Instance = I2C1, .Init = {.ClockSpeed = 400000}};
static CRC_HandleTypeDef hcrc = {.Instance = CRC};
static volatile int done;

static void select_esc(GPIO_PinState level) {
    HAL_GPIO_WritePin(GPIOA, GPIO_PIN_4, level);
}

void HAL_SPI_TxRxCpltCallback(SPI_HandleTypeDef* hspi) {
    UNUSED(hspi);
    select_esc(GPIO_PIN_SET);
    done = 1;
}

int main(void) {
    HAL_Init();
    select_esc(GPIO_PIN_SET);
    HAL_GPIO_Init(GPIOA, &(GPIO_InitTypeDef){.Pin = GPIO_PIN_4, .Mode = GPIO_MODE_OUTPUT_PP});
    if (HAL_SPI_Init(&hspi1) || HAL_I2C_Init(&hi2c1) || HAL_CRC_Init(&hcrc)) return 1;
    HAL_Delay(50);

    const uint8_t read_id[6] = {0x01, 0x04, 0x30}, poll[6] = {0};
    uint8_t reply[6];
    select_esc(GPIO_PIN_RESET);
    if (HAL_SPI_Transmit(&hspi1, read_id, 6, 10) != HAL_OK) return 1;
    select_esc(GPIO_PIN_SET);
    HAL_Delay(1);
    select_esc(GPIO_PIN_RESET);
    if (HAL_SPI_TransmitReceive_DMA(&hspi1, poll, reply, 6) != HAL_OK) return 1;
    while (!done) continue;
    uint32_t id = (uint32_t)reply[2] << 24 | (uint32_t)(reply[3] << 16 | reply[4] << 8 | reply[5]);
    printf("device id: %08X\n", (unsigned)id);

    uint32_t crc = HAL_CRC_Calculate(&hcrc, &id, 1), stored = 0;
    if (HAL_I2C_Mem_Write(&hi2c1, 0xA0, 8, I2C_MEMADD_SIZE_8BIT, (uint8_t*)&crc, 4, 10) ||
        HAL_I2C_IsDeviceReady(&hi2c1, 0xA0, 1000, 10) ||
        HAL_I2C_Mem_Read(&hi2c1, 0xA0, 8, I2C_MEMADD_SIZE_8BIT, (uint8_t*)&stored, 4, 10)) {
        return 1;
    }
    printf("stored CRC: %08X\n", (unsigned)stored);
}

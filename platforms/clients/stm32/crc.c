#include <stdbool.h>
#include <stm32_hal.h>
#include <string.h>

/* There is one unit, whichever handle reaches it. */
static uint32_t crc_register = DEFAULT_CRC_INITVALUE;

static unsigned crc_width(const CRC_InitTypeDef* init) {
    static const unsigned widths[] = {32, 16, 8, 7};
    return init->DefaultPolynomialUse == DEFAULT_POLYNOMIAL_ENABLE ? 32 : widths[init->CRCLength & 3];
}

static uint32_t reflected(uint32_t value, unsigned bits) {
    return __RBIT(value) >> (32 - bits);
}

/* One write of `bits` to the data register. */
static void feed(const CRC_InitTypeDef* init, uint32_t value, unsigned bits) {
    const unsigned width = crc_width(init);
    const bool usual = init->DefaultPolynomialUse == DEFAULT_POLYNOMIAL_ENABLE;
    const uint32_t polynomial = usual ? DEFAULT_CRC32_POLY : init->GeneratingPolynomial;
    const unsigned inversion = init->InputDataInversionMode & 3;
    unsigned unit = inversion == CRC_INPUTDATA_INVERSION_NONE ? 1 : 4U << inversion;
    if (unit > bits) unit = bits;
    for (unsigned i = bits; i-- > 0;) {
        const uint32_t carry = ((crc_register >> (width - 1)) ^ (value >> (i ^ (unit - 1)))) & 1;
        crc_register = (crc_register << 1) ^ (carry != 0 ? polynomial : 0);
    }
}

void __HAL_CRC_DR_RESET(CRC_HandleTypeDef* hcrc) {
    const bool usual = hcrc->Init.DefaultInitValueUse == DEFAULT_INIT_VALUE_ENABLE;
    crc_register = usual ? DEFAULT_CRC_INITVALUE : hcrc->Init.InitValue;
}

HAL_StatusTypeDef HAL_CRC_Init(CRC_HandleTypeDef* hcrc) {
    if (hcrc == NULL) return HAL_ERROR;
    const unsigned width = crc_width(&hcrc->Init);
    if (width < 32 && hcrc->Init.GeneratingPolynomial >> width != 0) return HAL_ERROR;
    __HAL_CRC_DR_RESET(hcrc);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_CRC_DeInit(CRC_HandleTypeDef* hcrc) {
    crc_register = DEFAULT_CRC_INITVALUE;
    return hcrc != NULL ? HAL_OK : HAL_ERROR;
}

/* Bytes and half words are packed into words, the first at the top, and the rest go in narrower writes. */
uint32_t HAL_CRC_Accumulate(CRC_HandleTypeDef* hcrc, const uint32_t pBuffer[], uint32_t BufferLength) {
    const uint32_t format = hcrc->InputDataFormat;
    const size_t size = format == CRC_INPUTDATA_FORMAT_BYTES       ? 1
                        : format == CRC_INPUTDATA_FORMAT_HALFWORDS ? 2
                                                                   : 4;
    const uint8_t* next = (const uint8_t*)pBuffer;
    for (size_t left = BufferLength * size; left > 0;) {
        const size_t written = left >= 4 ? 4 : left >= 2 ? 2 : 1;
        uint64_t value = 0;
        for (size_t done = 0; done < written; done += size, next += size) {
            uint32_t unit = 0;
            memcpy(&unit, next, size);
            value = value << 8 * size | unit;
        }
        feed(&hcrc->Init, (uint32_t)value, 8 * (unsigned)written);
        left -= written;
    }
    const unsigned width = crc_width(&hcrc->Init);
    if (hcrc->Init.OutputDataInversionMode == CRC_OUTPUTDATA_INVERSION_ENABLE)
        return reflected(crc_register, width);
    return crc_register & UINT32_MAX >> (32 - width);
}

uint32_t HAL_CRC_Calculate(CRC_HandleTypeDef* hcrc, const uint32_t pBuffer[], uint32_t BufferLength) {
    __HAL_CRC_DR_RESET(hcrc);
    return HAL_CRC_Accumulate(hcrc, pBuffer, BufferLength);
}

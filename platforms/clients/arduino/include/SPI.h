#ifndef _SPI_H_INCLUDED
#define _SPI_H_INCLUDED

#include "Arduino.h"

#define SPI_HAS_TRANSACTION 1

#define SPI_MODE0 0x00
#define SPI_MODE1 0x04
#define SPI_MODE2 0x08
#define SPI_MODE3 0x0C

#define SPI_CLOCK_DIV2 2
#define SPI_CLOCK_DIV4 4
#define SPI_CLOCK_DIV8 8
#define SPI_CLOCK_DIV16 16
#define SPI_CLOCK_DIV32 32
#define SPI_CLOCK_DIV64 64
#define SPI_CLOCK_DIV128 128

class SPISettings {
public:
    constexpr SPISettings(uint32_t clock = 4000000, uint8_t order = MSBFIRST, uint8_t mode = SPI_MODE0)
        : m_clock(clock), m_order(order), m_mode(mode) {}

private:
    friend class SPIClass;

    uint32_t m_clock;
    uint8_t m_order;
    uint8_t m_mode;
};

/** The pin map's SPI, SPI1 or SPI2. The clock is exactly the one asked for, and a divider divides the map's.
 */
class SPIClass {
public:
    constexpr explicit SPIClass(uint8_t unit = 0) : m_unit(unit < 3 ? unit : 0) {}

    void begin();
    /** The pin map decides the bus. */
    void begin(int /*sck*/, int /*miso*/, int /*mosi*/, int /*ss*/ = -1) { begin(); }
    void end();
    void beginTransaction(SPISettings settings);
    void endTransaction();
    /** Transactions then hold interrupts off. */
    void usingInterrupt(uint8_t interrupt);
    void notUsingInterrupt(uint8_t interrupt);

    void setBitOrder(uint8_t order);
    void setDataMode(uint8_t mode);
    void setClockDivider(uint32_t divider);
    void setFrequency(uint32_t clock);

    uint8_t transfer(uint8_t value);
    uint16_t transfer16(uint16_t value);
    void transfer(void* data, size_t size) { transfer(data, data, size); }
    void transfer(const void* send, void* receive, size_t size);

private:
    uint8_t m_unit;
};

extern SPIClass SPI;
extern SPIClass SPI1;
extern SPIClass SPI2;

#endif

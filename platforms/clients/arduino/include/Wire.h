#ifndef TwoWire_h
#define TwoWire_h

#include "Arduino.h"

#define BUFFER_LENGTH 32
#define WIRE_HAS_END 1

/** The pin map's Wire or Wire1, as a master. As on an AVR, what does not fit in 32 bytes is dropped. */
class TwoWire : public Stream {
public:
    constexpr explicit TwoWire(uint8_t unit = 0) : m_name(unit == 0 ? "Wire" : "Wire1") {}

    void begin();
    /** The pin map decides the bus. */
    void begin(int /*sda*/, int /*scl*/) { begin(); }
    void end() { m_bus[0] = '\0'; }
    void setClock(uint32_t hertz) { m_hertz = hertz; }

    void beginTransmission(int address);
    /** 0 when done, 2 if the address was not acknowledged, 3 if data was not, and 5 if a line is held low.
     *  Without `stop`, the data goes out with the next transfer, which reports how it fared if it is to the
     *  same address. */
    uint8_t endTransmission(bool stop = true);
    /** A read always ends with a STOP. */
    uint8_t requestFrom(int address, size_t count, bool stop = true);

    using Print::write;
    size_t write(uint8_t value) override;
    int available() override { return m_received_size - m_read_position; }
    int read() override { return available() > 0 ? m_received[m_read_position++] : -1; }
    int peek() override { return available() > 0 ? m_received[m_read_position] : -1; }

private:
    struct Message {
        uint8_t address;
        uint8_t size;
        uint8_t data[BUFFER_LENGTH];
    };

    Message take_held_back(uint8_t address);
    /** After `first`, which may be empty, it writes `second` or else reads. */
    uint8_t transfer(const Message& first, const Message* second, size_t receive_size);

    const char* m_name;
    char m_bus[65] = {};
    uint32_t m_hertz = 100000;
    Message m_queued = {};
    Message m_held_back = {};
    uint8_t m_received[BUFFER_LENGTH] = {};
    uint8_t m_received_size = 0;
    uint8_t m_read_position = 0;
};

extern TwoWire Wire;
extern TwoWire Wire1;

#endif

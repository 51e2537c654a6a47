#ifndef HardwareSerial_h
#define HardwareSerial_h

#include "Stream.h"

#define SERIAL_8N1 0x06

/** Writes to standard output in no simulated time, and never receives. */
class HardwareSerial : public Stream {
public:
    void begin(unsigned long /*baud*/, int /*format*/ = SERIAL_8N1) {}
    void end() {}
    operator bool() const { return true; }

    using Print::write;
    size_t write(uint8_t value) override;
    int availableForWrite() override { return 64; }
    void flush() override;
    int available() override;
    int read() override;
    int peek() override { return read(); }
};

extern HardwareSerial Serial;
#define SerialUSB Serial
#define Serial1 Serial

#endif

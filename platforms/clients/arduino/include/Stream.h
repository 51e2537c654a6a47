#ifndef Stream_h
#define Stream_h

#include "Print.h"

/** Nothing arrives later than the call that fetched it, so no read waits for its time-out. */
class Stream : public Print {
public:
    virtual int available() = 0;
    virtual int read() = 0;
    virtual int peek() = 0;

    void setTimeout(unsigned long /*milliseconds*/) {}
    size_t readBytes(uint8_t* buffer, size_t size);
    size_t readBytes(char* buffer, size_t size) {
        return readBytes(reinterpret_cast<uint8_t*>(buffer), size);
    }
    String readStringUntil(int end);
    String readString() { return readStringUntil(-1); }
    long parseInt();
};

#endif

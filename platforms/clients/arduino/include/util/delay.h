#ifndef PINTWIN_UTIL_DELAY_H
#define PINTWIN_UTIL_DELAY_H

#include "../Arduino.h"

static inline void _delay_us(double microseconds) {
    const unsigned whole = (unsigned)microseconds;
    if (whole > 1000) delayMicroseconds(whole - 1000);
    delayNanoseconds((unsigned)(1000 * (whole > 1000 ? microseconds - whole + 1000 : microseconds) + 0.5));
}

static inline void _delay_ms(double milliseconds) {
    _delay_us(1000 * milliseconds);
}

#endif

#include <Arduino.h>

#include <cstdarg>

constinit HardwareSerial Serial;

size_t Print::write(const uint8_t* data, size_t size) {
    size_t done = 0;
    while (done < size && write(data[done]) != 0) ++done;
    return done;
}

size_t Print::print_digits(String digits) {
    digits.toUpperCase();
    return print(digits);
}

size_t Print::printf(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char* text = nullptr;
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) return 0;
    const size_t count = write(text, static_cast<size_t>(length));
    free(text);
    return count;
}

size_t Stream::readBytes(uint8_t* buffer, size_t size) {
    size_t done = 0;
    while (done < size && available() > 0) buffer[done++] = static_cast<uint8_t>(read());
    return done;
}

String Stream::readStringUntil(int end) {
    String text;
    for (int next = read(); next >= 0 && next != end; next = read()) text += static_cast<char>(next);
    return text;
}

long Stream::parseInt() {
    while (peek() >= 0 && peek() != '-' && isdigit(peek()) == 0) read();
    String text;
    while (isdigit(peek()) != 0 || (text.isEmpty() && peek() == '-')) text += static_cast<char>(read());
    return text.toInt();
}

// Each line is flushed, since a sketch seldom ends by itself.
size_t HardwareSerial::write(uint8_t value) {
    if (value != '\r') putchar(value);
    if (value == '\n') flush();
    return 1;
}

void HardwareSerial::flush() {
    fflush(stdout);
}

// Time passes in these two, so that a loop that waits for input reaches the end of the run.
int HardwareSerial::available() {
    millis();
    return 0;
}

int HardwareSerial::read() {
    millis();
    return -1;
}

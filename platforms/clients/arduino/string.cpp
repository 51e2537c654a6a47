#include <Arduino.h>
#include <strings.h>

#include <algorithm>

String::String(double value, int decimals) {
    m_text.resize(static_cast<size_t>(snprintf(nullptr, 0, "%.*f", decimals, value)));
    snprintf(m_text.data(), m_text.size() + 1, "%.*f", decimals, value);
}

std::string String::unsigned_digits(unsigned long long value, int base) {
    const unsigned radix = base >= 2 && base <= 36 ? static_cast<unsigned>(base) : 10;
    std::string text;
    do {
        text.insert(text.begin(), "0123456789abcdefghijklmnopqrstuvwxyz"[value % radix]);
    } while ((value /= radix) != 0);
    return text;
}

void String::toCharArray(char* buffer, unsigned size, unsigned from) const {
    snprintf(buffer, size, "%s", substring(from).c_str());
}

bool String::equalsIgnoreCase(const String& other) const {
    return strcasecmp(c_str(), other.c_str()) == 0;
}

String String::substring(unsigned from, unsigned to) const {
    if (from > to) std::swap(from, to);
    return from < length() ? m_text.substr(from, to - from).c_str() : "";
}

void String::remove(unsigned from, unsigned count) {
    if (from < length()) m_text.erase(from, count);
}

void String::replace(const String& old, const String& fresh) {
    if (old.isEmpty()) return;
    for (size_t at = 0; (at = m_text.find(old.m_text, at)) != std::string::npos; at += fresh.length())
        m_text.replace(at, old.length(), fresh.m_text);
}

void String::toLowerCase() {
    for (char& each : m_text) each = static_cast<char>(tolower(static_cast<unsigned char>(each)));
}

void String::toUpperCase() {
    for (char& each : m_text) each = static_cast<char>(toupper(static_cast<unsigned char>(each)));
}

void String::trim() {
    const char* const blanks = " \t\n\v\f\r";
    m_text.erase(m_text.find_last_not_of(blanks) + 1);
    m_text.erase(0, m_text.find_first_not_of(blanks));
}

char* dtostrf(double value, signed char width, unsigned char decimals, char* text) {
    sprintf(text, "%*.*f", width, decimals, value);
    return text;
}

char* ultoa(unsigned long value, char* text, int base) {
    sprintf(text, "%s", String(value, base).c_str());
    return text;
}

char* ltoa(long value, char* text, int base) {
    sprintf(text, "%s", String(value, base).c_str());
    return text;
}

#pragma once

#include <optional>
#include <string>
#include <string_view>

/// Text as people save and type it. Captures need this as much as any other file, so it lies in the lowest
/// layer.
namespace pintwin::vcd {

bool is_ascii(std::string_view bytes);

/// Nothing unless all of `bytes` is in that encoding, which has one of iconv's names.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding);

/// Makes UTF-8 of what is not: Shift-JIS if it can be, else Windows-1252. A line or a comment that is UTF-8
/// already stays so.
std::string guess_utf8(std::string_view bytes);

/// Spells in ASCII what only looks like it: full-width letters, digits and signs, no-break and other spaces,
/// and the minus sign. Characters of no width are dropped.
std::string plain_text(std::string_view utf8);

/// Whatever the locale, which loaded firmware may change.
constexpr char lower(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// Plain text, with its ASCII letters in lower case.
std::string lower_case(std::string_view utf8);

}  // namespace pintwin::vcd

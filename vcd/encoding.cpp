#include <pintwin/vcd/encoding.h>

#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

namespace pintwin::vcd {
namespace {

class Converter {
public:
    explicit Converter(const char* encoding) : m_handle(iconv_open("UTF-8", encoding)) {}
    ~Converter() {
        if (known()) iconv_close(m_handle);
    }
    Converter(const Converter&) = delete;
    Converter& operator=(const Converter&) = delete;

    std::optional<std::string> operator()(std::string_view bytes) const {
        if (!known()) return std::nullopt;
        std::string text(bytes.size() * 3, '\0');
        char* in = const_cast<char*>(bytes.data());  // iconv only reads it
        char* out = text.data();
        std::size_t in_left = bytes.size();
        std::size_t out_left = text.size();
        iconv(m_handle, &in, &in_left, &out, &out_left);
        if (in_left != 0) return std::nullopt;
        text.resize(text.size() - out_left);
        return text;
    }

private:
    bool known() const { return reinterpret_cast<std::intptr_t>(m_handle) != -1; }

    iconv_t m_handle;
};

// Shift-JIS would take the micro and degree signs of Windows-1252 for half-width kana.
bool looks_western(std::string_view bytes) {
    constexpr std::string_view signs = "\xB5\xB0\xA0";
    for (auto at = bytes.find_first_of(signs); at != std::string_view::npos;
         at = bytes.find_first_of(signs, at + 1)) {
        const std::string_view before = bytes.substr(0, at - (at > 0 && bytes[at - 1] == ' ' ? 1 : 0));
        if (!before.empty() && before.back() >= '0' && before.back() <= '9') return true;
    }
    return std::ranges::all_of(bytes,
                               [&](char c) { return (c & 0x80) == 0 || signs.find(c) != std::string::npos; });
}

constexpr char dropped = '\x7F';

// 0 for a character that has no twin in ASCII.
char ascii_twin(unsigned code) {
    if (code >= 0xFF01 && code <= 0xFF5E) return static_cast<char>(code - 0xFF01 + '!');
    if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000) return ' ';
    if (code == 0x2010 || code == 0x2011 || code == 0x2212) return '-';
    return code == 0x200B || code == 0x2060 || code == 0xFEFF ? dropped : '\0';
}

}  // namespace

bool is_ascii(std::string_view bytes) {
    std::uint64_t all = 0;
    for (std::uint64_t words[4]; bytes.size() >= sizeof words; bytes.remove_prefix(sizeof words)) {
        std::memcpy(words, bytes.data(), sizeof words);
        all |= words[0] | words[1] | words[2] | words[3];
    }
    for (const unsigned char c : bytes) all |= c;
    return (all & 0x8080808080808080) == 0;
}

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
    return Converter(encoding)(bytes);
}

std::string guess_utf8(std::string_view bytes) {
    const Converter utf8("UTF-8");
    if (auto text = utf8(bytes)) return std::move(*text);
    const Converter japanese("CP932");
    const Converter western("CP1252");
    const Converter any_byte("ISO-8859-1");

    // None of these characters is ever the second byte of another.
    std::vector<std::string_view> foreign;
    for (std::string_view rest = bytes; !rest.empty();) {
        const std::string_view piece = rest.substr(0, rest.find_first_of("\n#", 1));
        if (!is_ascii(piece) && !utf8(piece)) foreign.push_back(piece);
        rest.remove_prefix(piece.size());
    }
    const bool all_japanese = std::ranges::all_of(
        foreign, [&](std::string_view piece) { return looks_western(piece) || japanese(piece); });

    std::string text;
    const char* done = bytes.data();
    for (const std::string_view piece : foreign) {
        std::optional<std::string> converted =
            (all_japanese && !looks_western(piece) ? japanese : western)(piece);
        if (!converted) converted = any_byte(piece);
        text.append(done, piece.data()).append(converted.value_or(""));
        done = piece.data() + piece.size();
    }
    return text.append(done, bytes.data() + bytes.size());
}

std::string plain_text(std::string_view utf8) {
    if (is_ascii(utf8)) return std::string(utf8);
    std::string plain;
    for (std::size_t at = 0; at < utf8.size();) {
        const auto lead = static_cast<unsigned char>(utf8[at]);
        const std::size_t length = (lead & 0xE0) == 0xC0 ? 2 : (lead & 0xF0) == 0xE0 ? 3 : 1;
        unsigned code = lead & (length == 2 ? 0x1F : 0x0F);
        std::size_t taken = 1;
        for (; taken < length && at + taken < utf8.size() && (utf8[at + taken] & 0xC0) == 0x80; ++taken)
            code = code << 6 | (utf8[at + taken] & 0x3F);
        const char twin = taken == length ? ascii_twin(code) : '\0';
        if (twin == '\0') plain += utf8.substr(at, taken);
        if (twin != '\0' && twin != dropped) plain += twin;
        at += taken;
    }
    return plain;
}

std::string lower_case(std::string_view utf8) {
    std::string text = plain_text(utf8);
    std::ranges::transform(text, text.begin(), lower);
    return text;
}

}  // namespace pintwin::vcd

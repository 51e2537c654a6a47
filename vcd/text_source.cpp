#include <pintwin/vcd/reader.h>
#include <pintwin/vcd/text_source.h>

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

namespace pintwin::vcd {
namespace {

constexpr unsigned read_size = 256 * 1024;
constexpr std::size_t longest_line = std::size_t{16} << 20;

void append_utf8(std::string& text, unsigned unit) {
    if (unit >= 0x800) text += static_cast<char>(0xE0 | unit >> 12);
    if (unit >= 0x80) text += static_cast<char>(unit >= 0x800 ? 0x80 | (unit >> 6 & 0x3F) : 0xC0 | unit >> 6);
    text += static_cast<char>(unit >= 0x80 ? 0x80 | (unit & 0x3F) : unit);
}

}  // namespace

TextSource::TextSource(const std::string& path) {
    std::error_code error;
    if (std::filesystem::is_directory(path, error)) throw ReadError(0, "this is a folder, not a file");
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (!error) m_size = static_cast<std::int64_t>(size);
    m_file = gzopen(path.c_str(), "rbe");
    if (m_file == nullptr) throw ReadError(0, std::string("cannot be read: ") + std::strerror(errno));
    gzbuffer(m_file, read_size / 4);

    read_more();
    const bool wide = m_used >= 2;
    if (head().starts_with("\xFF\xFE") || (wide && head()[0] != 0 && head()[1] == 0)) {
        m_encoding = Encoding::Utf16Little;
    } else if (head().starts_with("\xFE\xFF") || (wide && head()[0] == 0 && head()[1] != 0)) {
        m_encoding = Encoding::Utf16Big;
    }
    decode_from(0);
    if (head().starts_with("\xEF\xBB\xBF")) std::memmove(m_buffer.data(), m_buffer.data() + 3, m_used -= 3);
    m_lone_returns =
        head().find('\n') == std::string_view::npos && head().find('\r') != std::string_view::npos;
    if (m_lone_returns) std::replace(m_buffer.data(), m_buffer.data() + m_used, '\r', '\n');
}

TextSource::~TextSource() {
    gzclose(m_file);
}

bool TextSource::read_more() {
    if (!m_failure.empty()) return false;
    m_buffer.resize(std::max(m_buffer.size(), m_used + 2 * read_size));  // UTF-16 may grow by half
    const int count = gzread(m_file, m_buffer.data() + m_used, read_size);
    int code = Z_OK;
    gzerror(m_file, &code);
    if (code == Z_ERRNO) {
        m_failure = std::string("cannot be read: ") + std::strerror(errno);
    } else if (code != Z_OK) {
        m_failure = code == Z_BUF_ERROR ? "the gzip data is cut off" : "the gzip data is damaged";
    }
    if (count <= 0) return false;
    const std::size_t start = m_used;
    m_used += static_cast<std::size_t>(count);
    decode_from(start);
    return true;
}

void TextSource::decode_from(std::size_t start) {
    if (m_encoding != Encoding::Bytes) {
        const std::size_t high = m_encoding == Encoding::Utf16Little ? 1 : 0;
        const auto byte = [this](std::size_t i) -> unsigned {
            return static_cast<unsigned char>(m_buffer[i]);
        };
        std::string text;
        for (std::size_t i = start; i + 1 < m_used; i += 2)
            append_utf8(text, byte(i + high) << 8 | byte(i + 1 - high));
        m_used = start + text.copy(m_buffer.data() + start, text.size());
    }
    if (m_lone_returns) std::replace(m_buffer.data() + start, m_buffer.data() + m_used, '\r', '\n');
}

std::string_view TextSource::next_block() {
    std::memmove(m_buffer.data(), m_buffer.data() + m_given, m_used -= m_given);
    m_given = 0;
    do {
        m_given = head().rfind('\n') + 1;
        if (m_given != 0) return head().substr(0, m_given);
        if (m_used > longest_line) throw ReadError(0, "this line is longer than 16 MiB");
    } while (read_more());
    if (!m_failure.empty()) throw ReadError(0, m_failure);
    if (m_used == 0) return {};
    m_mid_line = head().find_first_not_of(" \t\r\x1A") != std::string_view::npos;
    m_buffer[m_used++] = '\n';
    m_given = m_used;
    return head();
}

double TextSource::progress() const {
    return m_size == 0 ? 0 : static_cast<double>(gzoffset(m_file)) / static_cast<double>(m_size);
}

}  // namespace pintwin::vcd

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

struct gzFile_s;

namespace pintwin::vcd {

/// A file of any size as blocks of whole lines. It undoes gzip, UTF-16, a byte-order mark and lone carriage
/// returns. Throws a ReadError with no line.
class TextSource {
public:
    explicit TextSource(const std::string& path);
    ~TextSource();
    TextSource(const TextSource&) = delete;
    TextSource& operator=(const TextSource&) = delete;

    /// The file's first bytes, before `next_block` is called.
    std::string_view head() const { return {m_buffer.data(), m_used}; }

    /// Lines that each end in a line feed and last until the next call; nothing at the end.
    std::string_view next_block();

    /// The last block was a line to which the line feed had to be added.
    bool ends_in_mid_line() const { return m_mid_line; }
    double progress() const;

private:
    enum class Encoding : std::uint8_t { Bytes, Utf16Little, Utf16Big };

    bool read_more();
    void decode_from(std::size_t start);

    gzFile_s* m_file = nullptr;
    std::int64_t m_size = 0;
    std::vector<char> m_buffer;
    std::size_t m_used = 0;
    std::size_t m_given = 0;
    std::string m_failure;
    Encoding m_encoding = Encoding::Bytes;
    bool m_lone_returns = false;
    bool m_mid_line = false;
};

}  // namespace pintwin::vcd

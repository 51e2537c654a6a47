#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>

namespace pintwin::vcd {

/// Spells time stamps. Making their digits would be most of a waveform's cost, so all but the last eight are
/// kept from one stamp to the next.
class StampSpeller {
public:
    /// The longest stamp, with its `#` and line end. spell() may write to all of that room.
    static constexpr std::size_t room = 22;

    /// Writes `#<time>` and a line end at `out`, and returns where they stop.
    char* spell(char* out, std::uint64_t time) {
        if (time < tail_span) {
            *out = '#';
            out = std::to_chars(out + 1, out + room, time).ptr;
        } else {
            if (time - m_head_time >= tail_span) set_head(time);
            std::memcpy(out, m_head.data(), m_head.size());
            const auto tail = static_cast<std::uint32_t>(time - m_head_time);
            out = spell_four(spell_four(out + m_head_length, tail / 10'000), tail % 10'000);
        }
        *out = '\n';
        return out + 1;
    }

private:
    static constexpr std::uint64_t tail_span = 100'000'000;
    static constexpr auto pairs = [] {
        std::array<std::array<char, 2>, 100> table{};
        for (int i = 0; i < 100; ++i)
            table[i] = {static_cast<char>('0' + i / 10), static_cast<char>('0' + i % 10)};
        return table;
    }();

    static char* spell_four(char* out, std::uint32_t value) {
        std::memcpy(out, &pairs[value / 100], 2);
        std::memcpy(out + 2, &pairs[value % 100], 2);
        return out + 4;
    }

    void set_head(std::uint64_t time) {
        m_head_time = time - time % tail_span;
        m_head_length = std::to_chars(&m_head[1], &m_head.back(), time / tail_span).ptr - m_head.data();
    }

    std::uint64_t m_head_time = 0;
    std::ptrdiff_t m_head_length = 0;
    std::array<char, 16> m_head{'#'};
};

}  // namespace pintwin::vcd

#pragma once

#include <pintwin/platforms/board/spi_binding.h>
#include <pintwin/testbenches/fuzz/rig.h>

namespace pintwin::fuzz {

/// The steps that every SPI part is put through.
class SpiHost {
public:
    enum Step : std::uint8_t { Send, SendBits, Clock, Pauses, Steps };

    /// Starts with `timing`, which suits the part. `longest` bounds each pause.
    SpiHost(Rig& rig, Script& script, std::string_view part, spi::Timing timing, Time longest);

    void operator()(unsigned step);
    /// Notes and returns what came back.
    Bytes send(Bytes data, std::size_t unsent_bits = 0);

private:
    std::optional<Time> pause();

    Rig& m_rig;
    Script& m_script;
    SpiLink m_link;
    spi::Timing m_timing;
    Time m_longest;
};

}  // namespace pintwin::fuzz

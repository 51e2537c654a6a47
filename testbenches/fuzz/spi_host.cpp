#include <pintwin/testbenches/fuzz/spi_host.h>

namespace pintwin::fuzz {

SpiHost::SpiHost(Rig& rig, Script& script, std::string_view part, spi::Timing timing, Time longest)
    : m_rig(rig),
      m_script(script),
      m_link(rig.board(), part),
      m_timing(std::move(timing)),
      m_longest(longest) {}

void SpiHost::operator()(unsigned step) {
    if (step == Send || step == SendBits) {
        const std::size_t unsent_bits = step == SendBits ? m_script.byte() % 8 : 0;
        send(m_script.block(), unsent_bits);
    } else if (step == Clock) {
        // From 1 GHz down to where a thousand periods are the longest pause.
        const Time period = 1ns + m_script.time(std::min<Time>(m_longest / 1000, 999ms));
        m_timing.hertz = 1e12 / static_cast<double>(period.count());
        const std::uint8_t options = m_script.byte();
        m_timing.mode = options & 3;
        m_timing.lsb_first = (options & 4) != 0;
        m_timing.hold_select = (options & 8) != 0;
    } else {
        m_timing.lead = pause();
        m_timing.lag = pause();
        m_timing.gaps.resize(m_script.byte() % 4);
        for (Time& gap : m_timing.gaps) gap = m_script.time(m_longest / 256);
    }
}

std::optional<Time> SpiHost::pause() {
    if (m_script.byte() % 2 == 0) return {};
    return m_script.time(m_longest);
}

Bytes SpiHost::send(Bytes data, std::size_t unsent_bits) {
    const spi::Schedule schedule(m_timing, data.empty() ? 0 : data.size() * 8 - unsent_bits);
    const Time start = m_rig.timeline().now();
    m_link.transfer(schedule, data);
    require(m_rig.timeline().now() >= start + schedule.duration(), "a transfer takes its time");
    m_rig.note(std::to_string(m_rig.timeline().now().count()) + " ps: " + text_of(data));
    return data;
}

}  // namespace pintwin::fuzz

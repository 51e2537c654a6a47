#include <pintwin/models/fvio/shifter.h>

namespace pintwin::fvio {

const Shifter::Step Shifter::bit_steps[] = {
    {1, Action::PutBit}, {1, Action::RaiseClock}, {1, Action::Sample}, {1, Action::EndClock}};

Shifter::Shifter(Timeline& timeline, const i2c::MasterPort& port, const Checks& checks, std::size_t slot,
                 std::function<void()> done)
    : m_timeline(timeline),
      m_port(port),
      m_checks(checks),
      m_slot(slot),
      m_done(std::move(done)),
      m_timer(timeline, [this] { act(); }) {}

void Shifter::start(Time quarter) {
    static constexpr Step steps[] = {{0, Action::Start}, {2, Action::EndClock}};
    m_quarter = quarter;
    m_step = steps;
    act();
}

void Shifter::repeat_start() {
    static constexpr Step steps[] = {
        {1, Action::RaiseData}, {1, Action::RaiseClock}, {2, Action::Start}, {2, Action::EndClock}};
    play(steps);
}

void Shifter::stop() {
    static constexpr Step steps[] = {
        {1, Action::LowerData}, {1, Action::RaiseClock}, {2, Action::Stop}, {2, Action::End}};
    play(steps);
}

void Shifter::abort() {
    m_timer.cancel();
    m_mask = 0;
    set_scl(true);
    set_sda(true);
}

void Shifter::shift(unsigned bits, unsigned ours) {
    m_bits = bits;
    m_ours = ours;
    m_seen = 0;
    m_mask = 0x100;
    play(bit_steps);
}

void Shifter::play(const Step* steps) {
    m_step = steps;
    m_timer.start_after(m_step->quarters * m_quarter);
}

void Shifter::act() {
    const Action action = m_step->action;
    if (action == Action::EndClock) return end_clock();
    if (action == Action::End) return m_done();
    play(m_step + 1);
    switch (action) {
    case Action::PutBit: return set_sda((m_bits & m_mask) != 0);
    case Action::LowerData: return set_sda(false);
    case Action::RaiseData: return set_sda(true);
    case Action::RaiseClock: return set_scl(true);
    case Action::Sample: return sample();
    case Action::Start:
        if (!sda()) m_checks.fail(rules::contention, m_slot);
        return set_sda(false);
    case Action::Stop: m_bus_free = m_timeline.now() + rise() + 2 * m_quarter; return set_sda(true);
    case Action::EndClock:
    case Action::End: break;
    }
}

void Shifter::sample() {
    if (sda()) {
        m_seen |= m_mask;
    } else if ((m_bits & m_ours & m_mask) != 0) {
        m_checks.fail(rules::contention, m_slot);
    }
}

void Shifter::end_clock() {
    if (!scl()) m_checks.fail(rules::stretch, m_slot);
    // The next step is scheduled before the bus hears of this one, whichever way the edge travels.
    m_mask >>= 1;
    if (m_mask != 0) {
        play(bit_steps);
    } else {
        m_done();
    }
    set_scl(false);
}

void Shifter::set_sda(bool level) {
    m_sda = level;
    if (m_port.pins() != nullptr) m_port.pins()->set_sda(level);
}

}  // namespace pintwin::fvio

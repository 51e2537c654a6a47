#pragma once

#include <pintwin/models/fvio/checks.h>
#include <pintwin/models/i2c/pins.h>

namespace pintwin::fvio {

/// Moves one slot's pins through a condition or a byte, in quarters of a bit, and then calls `done`. It never
/// waits for the bus. No document gives the positions of the edges: they are assumed.
class Shifter {
public:
    Shifter(Timeline& timeline, const i2c::MasterPort& port, const Checks& checks, std::size_t slot,
            std::function<void()> done);

    /// `quarter` holds until the next start.
    void start(Time quarter);
    void repeat_start();
    void stop();
    void send(std::uint8_t byte) { shift(byte << 1 | 1, 0x1FE); }
    void receive(bool acknowledge) { shift(0x1FE | unsigned{!acknowledge}, 0x001); }
    /// Lets go of both lines, wherever it was.
    void abort();

    std::uint8_t byte() const { return static_cast<std::uint8_t>(m_seen >> 1); }
    bool acknowledged() const { return (m_seen & 1) == 0; }
    /// The earliest START that leaves the bus free for half a bit after the last STOP has risen.
    Time bus_free() const { return m_bus_free; }

private:
    enum class Action { PutBit, LowerData, RaiseData, RaiseClock, Sample, Start, Stop, EndClock, End };
    struct Step {
        int quarters;  // after the step before
        Action action;
    };

    void shift(unsigned bits, unsigned ours);
    void play(const Step* steps);
    void act();
    void sample();
    void end_clock();
    void set_sda(bool level);
    void set_scl(bool level) const {
        if (m_port.pins() != nullptr) m_port.pins()->set_scl(level);
    }
    // On no bus, each pin reads as it is driven.
    bool sda() const { return m_port.pins() != nullptr ? m_port.pins()->sda() : m_sda; }
    bool scl() const { return m_port.pins() == nullptr || m_port.pins()->scl(); }
    Time rise() const { return m_port.pins() != nullptr ? m_port.pins()->rise() : Time{}; }

    static const Step bit_steps[];

    Timeline& m_timeline;
    const i2c::MasterPort& m_port;
    const Checks& m_checks;
    std::size_t m_slot;
    std::function<void()> m_done;
    Timer m_timer;
    Time m_quarter{};
    Time m_bus_free{};
    const Step* m_step = nullptr;
    // Nine bits each, the acknowledge last.
    unsigned m_bits = 0;
    unsigned m_ours = 0;  // those that no target may pull low
    unsigned m_seen = 0;
    unsigned m_mask = 0;  // the present one, or 0 in a condition
    bool m_sda = true;
};

}  // namespace pintwin::fvio

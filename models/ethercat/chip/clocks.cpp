// A Chip's distributed clock registers.

#include <pintwin/models/ethercat/chip/chip.h>

#include <cmath>
#include <utility>

namespace pintwin::ethercat {
namespace {

std::uint32_t sign_and_magnitude(double difference) {
    const auto magnitude = static_cast<std::uint32_t>(std::min(std::abs(difference), 0x1p31 - 1));
    return magnitude | (difference <= -1 ? 0x80000000 : 0);
}

// The counter's difference d from its start s stands for a deviation of d / (5 (s + d) (s - d)).
std::int16_t speed_counter_difference(double deviation, double start) {
    const double scaled = 10 * deviation * start;
    return static_cast<std::int16_t>(std::lround(start * scaled / (1 + std::sqrt(1 + scaled * scaled))));
}

}  // namespace

SyncUnit& Chip::sync() {
    m_sync.advance(system_time());
    return m_sync;
}

void Chip::refresh_clock(const Place& place, Side side) {
    std::uint8_t* const cells = &m_memory[place.row->address];
    switch (place.row->address) {
    case reg::system_time:
        if (side == Side::Pdi && place.offset == 0) m_frozen_time = system_time();
        store(cells,
              side == Side::Pdi ? m_frozen_time : system_time() - get<std::uint32_t>(reg::system_time_delay));
        break;
    case reg::system_time_difference: store(cells, sign_and_magnitude(m_clock.mean_difference())); break;
    case reg::speed_counter_difference:
        store(cells, speed_counter_difference(m_clock.speed_correction(),
                                              get<std::uint16_t>(reg::speed_counter_start)));
        break;
    case reg::sync_activation_status: cells[0] = sync().activation_status(); break;
    case reg::sync0_status: cells[0] = sync().status(0) ? 1 : 0; break;
    case reg::sync1_status: cells[0] = sync().status(1) ? 1 : 0; break;
    case reg::sync_start_time: store(cells, sync().next_pulse(0)); break;
    case reg::next_sync1_time: store(cells, sync().next_pulse(1)); break;
    default: break;
    }
}

// A write to the receive times or to the system time is about the instant at which its frame began.
void Chip::note_arrival(const Place& place, ByteView data) {
    if (place.offset != 0) return;
    m_arrival_count = m_clock.at(m_time);
    if (place.row->address == reg::receive_times) {
        m_passing.effects |= LatchTimes;
    } else if (data.size() >= sizeof m_received_time) {
        m_passing.effects |= CompareTime;
        m_received_time = load<std::uint32_t>(data.data());
    }
}

void Chip::settle_arrival(unsigned effects) {
    if ((effects & LatchTimes) != 0) {
        store(&m_memory[reg::receive_times], static_cast<std::uint32_t>(m_arrival_count));
        store(&m_memory[reg::receive_time_processing_unit], m_arrival_count);
    }
    if ((effects & CompareTime) != 0) {
        const std::uint64_t own =
            m_arrival_count + m_time_offset - get<std::uint32_t>(reg::system_time_delay);
        m_clock.steer(m_time, static_cast<std::int32_t>(own - m_received_time),
                      m_memory[reg::time_filter_depth]);
    }
}

void Chip::react_clock(const Place& place, std::uint8_t value) {
    switch (place.row->address) {
    case reg::system_time_offset:
    case reg::system_time_delay: m_effects |= TimeOffset; break;
    case reg::speed_counter_start: m_clock.reset_loop(m_time); break;
    case reg::sync_activation:
        if (has(reg::feature::extended_sync_activation)) {
            m_test_pulse = value & reg::sync::test_pulse;
        } else {
            m_memory[reg::sync_activation] &= reg::sync::run | reg::sync::sync0 | reg::sync::sync1;
        }
        m_effects |= SyncActivation;
        break;
    case reg::sync_start_time: {
        const unsigned shift = 8 * place.offset;
        m_sync.set_start((m_sync.start() & ~(std::uint64_t{0xFF} << shift)) | std::uint64_t{value} << shift);
        m_narrow_start = place.offset < 4;
        // A CPU that writes it piece by piece has finished with the last byte that counts.
        if (place.offset == (narrow_start() ? 3 : 7)) m_effects |= StartTime;
        break;
    }
    case reg::sync0_cycle_time:
    case reg::sync1_cycle_time:
        sync().set_cycles(get<std::uint32_t>(reg::sync0_cycle_time),
                          get<std::uint32_t>(reg::sync1_cycle_time));
        break;
    default: break;
    }
}

bool Chip::narrow_start() const {
    const bool widened =
        m_narrow_start && (m_memory[reg::sync_activation] & reg::sync::widen_start_time) != 0;
    return widened || !has(reg::feature::wide_clock);
}

void Chip::settle_clock(unsigned effects) {
    bool in_time = true;
    if ((effects & TimeOffset) != 0) {
        SyncUnit& unit = sync();
        m_time_offset = get<std::uint64_t>(reg::system_time_offset);
        m_clock.lose_track();
        in_time = unit.step_to(system_time());
    }
    std::uint8_t& activation = m_memory[reg::sync_activation];
    if ((effects & StartTime) != 0 && (activation & reg::sync::auto_activation) != 0) {
        activation |= reg::sync::run;
        effects |= SyncActivation;
    }
    if ((effects & SyncActivation) != 0) {
        in_time = sync().activate(activation | std::exchange(m_test_pulse, 0), narrow_start());
    }
    if (!in_time) {
        m_audit.sync_start.fail_at(m_time, "SYNC0 is to come at system time {} ns, but it is {} ns already",
                                   m_sync.next_pulse(0), system_time());
    }
}

}  // namespace pintwin::ethercat

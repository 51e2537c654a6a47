// A Chip's pins and listeners, and the one timer that serves them.

#include <pintwin/models/ethercat/chip/chip.h>

#include <utility>

namespace pintwin::ethercat {
namespace {

constexpr unsigned bit_of(EscOutput output) {
    return 1U << static_cast<unsigned>(output);
}

// Each SYNC signal has a nibble of register 0x0151.
constexpr unsigned sync_active_high = 0x2;
constexpr unsigned sync_is_output = 0x4;
constexpr unsigned sync_raises_event = 0x8;

}  // namespace

std::uint32_t Chip::sync_events_mapped() const {
    const unsigned configuration = m_memory[reg::sync_configuration];
    return ((configuration & sync_raises_event) != 0 ? reg::al_event::sync0 : 0) |
           ((configuration >> 4 & sync_raises_event) != 0 ? reg::al_event::sync1 : 0);
}

std::uint32_t Chip::al_events(std::uint32_t wanted) {
    std::uint32_t events = m_al_events | (m_activation_events != 0 ? reg::al_event::activation : 0);
    if (const std::uint32_t mapped = sync_events_mapped() & wanted; mapped != 0) {
        const SyncUnit& unit = sync();
        events |= mapped &
                  ((unit.status(0) ? reg::al_event::sync0 : 0) | (unit.status(1) ? reg::al_event::sync1 : 0));
    }
    return events & wanted;
}

void Chip::update_leds() {
    const auto show = [&](PatternLed& led, reg::Address override, std::uint8_t pattern) {
        if ((m_memory[override] & reg::led::override) != 0) pattern = m_memory[override] & reg::led::on;
        led.show(m_powered ? pattern : reg::led::off, m_time);
    };
    const std::uint8_t status = m_memory[reg::al_status];
    // Under device emulation the flag only mirrors the master's acknowledgement.
    const bool error = (status & reg::al::error) != 0 && !configured(reg::configuration::device_emulation);
    const std::uint8_t pattern =
        error ? error_pattern(get<std::uint16_t>(reg::al_status_code)) : reg::led::off;
    show(m_run_led, reg::run_led_override, run_pattern(status));
    show(m_error_led, reg::error_led_override, m_eeprom.loaded() ? pattern : reg::led::flickering);
}

bool Chip::level(EscOutput output) {
    switch (output) {
    case EscOutput::Interrupt: return al_events(m_al_event_mask) != 0;
    case EscOutput::Sync0: return sync().active(0);
    case EscOutput::Sync1: return sync().active(1);
    case EscOutput::RunLed: return m_run_led.lit(m_time);
    case EscOutput::ErrorLed: return m_error_led.lit(m_time);
    case EscOutput::LinkLed0: return m_ports.linked(0) && !m_activity.dark(m_time);
    case EscOutput::LinkLed1: return m_ports.linked(1) && !(m_ports.open(1) && m_activity.dark(m_time));
    case EscOutput::Link0: return m_ports.linked(0);
    case EscOutput::Link1: return m_ports.linked(1);
    }
    return false;
}

bool Chip::pin_level(EscOutput output) {
    const bool active = level(output);
    if (output != EscOutput::Sync0 && output != EscOutput::Sync1) return active;
    const unsigned configuration = m_memory[reg::sync_configuration] >> (output == EscOutput::Sync1 ? 4 : 0);
    return m_powered && (configuration & sync_is_output) != 0 &&
           active == ((configuration & sync_active_high) != 0);
}

// Apart from what frames, the PDI and m_next_event bring.
Time Chip::next_change(EscOutput output) {
    std::uint64_t steady = SyncUnit::no_change;
    switch (output) {
    case EscOutput::Interrupt: {
        const std::uint32_t events = sync_events_mapped() & m_al_event_mask;
        if ((events & reg::al_event::sync0) != 0) steady = sync().steady_for(0);
        if ((events & reg::al_event::sync1) != 0) steady = std::min(steady, sync().steady_for(1));
        break;
    }
    case EscOutput::Sync0: steady = sync().steady_for(0); break;
    case EscOutput::Sync1: steady = sync().steady_for(1); break;
    case EscOutput::RunLed: return m_run_led.next_change(m_time);
    case EscOutput::ErrorLed: return m_error_led.next_change(m_time);
    case EscOutput::LinkLed0:
    case EscOutput::LinkLed1: return m_activity.next_change(m_time);
    case EscOutput::Link0:
    case EscOutput::Link1: break;
    }
    return m_clock.when(m_time, steady);
}

void Chip::drive(EscOutput output, Pin& pin) {
    const auto refresh = [this, output, &pin] {
        catch_up();
        watch_outlets();
        pin.set(pin_level(output));
        publish();
    };
    m_outlets[static_cast<std::size_t>(output)].pin = &pin;
    m_connected |= static_cast<std::uint16_t>(bit_of(output));
    pin.on_demand(refresh);
    refresh();
}

void Chip::listen(EscOutput output, std::function<void(bool)> listener) {
    catch_up();
    Outlet& outlet = m_outlets[static_cast<std::size_t>(output)];
    outlet.listener = std::move(listener);
    m_connected |= static_cast<std::uint16_t>(bit_of(output));
    outlet.level = level(output);
    watch_outlets();
    publish();
}

void Chip::watch_outlets() {
    m_watched = 0;
    for (unsigned left = m_connected; left != 0; left &= left - 1) {
        const unsigned i = std::countr_zero(left);
        const Outlet& outlet = m_outlets[i];
        if (outlet.listener || (outlet.pin != nullptr && outlet.pin->watched())) {
            m_watched |= static_cast<std::uint16_t>(1U << i);
        }
    }
}

void Chip::publish() {
    if (std::exchange(m_reset_unannounced, false) && on_network_reset) on_network_reset();
    Time next = never;
    for (unsigned left = m_watched; left != 0; left &= left - 1) {
        const auto output = static_cast<EscOutput>(std::countr_zero(left));
        Outlet& outlet = m_outlets[static_cast<std::size_t>(output)];
        if (outlet.pin != nullptr) outlet.pin->set(pin_level(output));
        if (outlet.listener && level(output) != outlet.level) {
            outlet.level = !outlet.level;
            outlet.listener(outlet.level);
        }
        next = std::min(next, next_change(output));
    }
    if (m_passing.ends != never && frame_end_is_urgent()) next = std::min(next, m_passing.ends);
    wake_by(std::min(next, m_next_event));
}

// Whether anyone could tell if the passing frame's end were left until the chip is next looked at.
bool Chip::frame_end_is_urgent() const {
    if ((m_passing.effects & RegisterWrites) != 0 || m_deactivating != 0) return true;
    if (m_process_watchdog.due() == never && (m_passing.closing & m_watchdog_feeders) != 0 &&
        m_process_watchdog.enabled()) {
        return true;
    }
    if (m_watched == 0) [[likely]]
        return false;
    if ((m_watched & (bit_of(EscOutput::LinkLed0) | bit_of(EscOutput::LinkLed1))) != 0) return true;

    const bool steered = (m_passing.effects & CompareTime) != 0;
    if (steered && (m_watched & (bit_of(EscOutput::Sync0) | bit_of(EscOutput::Sync1))) != 0) return true;
    const std::uint32_t raised =
        (m_passing.closing & m_event_raisers) * reg::al_event::sync_manager(0) & ~m_al_events;
    const std::uint32_t moved = steered ? sync_events_mapped() : 0;
    return (m_watched & bit_of(EscOutput::Interrupt)) != 0 && ((raised | moved) & m_al_event_mask) != 0;
}

// A timer that comes too early does no harm, and costs less than moving it for every frame.
void Chip::wake_by(Time time) {
    if (time < m_timer.due()) m_timer.start_at(time);
}

}  // namespace pintwin::ethercat

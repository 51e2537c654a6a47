// The conditions and side effects of a Chip's registers, which apply to every byte that an access touches.

#include <pintwin/models/ethercat/chip/chip.h>

#include <utility>

namespace pintwin::ethercat {
namespace {

// The rows of a SyncManager.
constexpr reg::Address sm_layout = reg::sync_manager(0);
constexpr reg::Address sm_status = sm_layout + reg::sm::status;
constexpr reg::Address sm_activate = sm_layout + reg::sm::activate;
constexpr reg::Address sm_pdi_control = sm_layout + reg::sm::pdi_control;

constexpr std::array<std::uint8_t, 3> reset_sequence = {'R', 'E', 'S'};

}  // namespace

Place Chip::find(std::size_t address) const {
    const Place place = place_of(address);
    if (place.row == nullptr) return place;
    const bool clocks = has(reg::feature::distributed_clocks);
    bool present = true;
    switch (place.row->needs) {
    case Register::Nothing: return place;
    case Register::Fmmu: present = place.channel < m_options.fmmus; break;
    case Register::SyncManager: present = place.channel < m_options.sync_managers; break;
    case Register::ReceiveTimes: present = clocks; break;
    case Register::SystemTime:
    case Register::SyncUnit: present = clocks && m_options.system_time; break;
    }
    if (place.row->holds_times() && place.offset % 8 >= 4) present = present && has(reg::feature::wide_clock);
    return present ? place : Place{};
}

// How many bytes from there on are present, and treated alike.
std::size_t Chip::run_length(const Place& place) const {
    if (place.row->address == reg::latch_control) return 1;
    const bool halved = place.row->holds_times() && !has(reg::feature::wide_clock);
    return halved ? 4 - place.offset % 8 : place.row->size - place.offset;
}

bool Chip::read_registers(Side side, std::size_t address, std::span<std::uint8_t> data, Merge merge) {
    bool served = false;
    for (std::size_t done = 0, count = 1; done < data.size(); done += count, count = 1) {
        const Place place = find(address + done);
        if (place.row == nullptr) continue;
        count = std::min(data.size() - done, run_length(place));
        refresh(place, side);
        deliver(&m_memory[address + done], data.subspan(done, count), merge);
        note_read(place, side);
        served = true;
    }
    return served;
}

// Registers whose truth lies in a unit are written out only to be read.
void Chip::refresh(const Place& place, Side side) {
    std::uint8_t* const cells = &m_memory[place.row->address];
    switch (place.row->address) {
    case reg::dl_status:
        check_pdi_watchdog();
        store(cells, static_cast<std::uint16_t>(m_ports.status() |
                                                (m_eeprom.loaded() ? reg::dl::pdi_operational : 0) |
                                                (m_pdi_watchdog.content() ? reg::dl::pdi_watchdog_alive : 0) |
                                                (configured(reg::configuration::enhanced_link_detection)
                                                     ? reg::dl::enhanced_link_detection
                                                     : 0)));
        break;
    case reg::ecat_event_request: store(cells, static_cast<std::uint16_t>(m_ecat_events)); break;
    case reg::al_event_request: store(cells, al_events()); break;
    case reg::process_watchdog_status: cells[0] = m_process_watchdog.content() ? 1 : 0; break;
    case reg::process_watchdog_counter: check_pdi_watchdog(); break;
    case reg::eeprom_control: store(cells, m_eeprom.status()); break;
    case sm_status: cells[reg::sm::size * place.channel] = m_managers[place.channel].status(); break;
    default:
        if (place.row->needs >= Register::SystemTime) refresh_clock(place, side);
    }
}

void Chip::note_read(const Place& place, Side side) {
    const reg::Address address = place.row->address;
    if (side == Side::Network) {
        if (address == reg::dl_status) m_passing.effects |= ReadDlStatus;
        if (address == reg::al_status) m_passing.effects |= ReadAlStatus;
        return;
    }
    switch (address) {
    case reg::al_control: m_al_events &= ~reg::al_event::control; break;
    case reg::process_watchdog_status: m_al_events &= ~reg::al_event::watchdog; break;
    case sm_activate: m_activation_events &= static_cast<std::uint16_t>(~(1U << place.channel)); break;
    case reg::sync0_status: sync().acknowledge(0); break;
    case reg::sync1_status: sync().acknowledge(1); break;
    default: break;
    }
}

bool Chip::may_write(const Place& place, Side side) const {
    if (!place.row->writable_by(side)) return false;
    const reg::Address address = place.row->address;
    if (side == Side::Network && address != reg::register_write_enable && address != reg::esc_write_enable) {
        if (write_protected(reg::register_write_protection, RegistersUnlocked)) return false;
        if (write_protected(reg::esc_write_protection, MemoryUnlocked)) return false;
    }
    const auto owns = [side](unsigned given_to_pdi) { return (given_to_pdi != 0) == (side == Side::Pdi); };
    const unsigned eeprom_offered = m_memory[reg::eeprom_configuration] & reg::eeprom::offer_to_pdi;
    switch (address) {
    case reg::al_control: return (m_al_events & reg::al_event::control) == 0;
    case reg::al_status: return !configured(reg::configuration::device_emulation);
    case reg::eeprom_pdi_access: return eeprom_offered != 0;
    case reg::eeprom_control:
    case reg::eeprom_address:
    case reg::eeprom_data: return owns(eeprom_offered | m_memory[reg::eeprom_pdi_access]) && !m_eeprom.busy();
    case sm_layout: return (m_memory[sm_activate + reg::sm::size * place.channel] & reg::sm::enable) == 0;
    case reg::latch_control: return owns(m_memory[reg::cyclic_unit_control] & 0x10U << place.offset);
    default: return place.row->needs != Register::SyncUnit || owns(m_memory[reg::cyclic_unit_control] & 1U);
    }
}

// Returns how many bytes were taken.
std::size_t Chip::write_registers(Side side, std::size_t address, ByteView data) {
    std::size_t taken = 0;
    for (std::size_t done = 0, count = 1; done < data.size(); done += count, count = 1) {
        const Place place = find(address + done);
        if (place.row == nullptr) continue;
        count = std::min(data.size() - done, run_length(place));
        if (!may_write(place, side)) continue;
        taken += count;
        if (side == Side::Network) {
            defer_write(place, address + done, data.subspan(done, count));
        } else {
            for (std::size_t i = done; i < done + count; ++i) store_register(side, address + i, data[i]);
        }
    }
    return taken;
}

void Chip::defer_write(const Place& place, std::size_t address, ByteView data) {
    switch (place.row->address) {
    case reg::register_write_enable: m_passing.effects |= RegistersUnlocked; return;
    case reg::esc_write_enable: m_passing.effects |= MemoryUnlocked; return;
    case reg::receive_times:
    case reg::system_time: note_arrival(place, data); return;
    case reg::digital_outputs:
        // A SyncManager here only feeds the watchdog and raises events.
        for (unsigned left = m_enabled; left != 0; left &= left - 1) {
            const unsigned number = std::countr_zero(left);
            const SyncManager& manager = m_managers[number];
            const std::size_t first = std::max(address, manager.start());
            const std::size_t end = std::min(address + data.size(), manager.end());
            if (first < end) claim_buffer(number, Side::Network, true, first - manager.start(), end - first);
        }
        break;
    default: break;
    }
    for (const std::uint8_t value : data)
        m_register_writes.push_back({static_cast<reg::Address>(address++), value});
    m_passing.effects |= RegisterWrites;
}

void Chip::store_register(Side side, std::size_t address, std::uint8_t value) {
    const Place place = place_of(address);
    if (place.row->address == sm_pdi_control) {
        // A buffer that the passing frame will hand over is deactivated after that.
        const auto bit = static_cast<std::uint16_t>(1U << place.channel);
        m_deactivating &= ~bit;
        if ((value & reg::sm::deactivate) != 0 && (m_passing.closing & bit) != 0) {
            m_deactivating |= bit;
            value &= ~reg::sm::deactivate;
        }
    }
    if (place.row->address == reg::process_watchdog_counter) check_pdi_watchdog();
    std::uint8_t& cell = m_memory[address];
    cell = static_cast<std::uint8_t>((cell & ~place.bits()) | (value & place.bits()));
    react(place, side, value);
}

void Chip::react(const Place& place, Side side, std::uint8_t value) {
    const Register& row = *place.row;
    switch (row.address) {
    case reg::reset_by_network:
    case reg::reset_by_pdi: advance_reset(side, value); break;
    case reg::dl_control:
        if (row.address + place.offset == reg::loop_control) m_effects |= LoopControl;
        break;
    case reg::al_control:
        m_state_requested = true;
        if (configured(reg::configuration::device_emulation)) {
            m_memory[reg::al_status] = m_memory[reg::al_control];
            m_ecat_events |= reg::ecat_event::al_status;
        } else {
            m_al_events |= reg::al_event::control;
        }
        break;
    case reg::al_status: m_ecat_events |= reg::ecat_event::al_status; break;
    case reg::rx_error_counters:
    case reg::processing_error_counter:
    case reg::pdi_error_counter:
    case reg::lost_link_counters:
    case reg::process_watchdog_counter: std::fill_n(&m_memory[row.address], row.size, 0); break;
    case reg::watchdog_divider:
    case reg::pdi_watchdog_time:
    case reg::process_watchdog_time: m_effects |= WatchdogTimes; break;
    case reg::eeprom_configuration:
        if ((value & reg::eeprom::take_from_pdi) != 0) m_memory[reg::eeprom_pdi_access] = 0;
        break;
    case reg::eeprom_control:
        // Only the master needs to enable a write.
        m_eeprom_control |= static_cast<std::uint16_t>(value << 8 * place.offset |
                                                       (side == Side::Pdi ? reg::eeprom::write_enable : 0));
        if (place.offset == 1) m_effects |= EepromCommand;
        break;
    case sm_activate: m_activation_events |= static_cast<std::uint16_t>(1U << place.channel); [[fallthrough]];
    case sm_pdi_control: m_reconfiguring |= static_cast<std::uint16_t>(1U << place.channel); break;
    default:
        if (row.needs == Register::Fmmu) m_effects |= Remap;
        if (row.needs >= Register::SystemTime) react_clock(place, value);
    }
}

void Chip::advance_reset(Side side, std::uint8_t value) {
    std::uint8_t& progress = m_memory[side == Side::Network ? reg::reset_by_network : reg::reset_by_pdi];
    if (side == Side::Network && std::exchange(m_reset_frame, m_passing.serial) + 1 != m_passing.serial)
        progress = 0;
    if (value != reset_sequence[progress]) progress = 0;
    if (value == reset_sequence[progress] && ++progress == reset_sequence.size()) {
        progress = 0;
        m_effects |= Reset;
    }
}

// Acts on a frame's or an access's writes as a whole, and renews the copies that frames work from.
void Chip::settle() {
    if ((m_effects & Reset) != 0) return reset();
    for (unsigned left = std::exchange(m_reconfiguring, 0); left != 0; left &= left - 1) {
        configure_sync_manager(std::countr_zero(left));
    }
    const unsigned effects = std::exchange(m_effects, 0);
    const std::uint16_t eeprom_control = std::exchange(m_eeprom_control, 0);
    const bool guarded = m_memory[reg::esc_write_protection] != 0 || !m_eeprom.loaded();
    if (std::exchange(m_guarded, guarded) != guarded || (effects & Remap) != 0) {
        m_fmmus.configure(m_memory.data(), m_options.fmmus, has(reg::feature::bytewise_fmmus),
                          std::span(m_managers).first(guarded ? 0 : m_managers.size()));
    }
    if ((effects & LoopControl) != 0) set_loops();
    if ((effects & WatchdogTimes) != 0) set_watchdog_times();
    if ((effects & EepromCommand) != 0) m_eeprom.start(eeprom_control, m_time);
    settle_clock(effects);

    m_station = get<std::uint16_t>(reg::station_address);
    m_ethercat_only = (get<std::uint32_t>(reg::dl_control) & reg::dl::ethercat_only) != 0;
    m_use_alias = (get<std::uint32_t>(reg::dl_control) & reg::dl::use_alias) != 0;
    m_ecat_event_mask = get<std::uint16_t>(reg::ecat_event_mask);
    m_al_event_mask = get<std::uint32_t>(reg::al_event_mask);
    update_leds();
    plan_next_event();
}

}  // namespace pintwin::ethercat

#include <pintwin/models/ethercat/chip/register_map.h>

#include <array>

namespace pintwin::ethercat {
namespace {

using enum Register::Writers;
using Needs = Register::Needs;

constexpr Register register_rows[] = {
    {reg::type, 10},
    {reg::station_address, 2, Network},
    {reg::station_alias, 2, Pdi},
    {reg::register_write_enable, 1, Network, Needs::Nothing, 0, 0},
    {reg::register_write_protection, 1, Network, Needs::Nothing, 0, 0x01},
    {reg::esc_write_enable, 1, Network, Needs::Nothing, 0, 0},
    {reg::esc_write_protection, 1, Network, Needs::Nothing, 0, 0x01},
    {reg::reset_by_network, 1, Network, Needs::Nothing, 0, 0},
    {reg::reset_by_pdi, 1, Pdi, Needs::Nothing, 0, 0},
    {reg::dl_control, 4, Network, Needs::Nothing, 0x00070001, 0x01FFFF03},
    {reg::read_write_offset, 2, Network},
    {reg::dl_status, 2},
    {reg::al_control, 2, Network, Needs::Nothing, reg::al::init, 0x003F},
    {reg::al_status, 2, Pdi, Needs::Nothing, reg::al::init, 0x003F},
    {reg::al_status_code, 2, Pdi},
    {reg::run_led_override, 2, Both, Needs::Nothing, 0, 0x1F1F},
    {reg::pdi_control, 2},
    {reg::pdi_configuration, 4},
    {reg::ecat_event_mask, 2, Network},
    {reg::al_event_mask, 4, Pdi, Needs::Nothing, 0x00FFFF0F},
    {reg::ecat_event_request, 2},
    {reg::al_event_request, 4},
    {reg::rx_error_counters, 12, Network},
    {reg::processing_error_counter, 1, Network},
    {reg::pdi_error_counter, 1, Network},
    {reg::lost_link_counters, 4, Network},
    {reg::watchdog_divider, 2, Network, Needs::Nothing, 0x09C2},
    {reg::pdi_watchdog_time, 2, Network, Needs::Nothing, 0x03E8},
    {reg::process_watchdog_time, 2, Network, Needs::Nothing, 0x03E8},
    {reg::process_watchdog_status, 2},
    {reg::process_watchdog_counter, 2, Network},
    {reg::eeprom_configuration, 1, Network, Needs::Nothing, 0, 0x03},
    {reg::eeprom_pdi_access, 1, Pdi, Needs::Nothing, 0, 0x01},
    {reg::eeprom_control, 2, Both, Needs::Nothing, 0, 0},
    {reg::eeprom_address, 4, Both},
    {reg::eeprom_data, 2, Both},
    {reg::eeprom_data + 2, 6},
    {reg::mii_control, 6, Network, Needs::Nothing, 0, 0x1F1F0000},
    {reg::fmmu(0), 4, Network, Needs::Fmmu},
    {reg::fmmu(0) + reg::fm::length, 4, Network, Needs::Fmmu, 0, 0x0707FFFF},
    {reg::fmmu(0) + reg::fm::physical_start, 4, Network, Needs::Fmmu, 0, 0x0307FFFF},
    {reg::fmmu(0) + reg::fm::activate, 1, Network, Needs::Fmmu, 0, 0x01},
    {reg::fmmu(0) + reg::fm::activate + 1, 3, Nobody, Needs::Fmmu},
    {reg::sync_manager(0), 5, Network, Needs::SyncManager},
    {reg::sync_manager(0) + reg::sm::status, 1, Nobody, Needs::SyncManager},
    {reg::sync_manager(0) + reg::sm::activate, 1, Network, Needs::SyncManager, 0, 0xC3},
    {reg::sync_manager(0) + reg::sm::pdi_control, 1, Pdi, Needs::SyncManager, 0, 0x03},
    {reg::receive_times, 1, Network, Needs::ReceiveTimes, 0, 0},
    {reg::receive_times + 1, 15, Nobody, Needs::ReceiveTimes},
    {reg::system_time, 8, Network, Needs::SystemTime},
    {reg::receive_time_processing_unit, 8, Nobody, Needs::SystemTime},
    {reg::system_time_offset, 8, Network, Needs::SystemTime},
    {reg::system_time_delay, 4, Network, Needs::SystemTime},
    {reg::system_time_difference, 4, Nobody, Needs::SystemTime},
    {reg::speed_counter_start, 2, Network, Needs::SystemTime, 0x1000, 0x7FFF},
    {reg::speed_counter_difference, 2, Nobody, Needs::SystemTime},
    {reg::time_filter_depth, 2, Network, Needs::SystemTime, 0x0C04, 0x0F0F},
    {reg::cyclic_unit_control, 1, Network, Needs::SystemTime, 0, 0x31},
    {reg::sync_activation, 1, Both, Needs::SyncUnit, 0, 0x7F},
    {reg::sync_pulse_length, 2, Nobody, Needs::SyncUnit},
    {reg::sync_activation_status, 1, Nobody, Needs::SyncUnit},
    {reg::sync0_status, 1, Nobody, Needs::SyncUnit},
    {reg::sync1_status, 1, Nobody, Needs::SyncUnit},
    {reg::sync_start_time, 8, Both, Needs::SyncUnit},
    {reg::next_sync1_time, 8, Nobody, Needs::SyncUnit},
    {reg::sync0_cycle_time, 4, Both, Needs::SyncUnit},
    {reg::sync1_cycle_time, 4, Both, Needs::SyncUnit},
    {reg::latch_control, 2, Both, Needs::SystemTime, 0, 0x0303},
    {reg::latch_status, 2, Nobody, Needs::SystemTime},
    {reg::latch_times, 32, Nobody, Needs::SystemTime},
    {reg::buffer_event_times, 4, Nobody, Needs::SystemTime},
    {reg::buffer_event_times + 8, 4, Nobody, Needs::SystemTime},
    {reg::buffer_event_times + 12, 4, Nobody, Needs::SystemTime},
    {reg::chip_specific, 256},
    {reg::digital_outputs, 4, Network},
    {reg::general_outputs, 8, Both},
    {reg::general_inputs, 8},
};

struct MapEntry {
    std::uint8_t row = 0;  // from 1
    std::uint8_t channel = 0;
    std::uint8_t offset = 0;
};

constexpr auto map_entries = [] {
    std::array<MapEntry, reg::user_ram> entries{};
    std::uint8_t number = 0;
    for (const Register& row : register_rows) {
        ++number;
        const bool repeats = row.needs == Needs::Fmmu || row.needs == Needs::SyncManager;
        const unsigned stride = row.needs == Needs::Fmmu ? reg::fm::size : reg::sm::size;
        for (unsigned channel = 0; channel < (repeats ? 16U : 1U); ++channel) {
            for (unsigned offset = 0; offset < row.size; ++offset) {
                entries[row.address + channel * stride + offset] = {
                    number, static_cast<std::uint8_t>(channel), static_cast<std::uint8_t>(offset)};
            }
        }
    }
    return entries;
}();

}  // namespace

std::span<const Register> register_map() {
    return register_rows;
}

Place place_of(std::size_t address) {
    const MapEntry entry = map_entries[address];
    return {entry.row == 0 ? nullptr : &register_rows[entry.row - 1], entry.channel, entry.offset};
}

}  // namespace pintwin::ethercat

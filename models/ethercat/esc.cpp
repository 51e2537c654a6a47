#include <pintwin/models/ethercat/esc.h>

#include <algorithm>

namespace pintwin::ethercat {
namespace {

constexpr std::size_t station_alias = 0x0012;
constexpr std::size_t dl_status = 0x0110;
constexpr std::size_t al_status = 0x0130;
constexpr std::size_t pdi_control = 0x0140;
constexpr std::size_t esc_configuration = 0x0141;
constexpr std::size_t pdi_configuration = 0x0150;
constexpr std::size_t extended_pdi_configuration = 0x0152;
constexpr std::size_t sync_managers = 0x0800;
constexpr std::size_t sync_pulse_length = 0x0982;
constexpr std::size_t user_ram = 0x0F80;  // the process RAM follows it

constexpr std::size_t sync_manager_count = 8;
constexpr std::size_t sync_manager_size = 8;
constexpr std::uint8_t device_emulation = 0x01;
constexpr std::uint8_t enhanced_link_detection = 0x02;

struct ResetValue {
    std::size_t address;
    std::size_t size;
    std::uint32_t value;
};
constexpr ResetValue reset_values[] = {
    {0x0004, 1, 8},                   // FMMUs
    {0x0005, 1, sync_manager_count},  // SyncManagers
    {0x0006, 1, 8},                   // KiB of process RAM
    {0x0007, 1, 0x0F},                // two MII ports
    {0x0100, 4, 0x00070001},          // DL control
    {dl_status, 2, 0x5503},           // EEPROM loaded, PDI watchdog alive, every port closed
    {0x0120, 2, 1},                   // AL control: INIT
    {al_status, 2, 1},                // INIT
    {0x0204, 4, 0x00FFFF0F},          // AL event mask
    {0x0400, 2, 0x09C2},              // watchdog divider
    {0x0410, 2, 0x03E8},              // PDI watchdog time
    {0x0420, 2, 0x03E8},              // process data watchdog time
    {0x0502, 2, 0x0040},              // EEPROM control: reads give 8 bytes
    {0x0930, 2, 0x1000},              // speed counter start
    {0x0934, 1, 4},                   // system time filter depth
    {0x0935, 1, 12},                  // speed counter filter depth
};

struct Writable {
    std::size_t address;
    std::size_t size;
    std::uint8_t bits = 0xFF;
};
constexpr Writable pdi_writable[] = {
    {station_alias, 2}, {al_status, 1, 0x3F}, {0x0134, 2},  // AL status code
    {0x0138, 2, 0x1F},                                      // LED overrides
    {0x0204, 4},                                            // AL event mask
    {0x0F10, 8},                                            // general purpose outputs
};

}  // namespace

Esc::Esc(const sc_core::sc_module_name& name, const Design& design) : sc_module(name), m_design(design) {
    pdi.register_b_transport(this, &Esc::b_transport);
    reset();
}

void Esc::reset() {
    m_memory.fill(0);
    store(0x0000, 1, m_design.type);
    store(0x0001, 1, m_design.revision);
    store(0x0002, 2, m_design.build);
    store(0x0008, 2, m_design.features);
    for (const auto& [address, size, value] : reset_values) store(address, size, value);
    load_config_data();
}

void Esc::load_config_data() {
    constexpr std::size_t destinations[] = {pdi_control, pdi_configuration, sync_pulse_length,
                                            extended_pdi_configuration, station_alias};
    for (std::size_t word = 0; word < std::size(destinations); ++word) {
        std::copy_n(&m_design.config_data[2 * word], 2, &m_memory[destinations[word]]);
    }
    if ((m_memory[esc_configuration] & enhanced_link_detection) != 0) m_memory[dl_status] |= 0x04;
}

void Esc::store(std::size_t address, std::size_t size, std::uint32_t value) {
    for (std::size_t i = 0; i < size; ++i) m_memory[address + i] = static_cast<std::uint8_t>(value >> 8 * i);
}

std::uint8_t Esc::writable_bits(std::size_t address) const {
    if (address >= user_ram) return 0xFF;
    if (address == al_status && (m_memory[esc_configuration] & device_emulation) != 0) return 0;
    if (address >= sync_managers && address < sync_managers + sync_manager_count * sync_manager_size) {
        // Only the last byte, PDI control: deactivate and repeat acknowledge.
        return address % sync_manager_size == sync_manager_size - 1 ? 0x03 : 0;
    }
    for (const Writable& row : pdi_writable) {
        if (address >= row.address && address < row.address + row.size) return row.bits;
    }
    return 0;
}

void Esc::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
    const std::size_t address = payload.get_address();
    const std::size_t length = payload.get_data_length();
    std::uint8_t* const data = payload.get_data_ptr();
    if (address >= address_space || length > address_space - address) {
        payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        return;
    }
    if (payload.get_byte_enable_ptr() != nullptr) {
        payload.set_response_status(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
        return;
    }
    if (payload.get_streaming_width() < length) {
        payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
        return;
    }
    if (payload.is_read()) std::copy_n(&m_memory[address], length, data);
    for (std::size_t i = 0; payload.is_write() && i < length; ++i) {
        std::uint8_t& cell = m_memory[address + i];
        const std::uint8_t bits = writable_bits(address + i);
        cell = static_cast<std::uint8_t>((cell & ~bits) | (data[i] & bits));
    }
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
}

}  // namespace pintwin::ethercat

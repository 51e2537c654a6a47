#pragma once

#include <systemc>
#include <tlm_utils/simple_target_socket.h>

#include <array>
#include <cstdint>

namespace pintwin::ethercat {

/// An EtherCAT slave controller as its own CPU sees it, with no cable plugged in: registers and process RAM.
class Esc : public sc_core::sc_module {
public:
    static constexpr std::size_t address_space = 0x3000;

    /// What tells one chip and board from another.
    struct Design {
        std::uint8_t type = 0;
        std::uint8_t revision = 0;
        std::uint16_t build = 0;
        std::uint16_t features = 0;
        /// The first five words of the EEPROM: an ESI file's ConfigData.
        std::array<std::uint8_t, 10> config_data = {};
    };

    /// The process data interface. Bytes are in memory order, and an access takes no time.
    tlm_utils::simple_target_socket<Esc> pdi{"pdi"};

    Esc(const sc_core::sc_module_name& name, const Design& design);

    /// Gives every register its reset value, clears the RAM and loads the EEPROM's configuration.
    void reset();

private:
    void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
    void load_config_data();
    void store(std::size_t address, std::size_t size, std::uint32_t value);
    std::uint8_t writable_bits(std::size_t address) const;

    Design m_design;
    std::array<std::uint8_t, address_space> m_memory{};
};

}  // namespace pintwin::ethercat

#pragma once

#include <pintwin/models/spi/bus.h>
#include <pintwin/models/spi/master.h>
#include <pintwin/platforms/board/bus_binding.h>

namespace pintwin {

class Board;

class SpiBinding : public BusBinding {
public:
    static const BusType type;

    explicit SpiBinding(const BusPlan& plan);

    spi::Bus& bus() { return m_bus; }
    spi::Master& master() { return m_master; }
    std::vector<FaultSite> fault_sites() override { return m_bus.fault_sites(); }

private:
    spi::Bus m_bus;
    std::unique_ptr<spi::Target> m_pins;
    spi::Master m_master;
};

/// One part's select on its SPI bus: the way for a scenario or firmware to talk to it.
class SpiLink {
public:
    /// `part` is a part's name, or `part.connector`. Throws an InputError.
    SpiLink(Board& board, std::string_view part);

    /// Sends `data` and replaces it with what came back. Blocks for the length of the transfer.
    void transfer(const spi::Schedule& schedule, std::span<std::uint8_t> data) const {
        m_master->transfer(m_select, schedule, data);
    }

    const spi::Interface& interface() const { return *m_interface; }

private:
    spi::Master* m_master;
    std::size_t m_select;
    const spi::Interface* m_interface;
};

}  // namespace pintwin

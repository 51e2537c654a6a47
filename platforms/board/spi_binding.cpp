#include <pintwin/models/spi/pin_master.h>
#include <pintwin/models/spi/rules.h>
#include <pintwin/platforms/board/board.h>
#include <pintwin/platforms/board/spi_binding.h>

#include <algorithm>

namespace pintwin {
namespace {

spi::Port& port_of(const Attachment& attachment) {
    return static_cast<spi::Port&>(*attachment.connector);
}

spi::Wiring wiring_for(const BusPlan& plan) {
    const auto asks_for = [](const Attachment& attachment) { return port_of(attachment).interface().wiring; };
    const bool three_wire = plan.settings.given("wiring")
                                ? plan.settings.text("wiring") == "3-wire"
                                : std::ranges::all_of(plan.attachments, &spi::Wiring::three_wire, asks_for);
    for (const Attachment& attachment : plan.attachments) {
        if (asks_for(attachment).three_wire == three_wire)
            return asks_for(attachment).overridden_by(plan.settings);
    }
    return spi::Wiring{}.overridden_by(plan.settings);
}

}  // namespace

const BusType SpiBinding::type{
    .name = "spi",
    .summary = "SPI, with one select for each part",
    .parameters = spi::Wiring::parameters(),
    .rules = spi::rules::all,
    .create = [](const BusPlan& plan) -> std::unique_ptr<BusBinding> {
        return std::make_unique<SpiBinding>(plan);
    },
};

// No name on a board has a '$', so these cannot clash with one.
SpiBinding::SpiBinding(const BusPlan& plan)
    : m_bus(plan.name.c_str(), plan.simulation, wiring_for(plan)), m_master((plan.name + "$master").c_str()) {
    for (const Attachment& attachment : plan.attachments) m_bus.attach(port_of(attachment), attachment.label);
    if (plan.options.pins) m_pins = std::make_unique<spi::PinMaster>((plan.name + "$pins").c_str(), m_bus);
    m_master.socket.bind(m_pins ? m_pins->socket : m_bus.socket);
}

SpiLink::SpiLink(Board& board, std::string_view part) {
    const Board::Place place = board.place_of(part, SpiBinding::type);
    m_master = &static_cast<SpiBinding&>(place.bus).master();
    m_select = place.position;
    m_interface = &static_cast<spi::Port&>(place.connector).interface();
}

}  // namespace pintwin

#include <pintwin/models/ethercat/chip/chip.h>
#include <pintwin/models/ethercat/esc.h>

namespace pintwin::ethercat {

Esc::Esc(const sc_core::sc_module_name& name, Simulation& simulation, const std::string& part,
         const EscOptions& options)
    : sc_module(name), m_chip(std::make_unique<Chip>(simulation, part, options)) {
    pdi.register_b_transport(this, &Esc::b_transport);
}

Esc::~Esc() = default;

std::size_t Esc::address_space() const {
    return m_chip->address_space();
}

Connector& Esc::connector() {
    return *m_chip;
}

void Esc::read(std::uint16_t address, std::span<std::uint8_t> data) {
    m_chip->pdi_read(address, data);
}

void Esc::write(std::uint16_t address, ByteView data) {
    m_chip->pdi_write(address, data);
}

std::uint8_t Esc::peek(std::uint16_t address) {
    return m_chip->peek(address);
}

bool Esc::level(Output output) {
    m_chip->catch_up();
    return m_chip->level(output);
}

void Esc::drive(Output output, Pin& pin) {
    m_chip->drive(output, pin);
}

void Esc::listen(Output output, std::function<void(bool)> listener) {
    m_chip->listen(output, std::move(listener));
}

void Esc::reset() {
    m_chip->catch_up();
    m_chip->reset();
    m_chip->publish();
}

void Esc::set_power(bool on) {
    m_chip->set_power(on);
}

void Esc::on_network_reset(std::function<void()> listener) {
    m_chip->on_network_reset = std::move(listener);
}

const Bytes& Esc::eeprom() {
    m_chip->catch_up();
    return m_chip->eeprom().image();
}

void Esc::set_eeprom(Bytes image) {
    m_chip->catch_up();
    m_chip->eeprom().set_image(std::move(image));
}

void Esc::on_eeprom_write(std::function<void(const Bytes&)> listener) {
    m_chip->eeprom().on_write = std::move(listener);
}

void Esc::finish(bool complete) {
    m_chip->finish(complete);
}

void Esc::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    // With no delay the caller may be a timer, which must not wait.
    if (delay.value() != 0) {
        m_chip->timeline().wait(Time{static_cast<std::int64_t>(delay.value())});
        delay = sc_core::SC_ZERO_TIME;
    }
    const std::size_t address = payload.get_address();
    const std::span data(payload.get_data_ptr(), payload.get_data_length());
    if (address >= address_space() || data.size() > address_space() - address) {
        payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    } else if (payload.get_byte_enable_ptr() != nullptr) {
        payload.set_response_status(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    } else if (payload.get_streaming_width() < data.size()) {
        payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    } else {
        if (payload.is_read()) m_chip->pdi_read(address, data);
        if (payload.is_write()) m_chip->pdi_write(address, data);
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }
}

}  // namespace pintwin::ethercat

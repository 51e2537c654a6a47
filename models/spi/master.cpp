#include <pintwin/models/spi/master.h>

#include <stdexcept>

namespace pintwin::spi {

Master::Call::Call() {
    payload.set_command(tlm::TLM_WRITE_COMMAND);
    payload.set_extension(&transfer);
}

Master::Call::~Call() {
    // The payload would free an extension that it still holds.
    payload.clear_extension(&transfer);
}

Master::Master(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.bind(*this);
}

Master::Call& Master::spare_call() {
    for (Call& call : m_spares) {
        if (!call.busy) return call;
    }
    return m_spares.emplace_back();
}

void Master::refused(const tlm::tlm_generic_payload& payload) {
    throw std::invalid_argument("the SPI bus refused a transfer: " + payload.get_response_string());
}

}  // namespace pintwin::spi

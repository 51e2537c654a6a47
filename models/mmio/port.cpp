#include <pintwin/models/mmio/port.h>

namespace pintwin::mmio {

Port::Port(Timeline& timeline, std::string part, Device& device)
    : Connector(std::move(part), std::string(type)), m_timeline(timeline), m_device(device) {
    socket.bind(*this);
}

bool Port::decodes(std::uint64_t address, std::size_t size) const {
    for (std::size_t i = 0; i < size; ++i) {
        if (!m_device.decodes(address + i)) return false;
    }
    return size > 0;
}

void Port::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    m_timeline.wait(Time{static_cast<std::int64_t>(delay.value())});
    delay = sc_core::SC_ZERO_TIME;
    payload.set_response_status(access(payload));
}

// The access takes effect at once, ahead of any annotated delay, since this call may not wait.
tlm::tlm_sync_enum Port::nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                                         sc_core::sc_time& /*delay*/) {
    m_timeline.catch_up();
    payload.set_response_status(access(payload));
    return tlm::TLM_COMPLETED;
}

tlm::tlm_response_status Port::access(tlm::tlm_generic_payload& payload) {
    const std::span data(payload.get_data_ptr(), payload.get_data_length());
    const unsigned width = payload.get_streaming_width();
    if (!decodes(payload.get_address(), data.size())) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
    if (payload.get_byte_enable_ptr() != nullptr) return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
    if (width != 0 && width < data.size()) return tlm::TLM_BURST_ERROR_RESPONSE;
    if (payload.is_read()) m_device.read(payload.get_address(), data);
    if (payload.is_write()) m_device.write(payload.get_address(), data);
    return tlm::TLM_OK_RESPONSE;
}

}  // namespace pintwin::mmio

#include <pintwin/models/i2c/target.h>

namespace pintwin::i2c {

Target::Target(const sc_core::sc_module_name& name, Timeline& timeline)
    : sc_module(name), m_timeline(timeline) {
    socket.register_b_transport(this, &Target::b_transport);
}

void Target::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    auto* const transfer = payload.get_extension<Transfer>();
    if (transfer == nullptr) {
        payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
        return;
    }
    transfer->timing.validate();
    for (const Message& message : transfer->messages) message.validate();

    m_timeline.wait(Time{static_cast<std::int64_t>(delay.value())});
    delay = sc_core::SC_ZERO_TIME;
    // First come, first served, so that a thread that polls cannot shut another out.
    for (const std::uint64_t ticket = m_arrived++; ticket != m_served;)
        m_timeline.wait(transfer->timing.period());
    transfer->outcome = play(transfer->timing, transfer->messages);
    ++m_served;
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
}

}  // namespace pintwin::i2c

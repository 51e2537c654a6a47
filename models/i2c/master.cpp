#include <pintwin/models/i2c/master.h>

namespace pintwin::i2c {

Outcome Master::transfer(const Timing& timing, std::span<Message> messages) {
    // The payload frees its extension.
    tlm::tlm_generic_payload payload;
    auto* const transfer = new Transfer;
    payload.set_extension(transfer);
    transfer->timing = timing;
    transfer->messages = messages;
    sc_core::sc_time delay;
    socket->b_transport(payload, delay);
    return transfer->outcome;
}

}  // namespace pintwin::i2c

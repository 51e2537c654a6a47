#pragma once

#include <pintwin/models/spi/transfer.h>

#include <list>
#include <span>

namespace pintwin::spi {

/// An initiator for testbenches. Bind its socket to a Bus or a PinMaster. Several threads may share it.
class Master : public sc_core::sc_module, public tlm::tlm_bw_transport_if<> {
public:
    InitiatorSocket socket{"socket"};

    explicit Master(const sc_core::sc_module_name& name);

    /// Sends `data` and replaces it with what came back. Blocks for the length of the transfer.
    void transfer(std::size_t select, const Schedule& schedule, std::span<std::uint8_t> data) {
        Call& call = m_first.busy ? spare_call() : m_first;
        call.busy = true;
        call.transfer.schedule = &schedule;
        call.payload.set_address(select);
        call.payload.set_data_ptr(data.data());
        call.payload.set_data_length(static_cast<unsigned>(data.size()));
        call.payload.set_streaming_width(static_cast<unsigned>(data.size()));
        call.payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
        m_target->b_transport(call.payload, m_no_delay);
        call.busy = false;
        if (!call.payload.is_response_ok()) refused(call.payload);
    }

private:
    struct Call {
        Call();
        ~Call();

        Transfer transfer;
        tlm::tlm_generic_payload payload;
        bool busy = false;
    };

    void end_of_elaboration() override { m_target = socket[0]; }
    Call& spare_call();
    [[noreturn]] static void refused(const tlm::tlm_generic_payload& payload);

    tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload&, tlm::tlm_phase&, sc_core::sc_time&) final {
        return tlm::TLM_COMPLETED;
    }
    void invalidate_direct_mem_ptr(sc_dt::uint64, sc_dt::uint64) final {}

    tlm::tlm_blocking_transport_if<>* m_target = nullptr;
    Call m_first;
    std::list<Call> m_spares;
    sc_core::sc_time m_no_delay;
};

}  // namespace pintwin::spi

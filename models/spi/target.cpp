#include <pintwin/models/spi/target.h>

#include <algorithm>

namespace pintwin::spi {
namespace {

constexpr Time not_risen = -longest_time;  // a select that is held, or has yet to be used

}  // namespace

Target::Target(const sc_core::sc_module_name& name, Timeline& timeline)
    : sc_module(name), m_timeline(timeline) {
    socket.bind(*this);
    m_select_rose.fill(not_risen);
}

void Target::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    const auto* transfer = payload.get_extension<Transfer>();
    const std::uint64_t select = payload.get_address();
    if (transfer == nullptr || transfer->schedule == nullptr) {
        payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
        return;
    }
    const Schedule& schedule = *transfer->schedule;
    if (select >= select_count() || payload.get_data_length() != schedule.bytes()) {
        payload.set_response_status(select >= select_count() ? tlm::TLM_ADDRESS_ERROR_RESPONSE
                                                             : tlm::TLM_BURST_ERROR_RESPONSE);
        return;
    }

    m_timeline.wait(Time{static_cast<std::int64_t>(delay.value())});
    delay = sc_core::SC_ZERO_TIME;
    if (m_busy || m_arrived != m_served) [[unlikely]]
        await_turn(select, schedule.period());

    const Time start = std::max(m_timeline.now(), m_select_rose[select] + schedule.period());
    m_busy = true;
    m_busy_until = start + schedule.duration();
    m_timeline.wait_until(start);
    play(select, schedule, payload.get_data_ptr());
    m_select_rose[select] = schedule.timing().hold_select ? not_risen : m_busy_until;
    m_busy = false;
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
}

// First come, first served, so that a thread that polls cannot shut another out. But a frame under a held
// select goes on first, since another part's select would overlap it.
void Target::await_turn(std::size_t select, Time period) {
    if (!m_busy && m_select_rose[select] == not_risen) return;
    for (const std::uint64_t ticket = m_arrived++; m_busy || ticket != m_served;)
        m_timeline.wait_until(std::max(m_busy_until, m_timeline.now()) + period);
    ++m_served;
}

tlm::tlm_sync_enum Target::nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                                           sc_core::sc_time& /*delay*/) {
    payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
    return tlm::TLM_COMPLETED;
}

}  // namespace pintwin::spi

#pragma once

#include <pintwin/models/core/timeline.h>
#include <pintwin/models/spi/transfer.h>

#include <array>

namespace pintwin::spi {

inline constexpr std::size_t most_selects = 256;

/// Takes transfers from a socket, one at a time, and has them played.
class Target : public sc_core::sc_module, public tlm::tlm_fw_transport_if<> {
public:
    /// Several initiators may be bound. One that finds the bus in use goes one clock period after it is free.
    TargetSocket socket{"socket"};

    virtual std::size_t select_count() const = 0;

protected:
    Target(const sc_core::sc_module_name& name, Timeline& timeline);

    /// Plays a transfer from now to its end.
    virtual void play(std::size_t select, const Schedule& schedule, std::uint8_t* data) = 0;

private:
    void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) final;
    tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                       sc_core::sc_time& delay) final;
    bool get_direct_mem_ptr(tlm::tlm_generic_payload&, tlm::tlm_dmi&) final { return false; }
    unsigned transport_dbg(tlm::tlm_generic_payload&) final { return 0; }
    void await_turn(std::size_t select, Time period);

    Timeline& m_timeline;
    bool m_busy = false;
    Time m_busy_until{};
    // Of the transfers that have had to wait.
    std::uint64_t m_arrived = 0;
    std::uint64_t m_served = 0;
    std::array<Time, most_selects> m_select_rose{};
};

}  // namespace pintwin::spi

#pragma once

#include <pintwin/models/core/connector.h>
#include <pintwin/models/core/timeline.h>

#include <tlm>

#include <span>

namespace pintwin::mmio {

/// The registers of a part, at the CPU's own addresses. None of these may wait.
class Device {
public:
    virtual ~Device() = default;

    virtual bool decodes(std::uint64_t address) const = 0;
    /// One access of the CPU, little-endian. The part decodes all of its bytes.
    virtual void read(std::uint64_t address, std::span<std::uint8_t> data) = 0;
    virtual void write(std::uint64_t address, std::span<const std::uint8_t> data) = 0;
};

/// Where a part meets the CPU's memory bus: a TLM-2.0 target of the base protocol. A board reaches it with no
/// bus in its file. Build it in the part's constructor.
class Port final : public Connector, public tlm::tlm_fw_transport_if<> {
public:
    static constexpr std::string_view type = "memory";

    /// Takes reads and writes with no byte enables or streaming. `b_transport` waits out the annotated delay.
    tlm::tlm_target_socket<32, tlm::tlm_base_protocol_types, 0, sc_core::SC_ZERO_OR_MORE_BOUND> socket{
        "socket"};

    Port(Timeline& timeline, std::string part, Device& device);

    std::string_view bus_type() const override { return type; }
    bool decodes(std::uint64_t address, std::size_t size) const;

    void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) override;

private:
    tlm::tlm_response_status access(tlm::tlm_generic_payload& payload);
    tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                       sc_core::sc_time& delay) override;
    bool get_direct_mem_ptr(tlm::tlm_generic_payload&, tlm::tlm_dmi&) override { return false; }
    unsigned transport_dbg(tlm::tlm_generic_payload&) override { return 0; }

    Timeline& m_timeline;
    Device& m_device;
};

}  // namespace pintwin::mmio

#pragma once

#include <pintwin/models/ethercat/chip/side.h>
#include <pintwin/models/ethercat/registers.h>

#include <span>

namespace pintwin::ethercat {

/// One row of the register map. Conditions on a write, and side effects, are in registers.cpp.
struct Register {
    enum Writers : std::uint8_t { Nobody, Network, Pdi, Both };
    /// What a chip must have for the register to exist.
    enum Needs : std::uint8_t { Nothing, Fmmu, SyncManager, ReceiveTimes, SystemTime, SyncUnit };

    reg::Address address;  ///< in channel 0, for an FMMU or SyncManager
    std::uint16_t size;
    Writers writers = Nobody;
    Needs needs = Nothing;
    std::uint32_t reset = 0;
    std::uint32_t bits = 0xFFFFFFFF;  ///< those of the first four bytes that a write stores

    bool writable_by(Side side) const { return (writers & (side == Side::Network ? Network : Pdi)) != 0; }
    /// Whether it holds 64-bit times, of which a chip with a 32-bit clock has the lower halves.
    bool holds_times() const { return needs >= SystemTime && size % 8 == 0; }
};

/// Where an address lies in the map.
struct Place {
    const Register* row = nullptr;
    unsigned channel = 0;
    unsigned offset = 0;

    std::uint8_t bits() const {
        return offset < 4 ? static_cast<std::uint8_t>(row->bits >> 8 * offset) : std::uint8_t{0xFF};
    }
};

std::span<const Register> register_map();

/// `address` is below the user RAM. The row is null where no chip has a register.
Place place_of(std::size_t address);

}  // namespace pintwin::ethercat

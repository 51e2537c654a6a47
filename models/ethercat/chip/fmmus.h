#pragma once

#include <pintwin/models/ethercat/chip/sync_manager.h>

#include <span>
#include <vector>

namespace pintwin::ethercat {

/// A run of logical bits that one FMMU maps in one direction.
struct Mapping {
    static constexpr std::uint8_t no_buffer = 0xFF;

    std::uint64_t first;
    std::uint64_t end;
    std::uint32_t physical;  ///< of the first bit, in bits
    bool write;
    /// The SyncManager whose whole buffer this is, in the master's direction. It needs no search then.
    std::uint8_t buffer = no_buffer;
};

/// What the FMMUs' registers come to, worked out when they change and not for each frame.
struct Fmmus {
    /// In the order in which to serve them.
    std::vector<Mapping> mappings;
    /// Memory is both read and written, so reads come first and writes need a copy of what arrived.
    bool exchanges = false;

    void configure(const std::uint8_t* registers, unsigned count, bool bytewise,
                   std::span<const SyncManager> managers);
};

void copy_bits(const std::uint8_t* from, std::size_t from_bit, std::uint8_t* to, std::size_t to_bit,
               std::size_t count);

}  // namespace pintwin::ethercat

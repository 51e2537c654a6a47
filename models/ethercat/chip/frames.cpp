// How a Chip serves a frame's datagrams, and what it does as the frame ends.

#include <pintwin/models/ethercat/chip/chip.h>

#include <utility>

namespace pintwin::ethercat {
namespace {

// Enough for the longest datagram that a length field can announce, at any bit offset.
using Scratch = std::array<std::uint8_t, 2049>;

// Process data is often a few bytes, for which a call of memcpy costs more than the copy.
inline void copy_process_data(const std::uint8_t* from, std::size_t size, std::uint8_t* to) {
    if (size > 16) {
        std::memcpy(to, from, size);
    } else if (size >= 8) {
        store(to, load<std::uint64_t>(from));
        store(to + size - 8, load<std::uint64_t>(from + size - 8));
    } else if (size >= 4) {
        store(to, load<std::uint32_t>(from));
        store(to + size - 4, load<std::uint32_t>(from + size - 4));
    } else {
        to[0] = from[0];
        to[size / 2] = from[size / 2];
        to[size - 1] = from[size - 1];
    }
}

void count_access(Request& request, bool has_read, bool has_written, bool exchange) {
    request.working_counter +=
        static_cast<std::uint16_t>(int{has_read} + (has_written ? 1 + int{exchange} : 0));
}

}  // namespace

Chip::Route Chip::receive(Passage& frame, Time arrival) {
    advance_to(arrival);
    if (!m_ports.open(0) || !m_ports.linked(0)) return Route::Nowhere;

    const bool rejected = frame.truncated || (m_ethercat_only && !frame.ethercat);
    m_passing = {.ends = arrival + frame.duration,
                 .serial = frame.serial,
                 .damage = frame.damage,
                 .rejected = rejected};
    if (rejected || frame.damage != Damage::None) frame.damage = Damage::Marked;
    frame.source_marked |= m_ethercat_only;

    const auto irq = static_cast<std::uint16_t>(m_ecat_events & m_ecat_event_mask);
    for (Request& request : frame.requests) {
        request.irq |= irq;
        serve(request);
    }
    if ((m_passing.effects & LatchTimes) != 0 && frame.damage == Damage::None) {
        frame.latched = true;
        m_latching_frame = frame.serial;
    }
    if (frame_end_is_urgent()) wake_by(m_passing.ends);

    if (!m_ports.open(1)) return Route::Back;
    return m_ports.linked(1) ? Route::Onward : Route::Nowhere;
}

void Chip::serve(Request& request) {
    const auto code = static_cast<unsigned>(request.command);
    const bool known = code < 16 && (m_commands >> code & 1) != 0;
    const auto adp = static_cast<std::uint16_t>(request.address);
    bool selected = true;
    Merge merge = Merge::Replace;
    switch (request.command) {
    case Command::Lrd:
    case Command::Lwr:
    case Command::Lrw:
        if (known) serve_logical(request, request.command != Command::Lwr, request.command != Command::Lrd);
        return;
    case Command::Fprd:
    case Command::Fpwr:
    case Command::Fprw:
    case Command::Frmw:
        selected = adp == m_station || (m_use_alias && adp == get<std::uint16_t>(reg::station_alias));
        break;
    case Command::Aprd:
    case Command::Apwr:
    case Command::Aprw:
    case Command::Armw:
    case Command::Brd:
    case Command::Bwr:
    case Command::Brw:
        if (request.command >= Command::Brd && request.command <= Command::Brw) merge = Merge::Or;
        selected = merge == Merge::Or || adp == 0;
        request.address = (request.address & 0xFFFF0000) | static_cast<std::uint16_t>(adp + 1);
        break;
    default: return;
    }
    if (request.command >= Command::Armw) {
        serve_physical(request, selected, !selected);
    } else if (selected && known) {
        // Each addressing mode has a read, a write and an exchange, in that order.
        serve_physical(request, code % 3 != 2, code % 3 != 1, merge);
    }
}

void Chip::serve_physical(Request& request, bool reads, bool writes, Merge merge) {
    const std::size_t address = request.address >> 16;
    if (reads && writes) {
        Scratch arrived;
        std::ranges::copy(request.data, arrived.begin());
        const std::size_t offset = merge == Merge::Or ? 0 : get<std::uint16_t>(reg::read_write_offset);
        const bool has_read = read(Side::Network, address, request.data, merge);
        const bool has_written =
            write(Side::Network, (address + offset) & 0xFFFF, {arrived.data(), request.data.size()});
        count_access(request, has_read, has_written, true);
    } else {
        count_access(request, reads && read(Side::Network, address, request.data, merge),
                     writes && write(Side::Network, address, request.data), false);
    }
}

void Chip::serve_logical(Request& request, bool reads, bool writes) {
    const std::span data = request.data;
    const std::uint64_t base = 8 * std::uint64_t{request.address};
    const std::uint64_t end = base + 8 * data.size();
    std::span to_write = data;
    Scratch arrived;
    if (m_fmmus.exchanges) to_write = {arrived.begin(), std::ranges::copy(data, arrived.begin()).out};

    bool has_read = false;
    bool has_written = false;
    for (const Mapping& mapping : m_fmmus.mappings) {
        if (mapping.first >= end || mapping.end <= base) continue;
        const bool whole =
            mapping.buffer != Mapping::no_buffer && mapping.first >= base && mapping.end <= end;
        const std::size_t offset = (mapping.first - base) / 8;
        if (mapping.write && writes) {
            has_written |= (whole && serve_buffer<true>(mapping.buffer, &to_write[offset])) ||
                           serve_mapping(mapping, base, to_write);
        } else if (!mapping.write && reads) {
            has_read |= (whole && serve_buffer<false>(mapping.buffer, &data[offset])) ||
                        serve_mapping(mapping, base, data);
        }
    }
    count_access(request, has_read, has_written, reads);
}

// The cyclic case of claim_buffer(): all of a closed buffer. It returns false for anything that needs more.
template <bool Write>
bool Chip::serve_buffer(unsigned number, std::uint8_t* field) {
    SyncManager& manager = m_managers[number];
    if (m_guarded || manager.is_open(Write) || !manager.open(Write)) return false;
    std::uint8_t* const buffer = &m_memory[manager.buffer(Write)];
    m_ecat_events &= ~reg::ecat_event::sync_manager(number);
    m_passing.closing |= static_cast<std::uint16_t>(1U << number);
    copy_process_data(Write ? field : buffer, manager.length(), Write ? buffer : field);
    return true;
}

// `base` is the logical bit at which `data` begins.
bool Chip::serve_mapping(const Mapping& mapping, std::uint64_t base, std::span<std::uint8_t> data) {
    const std::uint64_t first = std::max(mapping.first, base);
    const std::size_t count = std::min(mapping.end, base + 8 * data.size()) - first;
    if (count == 0) return false;
    const std::size_t logical = first - base;
    const std::size_t physical = mapping.physical + (first - mapping.first);
    const std::size_t address = physical / 8;
    if ((logical | physical | count) % 8 == 0) {
        const std::span field = data.subspan(logical / 8, count / 8);
        return mapping.write ? write(Side::Network, address, field) : read(Side::Network, address, field);
    }

    Scratch scratch;
    const std::span bytes(scratch.data(), (physical % 8 + count + 7) / 8);
    // A write keeps the bits that it does not map, and a read those that are refused.
    bytes.front() = mapping.write ? unmapped_bits(address) : 0;
    bytes.back() = mapping.write ? unmapped_bits(address + bytes.size() - 1) : 0;
    copy_bits(data.data(), logical, bytes.data(), physical % 8, count);
    if (mapping.write) return write(Side::Network, address, bytes);
    const bool served = read(Side::Network, address, bytes);
    copy_bits(bytes.data(), physical % 8, data.data(), logical, count);
    return served;
}

void Chip::end_frame() {
    m_time = std::exchange(m_passing.ends, never);
    m_activity.note_frame(m_time);
    const unsigned closing = std::exchange(m_passing.closing, 0);
    if (m_passing.rejected || m_passing.damage != Damage::None) {
        count_error(reg::processing_error_counter);
        count_damage(0, m_passing.damage);
        m_register_writes.clear();
        m_passing.effects = 0;
    } else {
        hand_over_to_pdi(closing);
    }
    if ((m_passing.effects | m_deactivating) != 0) commit_registers();
}

void Chip::hand_over_to_pdi(unsigned closing) {
    for (unsigned left = closing; left != 0; left &= left - 1) {
        SyncManager& manager = m_managers[std::countr_zero(left)];
        manager.close(manager.writes(Side::Network));
    }
    m_al_events |= (closing & m_event_raisers) * reg::al_event::sync_manager(0);
    if ((closing & m_watchdog_feeders) != 0) {
        m_process_watchdog.trigger(m_time);
        m_next_event = std::min(m_next_event, m_process_watchdog.due());
    }
}

void Chip::commit_registers() {
    const std::uint16_t effects = std::exchange(m_passing.effects, 0);
    if ((effects & ReadDlStatus) != 0) m_ecat_events &= ~reg::ecat_event::dl_status;
    if ((effects & ReadAlStatus) != 0) m_ecat_events &= ~reg::ecat_event::al_status;
    settle_arrival(effects);
    if ((effects & RegisterWrites) == 0 && m_deactivating == 0) return;

    for (unsigned left = std::exchange(m_deactivating, 0); left != 0; left &= left - 1) {
        const std::size_t address = reg::sync_manager(std::countr_zero(left)) + reg::sm::pdi_control;
        store_register(Side::Pdi, address, m_memory[address] | reg::sm::deactivate);
    }
    for (const auto& [address, value] : m_register_writes) store_register(Side::Network, address, value);
    m_register_writes.clear();
    m_reset_unannounced |= (m_effects & Reset) != 0;
    settle();
}

void Chip::count_damage(unsigned port, Damage damage) {
    if (damage == Damage::None) return;
    const bool forwarded = damage == Damage::Marked && has(reg::feature::separate_forwarded_errors);
    count_error(forwarded ? reg::forwarded_error_counters + port : reg::rx_error_counters + 2 * port);
}

void Chip::pass_back(Passage& frame, Time arrival) {
    advance_to(arrival);
    count_damage(1, frame.damage);
    if (frame.damage != Damage::None) frame.damage = Damage::Marked;
    if (frame.serial == m_latching_frame) {
        store(&m_memory[reg::receive_times + 4], static_cast<std::uint32_t>(m_clock.at(arrival)));
    }
}

void Chip::cut_short(const Passage& frame) {
    if (m_passing.serial == frame.serial && m_passing.damage == Damage::None)
        m_passing.damage = Damage::Fresh;
}

}  // namespace pintwin::ethercat

// How either side reaches a Chip's memory, through its SyncManagers.

#include <pintwin/models/ethercat/chip/chip.h>

namespace pintwin::ethercat {

bool Chip::begin_pdi_access() {
    catch_up();
    if (!m_powered) return false;
    if (!m_eeprom.loaded()) {
        m_audit.not_loaded.fail("{}", m_audit.not_loaded.rule().what);
        return false;
    }
    check_pdi_watchdog();
    m_pdi_watchdog.trigger(m_time);
    m_pdi_used = true;
    return true;
}

void Chip::pdi_read(std::size_t address, std::span<std::uint8_t> data) {
    std::ranges::fill(data, 0);
    if (!begin_pdi_access()) return;
    read(Side::Pdi, address, data);
    publish();
}

void Chip::pdi_write(std::size_t address, ByteView data) {
    if (!begin_pdi_access()) return;
    write(Side::Pdi, address, data);
    if (address < reg::user_ram) settle();
    publish();
}

std::uint8_t Chip::peek(std::size_t address) {
    catch_up();
    if (address >= reg::user_ram) return address < m_memory.size() ? m_memory[address] : 0;
    const Place place = find(address);
    if (place.row == nullptr) return 0;
    refresh(place, Side::Network);
    return m_memory[address];
}

bool Chip::read(Side side, std::size_t address, std::span<std::uint8_t> data, Merge merge) {
    bool served = false;
    for (std::size_t count = 0; !data.empty(); address += count, data = data.subspan(count)) {
        count = data.size();
        if (address < reg::user_ram) {
            count = std::min(count, reg::user_ram - address);
            served |= read_registers(side, address, data.first(count), merge);
        } else if (const std::uint8_t* const cells = claim(side, false, address, count)) {
            deliver(cells, data.first(count), merge);
            served = true;
        }
    }
    return served;
}

void Chip::deliver(const std::uint8_t* cells, std::span<std::uint8_t> data, Merge merge) {
    if (merge == Merge::Replace) {
        std::copy_n(cells, data.size(), data.begin());
    } else {
        for (std::uint8_t& byte : data) byte |= *cells++;
    }
}

bool Chip::write(Side side, std::size_t address, ByteView data) {
    const bool unlocked = side == Side::Pdi || !write_protected(reg::esc_write_protection, MemoryUnlocked);
    bool served = false;
    if (address < reg::user_ram && !data.empty()) {
        const std::size_t count = std::min(data.size(), reg::user_ram - address);
        const std::size_t taken = write_registers(side, address, data.first(count));
        if (side == Side::Pdi && taken < count) {
            const bool none = taken == 0 && count == data.size();
            (none ? m_audit.read_only : m_audit.partly_read_only)
                .fail("the PDI writes 0x{:04X} to 0x{:04X}, where {} read-only to it or absent", address,
                      address + data.size() - 1, none ? "every byte is" : "some bytes are");
        }
        served = taken != 0;
        address += count;
        data = data.subspan(count);
    }
    for (std::size_t count = 0; unlocked && !data.empty(); address += count, data = data.subspan(count)) {
        count = data.size();
        if (std::uint8_t* const cells = claim(side, true, address, count)) {
            std::copy_n(data.begin(), count, cells);
            served = true;
        }
    }
    return served;
}

// Cuts `count` down to the bytes of RAM that are treated alike. Returns them, or null if they are refused.
std::uint8_t* Chip::claim(Side side, bool write, std::size_t address, std::size_t& count) {
    const std::size_t end = m_eeprom.loaded() ? m_memory.size() : reg::process_ram;
    if (address >= end) return nullptr;
    count = std::min(count, end - address);
    for (unsigned left = m_enabled; left != 0; left &= left - 1) {
        const unsigned number = std::countr_zero(left);
        const SyncManager& manager = m_managers[number];
        if (address < manager.start()) {
            count = std::min(count, manager.start() - address);
        } else if (address < manager.end()) {
            count = std::min(count, manager.end() - address);
            return claim_buffer(number, side, write, address - manager.start(), count);
        }
    }
    for (unsigned left = write ? m_enabled : 0; left != 0; left &= left - 1) {
        const unsigned number = std::countr_zero(left);
        m_audit.check_overrun(m_managers[number], number, side, address, m_time);
    }
    return &m_memory[address];
}

std::uint8_t* Chip::claim_buffer(unsigned number, Side side, bool write, std::size_t offset,
                                 std::size_t count) {
    using Mode = SyncManager::Mode;
    SyncManager& manager = m_managers[number];
    const bool directed = manager.writes(side) == write && manager.mode() != Mode::Locked;
    const bool was_open = manager.is_open(write);
    if (directed && offset == 0) {
        if (side == Side::Pdi) m_al_events &= ~reg::al_event::sync_manager(number);
        if (side == Side::Network) m_ecat_events &= ~reg::ecat_event::sync_manager(number);
    }
    if (!directed || !(offset == 0 ? manager.open(write) : was_open)) {
        if (manager.mode() == Mode::Unbuffered) return &m_memory[manager.start() + offset];
        m_audit.refuse(manager, number, side, write, manager.start() + offset, m_time);
        return nullptr;
    }

    std::uint8_t* const cells = &m_memory[manager.buffer(write) + offset];
    if (was_open || count < manager.length()) {
        m_audit.note_part(manager, number, write, was_open, offset, count, m_time);
    }
    if (offset + count == manager.length()) {
        if (side == Side::Network) {
            m_passing.closing |= static_cast<std::uint16_t>(1U << number);
        } else {
            manager.close(write);
            if (manager.has(reg::sm::ecat_event)) m_ecat_events |= reg::ecat_event::sync_manager(number);
        }
    }
    return cells;
}

// What a bit-wise write finds at `address`, with the earlier writes of its frame.
std::uint8_t Chip::unmapped_bits(std::size_t address) const {
    if (address >= m_memory.size()) return 0;
    for (auto write = m_register_writes.rbegin(); write != m_register_writes.rend(); ++write) {
        if (write->address == address) return write->value;
    }
    for (const SyncManager& manager : m_managers) {
        if (manager.mode() == SyncManager::Mode::Buffered && address >= manager.start() &&
            address < manager.end()) {
            return m_memory[manager.buffer(true) + address - manager.start()];
        }
    }
    return m_memory[address];
}

// Its state lasts as long as its mode does, so a repeat request leaves it alone.
void Chip::configure_sync_manager(unsigned number) {
    using Mode = SyncManager::Mode;
    const std::uint8_t* const registers = &m_memory[reg::sync_manager(number)];
    const std::uint8_t control = registers[reg::sm::control];
    const Footprint footprint(registers);
    Mode mode = (control & reg::sm::mailbox) != 0 ? Mode::Mailbox : Mode::Buffered;
    if (footprint.unbuffered) mode = Mode::Unbuffered;
    if ((registers[reg::sm::pdi_control] & reg::sm::deactivate) != 0 || footprint.end > m_memory.size()) {
        mode = Mode::Locked;
    }
    if (footprint.end == footprint.start) mode = Mode::Off;

    SyncManager& manager = m_managers[number];
    if (mode == manager.mode()) return;
    if (manager.mode() == Mode::Off) {
        m_audit.check_layout(m_memory.data(), number, m_options.sync_managers, m_memory.size(), m_time);
    }
    m_audit.check_left_open(manager, number, m_time);
    m_audit.forget(number);
    manager = {load<std::uint16_t>(registers + reg::sm::start),
               load<std::uint16_t>(registers + reg::sm::length), control, mode};
    m_al_events &= ~reg::al_event::sync_manager(number);
    m_ecat_events &= ~reg::ecat_event::sync_manager(number);

    const auto set_bit = [number](std::uint16_t& bits, bool value) {
        bits = static_cast<std::uint16_t>((bits & ~(1U << number)) | unsigned{value} << number);
    };
    set_bit(m_enabled, mode != Mode::Off);
    set_bit(m_watchdog_feeders, manager.has(reg::sm::watchdog) && manager.writes(Side::Network));
    set_bit(m_event_raisers, manager.has(reg::sm::al_event));
    m_effects |= Remap;
}

}  // namespace pintwin::ethercat

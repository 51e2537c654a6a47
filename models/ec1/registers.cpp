#include <pintwin/models/ec1/registers.h>

namespace pintwin::ec1 {

void Registers::reset() {
    m_bytes.fill(0);
    // The note calls this "EC-1", whose third byte would be 0x2D. Its start-up check compares the number.
    set_word(device_id, 0x4543);
    set_word(device_id + 2, 0x5E31);
    set_word(revision, m_options.revision);
}

void Registers::set_status(Status code) {
    auto value = static_cast<std::size_t>(code);
    if (m_options.codes_of_section_4_3_3 && code == Status::ModeFault) value = 0x14;
    if (m_options.codes_of_section_4_3_3 && code == Status::Parity) value = 0x18;
    set_word(status, value);
}

Status Registers::judge(std::size_t address, std::size_t length, bool write) {
    if (address + length > end) return Status::BadAddress;
    if (length == 1) return Status::BadLength;
    const bool read_only = address < control || address >= sequence_count;
    return address % 2 != 0 || (write && read_only) ? Status::BadAddress : Status::Ok;
}

void Registers::set_word(std::size_t address, std::size_t value) {
    at(address)[0] = static_cast<std::uint8_t>(value >> 8);
    at(address)[1] = static_cast<std::uint8_t>(value);
}

}  // namespace pintwin::ec1

#pragma once

#include <pintwin/models/ec1/options.h>
#include <pintwin/models/ec1/protocol.h>

namespace pintwin::ec1 {

/// The SPI extension registers (4.3), stored as they go over the wire: most significant byte first.
class Registers {
public:
    // Table 4.2.
    static constexpr std::size_t device_id = 0x3000;
    static constexpr std::size_t revision = 0x3004;
    static constexpr std::size_t status = 0x3006;
    static constexpr std::size_t control = 0x3008;
    static constexpr std::size_t sequence_count = 0x301E;
    static constexpr std::size_t sequence_data = 0x3020;
    static constexpr std::size_t end = 0x3120;

    explicit Registers(const Options& options) : m_options(options) { reset(); }

    void reset();
    void set_status(Status code);

    /// Whether the master may make this access, which starts at `device_id` or above.
    static Status judge(std::size_t address, std::size_t length, bool write);

    std::uint8_t* at(std::size_t address) { return &m_bytes[address - device_id]; }
    std::size_t word(std::size_t address) const {
        return std::size_t{m_bytes[address - device_id]} << 8 | m_bytes[address - device_id + 1];
    }
    void set_word(std::size_t address, std::size_t value);

private:
    const Options& m_options;
    std::array<std::uint8_t, end - device_id> m_bytes{};
};

}  // namespace pintwin::ec1

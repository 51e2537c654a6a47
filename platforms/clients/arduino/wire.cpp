#include <Wire.h>
#include <cpu.h>

#include <utility>

constinit TwoWire Wire(0);
constinit TwoWire Wire1(1);

void TwoWire::begin() {
    pintwin_peripheral wiring{};
    pintwin_cpu_done(pintwin_find_peripheral(pintwin_cpu(), m_name, &wiring));
    snprintf(m_bus, sizeof m_bus, "%s", wiring.bus);
    m_hertz = 100000;
}

uint8_t TwoWire::transfer(size_t receive_size) {
    if (m_bus[0] == '\0') pintwin_cpu_fail("a transfer before Wire.begin() would never return");
    m_held_back = false;
    const pintwin_i2c target{.bus = m_bus, .address = m_address, .clock = PINTWIN_HZ(1) * m_hertz};
    pintwin_client* const board = pintwin_cpu()->client;
    const pintwin_status status =
        pintwin_i2c_transfer(board, &target, m_sent, std::exchange(m_sent_size, 0), m_received, receive_size);
    // The client tells the two kinds of NACK apart only in words.
    const bool of_address =
        status == PINTWIN_NACK && strstr(pintwin_error(board), ": the address") != nullptr;
    pintwin_cpu_i2c_done(status);
    return status == PINTWIN_OK ? 0 : status == PINTWIN_STUCK ? 5 : of_address ? 2 : 3;
}

void TwoWire::beginTransmission(int address) {
    if (m_held_back) transfer(0);
    m_address = address & 0x7F;
    m_sent_size = 0;
}

size_t TwoWire::write(uint8_t value) {
    if (m_sent_size == BUFFER_LENGTH) return 0;
    m_sent[m_sent_size++] = value;
    return 1;
}

uint8_t TwoWire::endTransmission(bool stop) {
    m_held_back = !stop && m_sent_size > 0;
    return m_held_back ? 0 : transfer(0);
}

uint8_t TwoWire::requestFrom(int address, size_t count, bool /*stop*/) {
    if (!m_held_back || (address & 0x7F) != m_address) beginTransmission(address);
    const auto size = static_cast<uint8_t>(min(count, size_t{BUFFER_LENGTH}));
    m_read_position = 0;
    m_received_size = transfer(size) == 0 ? size : 0;
    return m_received_size;
}

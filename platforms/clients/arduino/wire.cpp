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

uint8_t TwoWire::transfer(const Message& first, const Message* second, size_t receive_size) {
    if (m_bus[0] == '\0') pintwin_cpu_fail("a transfer before Wire.begin() would never return");
    const pintwin_i2c target{.bus = m_bus, .address = first.address, .clock = PINTWIN_HZ(1) * m_hertz};
    pintwin_client* const board = pintwin_cpu()->client;
    const pintwin_status status =
        second != nullptr
            ? pintwin_i2c_write_twice(board, &target, first.data, first.size, second->data, second->size)
            : pintwin_i2c_transfer(board, &target, first.data, first.size, m_received, receive_size);
    // The client tells the two kinds of NACK apart only in words.
    const bool of_address =
        status == PINTWIN_NACK && strstr(pintwin_error(board), ": the address") != nullptr;
    pintwin_cpu_i2c_done(status);
    return status == PINTWIN_OK ? 0 : status == PINTWIN_STUCK ? 5 : of_address ? 2 : 3;
}

// What was for another target goes out alone, so that its NACK does not fail this one's transfer.
TwoWire::Message TwoWire::take_held_back(uint8_t address) {
    const Message held = std::exchange(m_held_back, Message{});
    if (held.address == address) return held;
    if (held.size > 0) transfer(held, nullptr, 0);
    return {address, 0, {}};
}

void TwoWire::beginTransmission(int address) {
    m_queued.address = address & 0x7F;
    m_queued.size = 0;
}

size_t TwoWire::write(uint8_t value) {
    if (m_queued.size == BUFFER_LENGTH) return 0;
    m_queued.data[m_queued.size++] = value;
    return 1;
}

uint8_t TwoWire::endTransmission(bool stop) {
    const Message queued = m_queued;
    m_queued.size = 0;
    const Message held = take_held_back(queued.address);
    if (stop || queued.size == 0)
        return held.size > 0 ? transfer(held, &queued, 0) : transfer(queued, nullptr, 0);
    const uint8_t outcome = held.size > 0 ? transfer(held, nullptr, 0) : uint8_t{0};
    m_held_back = queued;
    return outcome;
}

// As on an AVR, it leaves alone what has been queued for endTransmission().
uint8_t TwoWire::requestFrom(int address, size_t count, bool /*stop*/) {
    const Message held = take_held_back(address & 0x7F);
    const auto size = static_cast<uint8_t>(min(count, size_t{BUFFER_LENGTH}));
    m_read_position = 0;
    m_received_size = transfer(held, nullptr, size) == 0 ? size : 0;
    return m_received_size;
}

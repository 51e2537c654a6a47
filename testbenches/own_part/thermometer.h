#pragma once

#include <pintwin/models/core/part.h>
#include <pintwin/models/spi/port.h>

#include <array>

/// A made-up SPI thermometer. Each select shifts out the temperature: 16 signed bits, in 1/16 degree.
class Thermometer final : public pintwin::Part, private pintwin::spi::Device {
public:
    static const pintwin::PartType type;

    Thermometer(const sc_core::sc_module_name& name, pintwin::Simulation& simulation,
                const pintwin::Config& config = {});

private:
    void on_select() override;
    pintwin::ByteView next_output() override { return pintwin::ByteView(m_word).subspan(m_sent); }
    void on_input(pintwin::ByteView bytes) override;
    void on_deselect() override {}

    pintwin::spi::Port m_port;
    pintwin::Check& m_start_up;
    std::int64_t m_celsius;
    std::array<std::uint8_t, 2> m_word{};
    std::size_t m_sent = 0;
};

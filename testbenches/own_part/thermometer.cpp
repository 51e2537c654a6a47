#include "thermometer.h"

#include <algorithm>

namespace {

using namespace pintwin;

constexpr Parameter celsius{.name = "celsius",
                            .kind = Kind::Integer,
                            .fallback = "20",
                            .allowed = {"-40", "125"},
                            .summary = "the temperature"};
constexpr Parameter parameters[] = {celsius};

constexpr Rule clock_rate{.id = "thermometer.clock",
                          .limit = at_most(4'000'000, Limit::Unit::Hertz),
                          .what = "on the clock",
                          .source = "assumed",
                          .advice = "Lower the SPI clock."};
constexpr Rule start_up{.id = "thermometer.start-up",
                        .limit = at_least(2ms),
                        .what = "after power-on",
                        .source = "assumed",
                        .advice = "Wait for longer before the first reading."};
constexpr const Rule* rules[] = {&clock_rate, &start_up};

}  // namespace

const PartType Thermometer::type{
    .name = "thermometer",
    .summary = "an example of a part of your own",
    .parameters = parameters,
    .rules = {rules},
    .create = create_part<Thermometer>,
};

Thermometer::Thermometer(const sc_core::sc_module_name& name, Simulation& simulation, const Config& config)
    : Part(name, simulation),
      m_port(simulation, basename(), "spi", *this, {.mode = 0}, {.period = &watch(clock_rate)}),
      m_start_up(watch(start_up)),
      m_celsius(Settings(config, parameters).integer("celsius")) {
    add_connector(m_port);
    add_property({celsius, [this] { return Value{m_celsius}; },
                  [this](const Value& value) { m_celsius = std::get<std::int64_t>(value); }});
}

void Thermometer::on_select() {
    m_start_up.measure(now());
    const std::int64_t sixteenths = m_celsius * 16;
    m_word = {static_cast<std::uint8_t>(sixteenths >> 8), static_cast<std::uint8_t>(sixteenths)};
    m_sent = 0;
    m_port.restart();
}

void Thermometer::on_input(ByteView bytes) {
    m_sent = std::min(m_sent + bytes.size(), m_word.size());
}

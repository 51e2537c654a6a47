#include <pintwin/models/spi/pin_adapter.h>

namespace pintwin::spi {

PinAdapter::PinAdapter(const sc_core::sc_module_name& name, Bus& bus)
    : sc_module(name), ss("ss", bus.select_count()), m_bus(bus), m_awake(bus.select_count()) {
    miso.initialize(true);
    bus.return_line().observe([this] {
        if (!m_updating) m_bus.timeline().notify(m_line_changed);
    });
}

void PinAdapter::end_of_elaboration() {
    sc_core::sc_spawn_options options;
    options.spawn_method();
    options.set_sensitivity(&sclk->default_event());
    options.set_sensitivity(&mosi->default_event());
    if (mosi_enable.size() > 0) options.set_sensitivity(&mosi_enable->default_event());
    for (std::size_t i = 0; i < ss.size(); ++i) options.set_sensitivity(&ss[i]->default_event());
    options.set_sensitivity(&m_line_changed);
    sc_core::sc_spawn([this] { update(); }, "update", &options);
}

void PinAdapter::update() {
    m_updating = true;
    m_bus.timeline().catch_up();
    if (!m_all_awake) follow_selects(sclk.read() != m_bus.clock() && m_bus.timeline().now() > Time::zero());

    m_bus.set_clock(sclk.read());
    if (mosi_enable.size() == 0 || mosi_enable->read()) {
        m_bus.set_data(mosi.read());
    } else {
        m_bus.release_data();
    }
    for (const bool level : {true, false}) {
        for (std::size_t i = 0; i < ss.size(); ++i) {
            if (ss[i].read() == level && (m_all_awake || m_awake[i])) m_bus.set_select(i, level);
        }
    }
    publish();
    m_updating = false;
}

void PinAdapter::follow_selects(bool clock_moved) {
    for (std::size_t i = 0; i < ss.size(); ++i) {
        if (!m_awake[i] && clock_moved) m_bus.set_select(i, ss[i].read());
        m_awake[i] = m_awake[i] || clock_moved || ss[i].read();
    }
    m_all_awake = std::ranges::count(m_awake, false) == 0;
}

void PinAdapter::publish() {
    const Line& line = m_bus.return_line();
    const Time now = m_bus.timeline().now();
    miso.write(line.level(now));
    if (!line.held_low() && !line.level(now)) m_bus.timeline().notify(m_line_changed, line.high_from() - now);
}

}  // namespace pintwin::spi

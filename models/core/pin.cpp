#include <pintwin/models/core/pin.h>

namespace pintwin {

Pin::Pin(Simulation& simulation, std::string_view owner, std::string name, Direction direction, bool level)
    : m_simulation(simulation),
      m_name(std::move(name)),
      m_direction(direction),
      m_level(level),
      m_wire(simulation.trace.add_wire(owner, m_name, vcd::level_of(level))) {}

Pin::Subscription Pin::subscribe(Listener listener) {
    // A lazy pin catches up first, so that the listener hears of no edge from the past.
    level();
    const auto subscription = m_listeners.insert(m_listeners.end(), std::move(listener));
    level();
    return subscription;
}

void Pin::change(bool level) {
    m_level = level;
    m_simulation.trace.set(m_wire, m_simulation.timeline.now(), vcd::level_of(level));
    for (const Listener& listener : m_listeners) listener(level);
}

std::optional<std::size_t> wait_for_pins(Timeline& timeline, std::span<const PinCondition> conditions,
                                         Time deadline) {
    for (std::size_t i = 0; i < conditions.size(); ++i) {
        const auto& [pin, trigger] = conditions[i];
        if (trigger == (pin->level() ? Trigger::High : Trigger::Low)) return i;
    }
    std::optional<std::size_t> met;
    Timeline::Actor& actor = timeline.running_actor();
    std::vector<Pin::Subscription> subscriptions;
    for (std::size_t i = 0; i < conditions.size(); ++i) {
        subscriptions.push_back(conditions[i].pin->subscribe([&, i](bool level) {
            const Trigger trigger = conditions[i].trigger;
            const bool wants_high = trigger == Trigger::High || trigger == Trigger::Rising;
            if (met || (trigger != Trigger::Change && level != wants_high)) return;
            met = i;
            timeline.wake(actor);
        }));
    }
    timeline.sleep_until(deadline);
    for (std::size_t i = 0; i < conditions.size(); ++i) conditions[i].pin->unsubscribe(subscriptions[i]);
    return met;
}

}  // namespace pintwin

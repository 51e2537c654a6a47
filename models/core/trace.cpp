#include <pintwin/models/core/input_error.h>
#include <pintwin/models/core/trace.h>

#include <algorithm>

namespace pintwin {

Trace::Wire Trace::add_wire(std::string_view owner, std::string_view name, Level initial) {
    if (!active()) return 0;
    const std::string full_name = std::string(owner) + "_" + std::string(name);
    try {
        if (m_writer != nullptr) m_writer->add_wire(owner, full_name, initial);
    } catch (const std::invalid_argument& clash) {
        throw InputError(std::string(clash.what()) + "; rename a part or a bus");
    }
    if (m_observer != nullptr) m_observer->declare(owner, full_name, initial);
    return m_wires++;
}

void Trace::plan(Wire wire, Time at, Level level) {
    if (!active()) return;
    m_planned.insert(std::ranges::upper_bound(m_planned, at, std::greater{}, &Planned::at),
                     {at, wire, level});
    m_next_planned = m_planned.back().at;
}

void Trace::remove_planned(Wire wire, Time now) {
    std::erase_if(m_planned,
                  [&](const Planned& planned) { return planned.wire == wire && planned.at > now; });
    write_planned(now);
}

void Trace::write_planned(Time until) {
    for (; !m_planned.empty() && m_planned.back().at <= until; m_planned.pop_back()) {
        write(m_planned.back().wire, m_planned.back().at, m_planned.back().level);
    }
    m_next_planned = m_planned.empty() ? never : m_planned.back().at;
}

void Trace::finish(Time end) {
    if (!active()) return;
    write_planned(end);
    if (m_writer != nullptr) m_writer->finish(end.count());
    m_active = false;
}

}  // namespace pintwin

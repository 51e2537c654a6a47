#include <pintwin/models/core/input_error.h>
#include <pintwin/models/core/trace.h>

#include <algorithm>

namespace pintwin {

Trace::Wire Trace::add_wire(std::string_view owner, std::string_view name, Level initial) {
    if (!active()) return 0;
    try {
        return m_writer->add_wire(owner, std::string(owner) + "_" + std::string(name), initial);
    } catch (const std::invalid_argument& clash) {
        throw InputError(std::string(clash.what()) + "; rename a part or a bus");
    }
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
        m_writer->change(m_planned.back().wire, m_planned.back().at.count(), m_planned.back().level);
    }
    m_next_planned = m_planned.empty() ? never : m_planned.back().at;
}

void Trace::finish(Time end) {
    if (!active()) return;
    write_planned(end);
    m_writer->finish(end.count());
    m_writer = nullptr;
}

}  // namespace pintwin

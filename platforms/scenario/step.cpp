#include <pintwin/models/core/names.h>
#include <pintwin/platforms/board/interruption.h>
#include <pintwin/platforms/scenario/step_types.h>
#include <pintwin/platforms/scenario/watch.h>

#include <ostream>

namespace pintwin {

std::span<const StepType* const> step_types() {
    static constexpr const StepType* types[] = {
        &steps::wait,         //
        &steps::wait_for,     //
        &steps::repeat,       //
        &steps::set,          //
        &steps::expect,       //
        &steps::print,        //
        &steps::flip,         //
        &steps::stuck,        //
        &steps::glitch,       //
        &steps::power_cycle,  //
        &steps::read,         //
        &steps::write,        //
        &steps::i2c,          //
        &steps::ethercat,     //
        &steps::spi,          //
    };
    return types;
}

void Expectation::first_miss(std::string message) {
    m_first_miss = m_timeline.now();
    m_message = std::move(message);
    if (m_fail_fast) interrupt(stopped_by_run);
}

std::optional<Failure> Expectation::failure(bool report_unreached) const {
    if (m_misses > 0) return Failure{"expectation", m_first_miss, m_where.text(), m_message, m_misses};
    if (m_reached || !report_unreached) return std::nullopt;
    return Failure{"expectation", m_timeline.now(), m_where.text(), "the run ended before this was checked"};
}

void StepContext::print(std::string_view text) const {
    const auto room = watch != nullptr ? watch->make_room() : std::unique_lock<std::mutex>();
    out << format_instant(timeline().now()) << "  " << text << std::endl;
    if (!out) interrupt(output_failed);
}

Steps::Steps(const Config& list, StepContext& context) : m_timeline(context.timeline()) {
    for (const Config& item : list.items()) {
        const auto members = item.members();
        if (members.size() != 1) {
            const Location& where = members.empty() ? item.where() : members[1].where;
            throw InputError(where, "a step has one key, such as 'wait: 1ms'; start each with '- '");
        }
        at_location(members[0].where, [&] {
            const StepType* type = find_named(step_types(), &StepType::name, "step", members[0].key);
            m_steps.push_back({type->compile(members[0].value, context), members[0].where});
        });
    }
}

void Steps::run(std::int64_t times) const {
    for (; times > 0 && !m_steps.empty(); --times) {
        for (const Placed& each : m_steps) {
            if (interruption != 0) return;
            at_location(each.where, [&] { each.step->run(); });
            if (m_timeline.now() > longest_time) [[unlikely]] {
                throw InputError(each.where, "this step takes the run past 30 simulated days");
            }
        }
    }
}

}  // namespace pintwin

#include <pintwin/testbenches/fuzz/rig.h>

#include <fmt/core.h>

#include <utility>

namespace pintwin::fuzz {
namespace {

void unwind_threads(const std::vector<sc_core::sc_object*>& objects) {
    for (sc_core::sc_object* object : std::vector(objects)) {
        sc_core::sc_process_handle process(object);
        unwind_threads(object->get_child_objects());
        if (process.valid() && process.proc_kind() == sc_core::SC_THREAD_PROC_) process.kill();
    }
}

/// `board`, with up to three settings of its first part at a choice or at an end of their range.
Config with_settings(const Config& board, Script& script) {
    const std::span<const Config::Member> all = board.find("parts")->members();
    std::vector<Config::Member> parts(all.begin(), all.end());
    const Config& first = parts[0].value;
    const PartType& type =
        **std::ranges::find(catalogue().parts, first.find("type")->text(), &PartType::name);
    std::vector<Config::Member> settings(first.members().begin(), first.members().end());
    for (int count = script.byte() % 4; count > 0; --count) {
        const Parameter& row = script.one_of(type.parameters);
        std::vector values{row.allowed.least, row.allowed.most, row.plausible.least, row.plausible.most};
        if (row.kind == Kind::Flag) values = {"false", "true"};
        if (row.kind == Kind::Choice) values.assign(row.choices.begin(), row.choices.end());
        const std::string_view value = script.one_of(values);
        if (value.empty()) continue;
        std::erase_if(settings, [&](const Config::Member& each) { return each.key == row.name; });
        settings.push_back({std::string(row.name), std::string(value)});
    }
    parts[0].value = Config::map(settings);
    return {{"parts", Config::map(parts)}, {"buses", *board.find("buses")}};
}

Value value_for(const Parameter& row, Script& script) {
    if (row.kind == Kind::Choice) return std::string(script.one_of(row.choices));
    if (row.kind == Kind::Flag) return std::int64_t{script.byte() & 1};
    if (row.kind == Kind::Quantity) return script.number<double>();
    return script.number<std::int64_t>();
}

void touch_part(Rig& rig, Part& part, unsigned step, Script& script) {
    const Property& property = script.one_of(part.properties());
    const Parameter& row = property.parameter;
    if (step == Play::PowerCycle) part.power_cycle();
    if (step == Play::Get) rig.note(row.format(property.get()));
    if (step != Play::Set) return;
    unless_refused([&] {
        part.set(row.name, value_for(row, script));
        return true;
    });
}

std::string play(const Play& plan, ByteView input, bool pins) {
    Script script(input);
    const bool transcript = (script.byte() & Play::Transcript) != 0;
    const auto rig = unless_refused([&] {
        return std::make_unique<Rig>(with_settings(plan.board, script), BusOptions{pins}, transcript);
    });
    if (!rig) return {};
    const std::span<const Config::Member> parts = plan.board.find("parts")->members();
    Timeline& timeline = (*rig)->timeline();
    return (*rig)->run([&] {
        const Play::Player player = plan.begin(**rig, script);
        while (!script.done() && timeline.now() < plan.length) {
            const unsigned step = script.byte() % (Play::own + plan.own_steps);
            if (step >= Play::own) {
                player(step - Play::own);
            } else if (step == Play::Wait) {
                timeline.wait(script.time(plan.length - timeline.now()));
            } else {
                touch_part(**rig, (*rig)->board().part(script.one_of(parts).key), step, script);
            }
        }
    });
}

}  // namespace

const Catalogue& catalogue() {
    static const Catalogue built_in = built_in_catalogue();
    return built_in;
}

void require_same_on_both_paths(const std::string& by_transfers, const std::string& by_pins) {
    require(by_transfers == by_pins, "both paths agree\n" + by_transfers + "\nand by pins\n" + by_pins);
}

// SystemC elaborates once in each context, and makes a context when it has none.
Rig::Kernel::Kernel() : m_outer(std::exchange(sc_core::sc_curr_simcontext, nullptr)) {
    sc_core::sc_report_handler::set_actions(sc_core::SC_WARNING, sc_core::SC_DISPLAY | sc_core::SC_ABORT);
}

Rig::Kernel::~Kernel() {
    delete sc_core::sc_curr_simcontext;
    sc_core::sc_default_global_context = sc_core::sc_curr_simcontext = m_outer;
}

Rig::Rig(const Config& description, const BusOptions& options, bool transcript)
    : m_board("board", listened_to(transcript), description, catalogue(), options) {}

Rig::~Rig() = default;

Simulation& Rig::listened_to(bool transcript) {
    if (transcript)
        m_simulation.transcript.listen([this](const auto& told) { m_transcript += told.text + '\n'; });
    return m_simulation;
}

std::string Rig::run(const std::function<void()>& body) {
    // Only a thread that has ended gives its memory back, and only a process can kill one.
    sc_core::sc_event ended;
    sc_core::sc_spawn_options on_end;
    on_end.spawn_method();
    on_end.dont_initialize();
    on_end.set_sensitivity(&ended);
    sc_core::sc_spawn([] { unwind_threads(sc_core::sc_get_top_level_objects()); }, "reaper", &on_end);

    timeline().add_actor("fuzzer", [&] {
        body();
        timeline().stop();
    });
    require(timeline().run(), "the simulation does not stall");
    m_board.finish(true, false);
    for (const Check& check : m_simulation.findings.checks()) {
        if (check.count() == 0) continue;
        note(fmt::format("{} {} times from {} ps: {}", check.rule().id, check.count(),
                         check.first().time.count(), check.first().message));
    }
    ended.notify(sc_core::SC_ZERO_TIME);
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
    return m_notes + m_transcript;
}

void Play::operator()(ByteView input) const {
    const std::string by_transfers = play(*this, input, false);
    if (input.empty() || (input[0] & BothPaths) != BothPaths) return;
    require_same_on_both_paths(by_transfers, play(*this, input, true));
}

}  // namespace pintwin::fuzz

#include <pintwin/testbenches/support/simulation_test.h>

namespace pintwin::test {

void SimulationTest::run(std::function<void()> body) {
    simulation.timeline.add_actor("test", std::move(body));
    EXPECT_TRUE(simulation.timeline.run()) << "the simulation stalled";
}

Ids SimulationTest::broken(Severity severity) const {
    Ids ids;
    for (const Check& each : simulation.findings.checks()) {
        if (each.count() > 0 && each.rule().severity >= severity) ids.emplace(each.rule().id);
    }
    return ids;
}

const Check& SimulationTest::check(std::string_view id, std::string_view subject) const {
    for (const Check& each : simulation.findings.checks()) {
        if (each.rule().id == id && (subject.empty() || each.subject() == subject)) return each;
    }
    throw std::invalid_argument("nothing watches " + std::string(id));
}

void SimulationTest::record_waveform() {
    simulation.trace.record_to(m_writer.emplace(m_vcd));
}

std::string SimulationTest::waveform() {
    simulation.trace.finish(now());
    return m_vcd.str();
}

Changes changes_of(const std::string& vcd, std::string_view wire) {
    Changes changes;
    std::istringstream words(vcd);
    std::string code;
    bool in_header = true;
    std::int64_t time = 0;
    for (std::string word, previous; words >> word; previous = word) {
        if (in_header) {
            if (word == wire) code = previous;
            in_header = word != "$enddefinitions";
        } else if (word[0] == '#') {
            time = std::stoll(word.substr(1));
        } else if (word.substr(1) == code &&
                   std::string_view("01xz").find(word[0]) != std::string_view::npos) {
            changes.emplace_back(time, word[0]);
        }
    }
    return changes;
}

std::string input_error_of(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "no error";
}

}  // namespace pintwin::test

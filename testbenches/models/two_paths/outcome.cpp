#include <pintwin/testbenches/models/two_paths/outcome.h>

#include <gtest/gtest.h>

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <sstream>

namespace pintwin::test {
namespace {

constexpr std::string_view waveform_mark = "$version";

std::string simulate(const Experiment& experiment, bool pins, bool traced) {
    std::ostringstream log;
    std::ostringstream waveform;
    vcd::Writer writer(waveform);
    Simulation simulation;
    if (traced) simulation.trace.record_to(writer, true);
    experiment(simulation, pins, log);
    simulation.trace.finish(simulation.timeline.now());
    for (const Check& check : simulation.findings.checks()) {
        if (check.worst())
            log << check.rule().id << " on " << check.subject() << " worst " << *check.worst() << "\n";
        if (check.count() == 0) continue;
        log << "broken " << check.rule().id << " on " << check.subject() << " " << check.count()
            << " times from " << check.first().time.count() << ": " << check.first().message << "\n";
    }
    return log.str() + waveform.str();
}

// SystemC elaborates once in a process.
std::string simulate_in_child(const Experiment& experiment, bool pins, bool traced) {
    int ends[2];
    RC_ASSERT(pipe(ends) == 0);
    std::cout.flush();
    const pid_t child = fork();
    if (child == 0) {
        try {
            const std::string text = simulate(experiment, pins, traced);
            const bool sent = write(ends[1], text.data(), text.size()) == std::ssize(text);
            _exit(sent && !testing::Test::HasFailure() ? 0 : 1);
        } catch (const std::exception& error) {
            std::cerr << error.what() << "\n";
            _exit(1);
        }
    }
    close(ends[1]);
    std::string text;
    char block[65536];
    for (ssize_t size = 0; (size = read(ends[0], block, sizeof block)) > 0;) text.append(block, size);
    close(ends[0]);
    int status = -1;
    waitpid(child, &status, 0);
    RC_ASSERT(status == 0);
    return text;
}

// The lines around the first difference say more than two whole waveforms.
std::string first_difference(const std::string& a, const std::string& b) {
    if (a == b) return "";
    const auto at = static_cast<std::size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
    const std::size_t from = at - std::min<std::size_t>(at, 100);
    return a.substr(from, 200) + " <> " + b.substr(from, 200);
}

}  // namespace

std::string require_equal_paths(const Experiment& experiment) {
    const std::string by_pins = simulate_in_child(experiment, true, true);
    const std::string traced = simulate_in_child(experiment, false, true);
    std::string untraced = simulate_in_child(experiment, false, false);
    RC_ASSERT(first_difference(by_pins, traced) == "");
    RC_ASSERT(first_difference(traced.substr(0, traced.find(waveform_mark)), untraced) == "");
    return untraced;
}

void expect_signs(const std::string& seen, std::initializer_list<const char*> signs) {
    for (const char* sign : signs) EXPECT_NE(seen.find(sign), std::string::npos) << "no case showed " << sign;
}

bool check_seeded(int cases, const std::function<void()>& property) {
    setenv("RC_PARAMS", ("seed=1 max_success=" + std::to_string(cases)).c_str(), 0);
    return rc::check(property);
}

std::int64_t any_between(std::int64_t least, std::int64_t most) {
    return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

}  // namespace pintwin::test

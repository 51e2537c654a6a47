#pragma once

#include <pintwin/models/core/simulation.h>

#include <rapidcheck.h>

#include <iosfwd>

namespace pintwin::test {

/// Builds a board on `simulation`, runs it by pins or by transfers, and logs all that its masters read.
using Experiment = std::function<void(Simulation& simulation, bool pins, std::ostream& log)>;

/// Inside a RapidCheck property: the log, the findings, the margins and the waveform are the same by pins and
/// by transfers, and tracing changes none of the others. Returns the log and findings.
std::string require_equal_paths(const Experiment& experiment);

/// Each of `signs` is somewhere in what the cases returned, so they reached what they are meant to compare.
void expect_signs(const std::string& seen, std::initializer_list<const char*> signs);

/// Checks a property on `cases` cases from a fixed seed, unless RC_PARAMS says otherwise.
bool check_seeded(int cases, const std::function<void()>& property);

/// Inside a RapidCheck property: one of `values`, each as likely as the others.
template <typename T>
T any_of(std::initializer_list<T> values) {
    return values.begin()[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, values.size()))];
}
/// The same for `least` to `most`.
std::int64_t any_between(std::int64_t least, std::int64_t most);
inline bool one_in(std::int64_t chances) {
    return any_between(1, chances) == chances;
}

}  // namespace pintwin::test

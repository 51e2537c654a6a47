#pragma once

#include <functional>
#include <string>
#include <vector>

namespace pintwin::bench {

/// Work whose cost is wanted for each unit of it, such as a frame.
struct Workload {
    std::string name;
    std::int64_t units;
    /// Does that many units. It is also timed with one unit, so that start-up can be taken off.
    std::function<void(std::int64_t units)> run;
};

/// One row of the table: `work` should be at least `target` times as fast as `baseline`.
struct Comparison {
    std::string work;
    std::string baseline;
    double target;
};

void add_workload(const Workload& workload);
/// Adds `workload` and its row.
void compare(const Workload& workload, const std::string& baseline, double target);
const std::vector<Comparison>& comparisons();

/// Runs a command with its output hidden. Throws unless it exits 0, so that no failing run is timed.
void run_program(const std::vector<std::string>& command);

/// A file in a folder that is removed at exit.
std::string scratch_file(const std::string& name, const std::string& contents = "");

void add_bridge_benchmarks();
void add_spi_benchmarks();
void add_ecm_xf_benchmarks();
void add_ethercat_benchmarks();

}  // namespace pintwin::bench

#include <pintwin/testbenches/benchmarks/measure.h>

#include <fmt/core.h>

namespace pintwin::bench {
namespace {

// A unit is one frame through one slave, so that lines of different lengths can be compared.
Workload line_of(std::int64_t slaves) {
    return {fmt::format("LRW frame, for each of {} ESCs", slaves), 1 << 24, [slaves](std::int64_t units) {
                run_program({ESC_LINE, std::to_string(slaves), std::to_string(units / slaves + 1)});
            }};
}

}  // namespace

void add_ethercat_benchmarks() {
    const Workload short_line = line_of(16);
    add_workload(short_line);
    for (const std::int64_t slaves : {128, 1024}) compare(line_of(slaves), short_line.name, 1 / 1.3);
}

}  // namespace pintwin::bench

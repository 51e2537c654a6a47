// Work whose unit is a whole process, from its start to its exit.

#include <pintwin/testbenches/benchmarks/measure.h>

namespace pintwin::bench {
namespace {

Workload processes(const std::string& name, const std::vector<std::string>& command) {
    return {name, 10, [command](std::int64_t count) {
                for (std::int64_t i = 0; i < count; ++i) run_program(command);
            }};
}

}  // namespace

void add_process_benchmarks() {
    const Workload second = processes("idle for a second", {PINTWIN, "run", "full-system", "--until", "1s"});
    add_workload(second);
    compare(processes("Full system, idle for an hour", {PINTWIN, "run", "full-system", "--until", "1h"}),
            second.name, 0.5);

    const Workload bare = processes("plain testbench, no frames", {PLAIN_TESTBENCH, "0"});
    add_workload(bare);
    compare(processes("Start-up, one part", {PINTWIN, "run", "ec1"}), bare.name, {});
    compare(processes("Start-up, with firmware",
                      {"/usr/bin/env", "FRAMES=1", PINTWIN, "run", "ec1", "--", FIRMWARE_EC1_POLLS}),
            bare.name, {});
    compare(processes("Start-up, 128 I/O units", {PINTWIN, "run", "io-128"}), bare.name, {});
}

}  // namespace pintwin::bench

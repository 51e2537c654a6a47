// The example firmware on whole boards, against the pace of the hardware.

#include <pintwin/testbenches/benchmarks/measure.h>

#include <cstdlib>

namespace pintwin::bench {
namespace {

auto example_on(const char* board, const char* firmware) {
    return [=](std::int64_t count) {
        run_program({PINTWIN, "run", board, "--", firmware, std::to_string(count)});
    };
}

auto full_system(const std::vector<std::string>& options) {
    return [options](std::int64_t moves) {
        setenv("PINTWIN_BUILD", BUILD_FOLDER, 1);
        setenv("MOVES", std::to_string(moves).c_str(), 1);
        std::vector<std::string> command{PINTWIN, "run", FULL_SYSTEM};
        command.insert(command.end(), options.begin(), options.end());
        run_program(command);
    };
}

}  // namespace

void add_cyclic_benchmarks() {
    using namespace std::chrono_literals;
    const Workload drives{"ECM-XF with 2 drives at 250 us", 20'000, example_on("motion", FIRMWARE_ECM_CSP)};
    const Workload units{"ECM-XF with 128 I/O units at 1 ms", 40, example_on("io-128", FIRMWARE_ECM_IO)};
    const Workload system{"Full system", 6, full_system({})};
    compare_with_real_time(drives, 250us);
    compare_with_real_time(units, 50 * 1ms);
    compare_with_real_time(system, 600 * 250us);
    for (const Workload& workload : {drives, units, system}) compare_memory(workload);
    compare_memory(
        {"Full system, --vcd and --pcap", 3, full_system({"--vcd", "/dev/null", "--pcap", "/dev/null"})});
}

}  // namespace pintwin::bench

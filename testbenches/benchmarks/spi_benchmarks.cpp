#include <pintwin/testbenches/benchmarks/measure.h>

#include <fmt/core.h>

namespace pintwin::bench {
namespace {

// A read of DEVICEID, the poll that finds it busy and the poll that brings the value: three frames.
constexpr const char* device_id_reads = R"(
board: ec1
steps:
  - wait: 50ms
  - repeat:
      times: {}
      steps:
        - spi: {{part: esc, mode: 1, clock: 18.75MHz, send: 01 04 30 00 00 00}}
        - spi: {{part: esc, mode: 1, clock: 18.75MHz, send: 00 00 00 00 00 00, expect: "70 00 ?? ?? ?? ??"}}
        - spi: {{part: esc, mode: 1, clock: 18.75MHz, send: 00 00 00 00 00 00, expect: 30 00 45 43 5E 31}}
)";

Workload ec1_frames(const std::string& name, std::int64_t units, const std::vector<std::string>& options) {
    return {name, units, [options](std::int64_t frames) {
                std::vector<std::string> command{
                    PINTWIN, "run", "--strict",
                    scratch_file("ec1.yaml", fmt::format(device_id_reads, frames / 3 + 1))};
                command.insert(command.end(), options.begin(), options.end());
                run_program(command);
            }};
}

}  // namespace

void add_spi_benchmarks() {
    const std::string plain = "plain testbench";
    const std::string plain_traced = "plain testbench, sc_trace";
    add_workload({plain, 60'000, [](auto frames) {
                      run_program({PLAIN_TESTBENCH, std::to_string(frames)});
                  }});
    add_workload({plain_traced, 15'000, [](auto frames) {
                      run_program({PLAIN_TESTBENCH, std::to_string(frames), scratch_file("plain")});
                  }});

    const Workload untraced = ec1_frames("EC-1 frame", 6'000'000, {});
    const Workload traced = ec1_frames("EC-1 frame, --vcd", 60'000, {"--vcd", scratch_file("ec1.vcd")});
    const Workload by_pins = ec1_frames("EC-1 frame, --pins", 30'000, {"--pins"});
    compare(untraced, plain, 100);
    compare(traced, plain_traced, 15);
    compare(by_pins, plain, 1 / 1.5);
    for (const Workload& workload : {untraced, traced, by_pins}) compare_memory(workload);
    compare_memory(ec1_frames("EC-1 frame, --html", 60'000, {"--html", scratch_file("ec1.html")}));
}

}  // namespace pintwin::bench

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

void run_ec1_frames(std::int64_t frames, std::vector<std::string> options) {
    const std::string scenario = scratch_file("ec1.yaml", fmt::format(device_id_reads, frames / 3 + 1));
    options.insert(options.begin(), {PINTWIN, "run", "--strict", scenario});
    run_program(options);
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

    compare({"EC-1 frame", 6'000'000, [](auto frames) { run_ec1_frames(frames, {}); }}, plain, 100);
    compare({"EC-1 frame, --vcd", 60'000,
             [](auto frames) {
                 run_ec1_frames(frames, {"--vcd", scratch_file("ec1.vcd")});
             }},
            plain_traced, 15);
    compare({"EC-1 frame, --pins", 30'000, [](auto frames) { run_ec1_frames(frames, {"--pins"}); }}, plain,
            1 / 1.5);
}

}  // namespace pintwin::bench

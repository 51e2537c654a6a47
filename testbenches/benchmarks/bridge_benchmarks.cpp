#include <pintwin/testbenches/benchmarks/measure.h>

#include <cstdlib>

namespace pintwin::bench {
namespace {

void run_polls(std::int64_t frames, const char* way_in, const char* firmware) {
    setenv("FRAMES", std::to_string(frames).c_str(), 1);
    run_program({PINTWIN, "run", "--strict", "ec1", way_in, firmware});
}

}  // namespace

void add_bridge_benchmarks() {
    const std::string bare = "bare ping-pong";
    const std::string tcp = "Firmware's frame, over TCP";
    add_workload({bare, 20'000, [](auto rounds) { run_program({PING_PONG, std::to_string(rounds)}); }});
    compare({tcp, 20'000, [](auto frames) { run_polls(frames, "--", FIRMWARE_EC1_POLLS); }}, bare, 1 / 1.25);
    compare({"Firmware's frame, --load", 2'000'000,
             [](auto frames) { run_polls(frames, "--load", FIRMWARE_EC1_POLLS_MODULE); }},
            tcp, 100);
}

}  // namespace pintwin::bench

#include <pintwin/testbenches/benchmarks/measure.h>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <zlib.h>

#include <array>
#include <cstring>

namespace pintwin::bench {
namespace {

using LongFrame = std::array<std::uint8_t, 1440>;
constexpr std::size_t covered_bytes = 1432;

// With this coverage both directions are checksummed whole, as when they are full of process data.
constexpr const char* long_frames = R"(
board:
  parts: {{ecm: {{type: ecm-xf, data-size: 1408, crc-coverage: all}}}}
  buses: {{spi0: {{type: spi, parts: [ecm]}}}}
steps:
  - spi: {{part: ecm, clock: 96MHz, send: "{:02X}"}}
  - repeat:
      times: {}
      steps:
        - spi: {{part: ecm, clock: 96MHz, send: "{:02X}"}}
        - spi: {{part: ecm, clock: 96MHz, send: "{:02X}"}}
)";

LongFrame long_frame(std::uint8_t code, std::uint8_t parameter) {
    LongFrame frame{0xA4, 0xA3, 0xA2, 0xA1};
    frame[12] = code;
    frame[13] = parameter;
    const std::uint32_t tail[] = {
        code == 25 ? 0x12345678 : static_cast<std::uint32_t>(crc32_z(0, frame.data(), covered_bytes)),
        0x56575859};
    std::memcpy(&frame[covered_bytes], tail, sizeof tail);
    return frame;
}

void run_long_frames(std::int64_t frames) {
    const std::string scenario =
        fmt::format(long_frames, fmt::join(long_frame(25, 3), " "), frames / 2 + 1,
                    fmt::join(long_frame(56, 0), " "), fmt::join(long_frame(20, 0), " "));
    run_program({PINTWIN, "run", "--strict", scratch_file("ecm-xf.yaml", scenario)});
}

void copy_and_checksum(std::int64_t frames) {
    const LongFrame from = long_frame(56, 0);
    LongFrame to{};
    for (std::int64_t i = 0; i < 2 * frames; ++i) {
        to = from;
        benchmark::DoNotOptimize(crc32_z(0, to.data(), covered_bytes));
    }
}

}  // namespace

void add_ecm_xf_benchmarks() {
    const std::string work = "ECM-XF frame, 1440 bytes, CRC-32";
    const std::string baseline = "copy and checksum both ways";
    add_workload({baseline, 400'000, copy_and_checksum});
    compare({work, 400'000, run_long_frames}, baseline, 0.5);
}

}  // namespace pintwin::bench

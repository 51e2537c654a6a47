#include <pintwin/testbenches/fuzz/script.h>
#include <pintwin/testbenches/fuzz/target.h>
#include <pintwin/vcd/reader.h>

#include <boost/crc.hpp>

#include <sys/mman.h>
#include <unistd.h>

#include <sstream>

namespace pintwin::fuzz {
namespace {

constexpr std::size_t most_watched = 8;

struct Instant {
    std::int64_t time;
    std::vector<vcd::Level> levels;
    bool operator==(const Instant&) const = default;
};

std::unique_ptr<vcd::Reader> open_capture(std::string_view contents, std::optional<double> sample_rate) {
    static const int file = memfd_create("capture", MFD_CLOEXEC);
    require(
        ftruncate(file, 0) == 0 && pwrite(file, contents.data(), contents.size(), 0) == std::ssize(contents),
        "the capture can be stored");
    return vcd::Reader::open("/proc/self/fd/" + std::to_string(file), sample_rate);
}

/// What the last signals do, each at its highest bit. Of several rows with one time, the last counts.
std::vector<Instant> instants_of(vcd::Reader& reader) {
    const std::vector<vcd::Signal>& signals = reader.signals();
    std::vector<vcd::Reader::Wire> wires;
    for (std::size_t i = signals.size() - std::min(signals.size(), most_watched); i < signals.size(); ++i) {
        const vcd::Signal& signal = signals[i];
        require(signal.width() >= 1, "a signal has a bit");
        const std::string index = signal.width() == 1 ? "" : "[" + std::to_string(signal.left) + "]";
        require(!reader.find(signal.path() + index).empty(), "a signal is found by its own name");
        wires.push_back(reader.watch({i, signal.width() - 1}));
    }
    std::vector<Instant> instants;
    const std::vector unknown(wires.size(), vcd::Level::Unknown);
    for (std::optional<std::int64_t> last; reader.next(); last = reader.time()) {
        require(reader.time() >= last, "time does not go back");
        Instant instant{reader.time(), {}};
        for (const vcd::Reader::Wire wire : wires) instant.levels.push_back(reader.level(wire));
        if (!instants.empty() && instants.back().time == instant.time) instants.pop_back();
        if (instant.levels != (instants.empty() ? unknown : instants.back().levels))
            instants.push_back(instant);
    }
    require(reader.resolution() >= 1, "a capture has a resolution");
    require(reader.progress() >= 0 && reader.progress() <= 1, "progress is from 0 to 1");
    return instants;
}

std::string dump_of(const std::vector<Instant>& instants) {
    std::ostringstream out;
    vcd::Writer writer(out);
    const std::size_t count = instants.front().levels.size();
    for (std::size_t i = 0; i < count; ++i) writer.add_wire("top", std::to_string(i), vcd::Level::Unknown);
    for (const auto& [time, levels] : instants) {
        for (vcd::Writer::Wire wire = 0; wire < count; ++wire) writer.change(wire, time, levels[wire]);
    }
    writer.finish(instants.back().time);
    return out.str();
}

void read_capture(ByteView input) {
    std::vector<Instant> instants;
    try {
        const auto sample_rate = input.size() % 4 == 0 ? std::optional(24e6) : std::nullopt;
        instants = instants_of(*open_capture(text_of(input), sample_rate));
    } catch (const vcd::ReadError& error) {
        require(error.line() >= 0 && *error.what() != '\0', "a refusal names its line and cause");
    }
    if (instants.empty() || instants.front().time < 0) return;
    require(instants_of(*open_capture(dump_of(instants), {})) == instants, "a capture survives as a VCD");
}

/// Adds the first seed as other programs save it.
Target::Seeds in_each_encoding(Target::Seeds seeds) {
    const Bytes plain = seeds.front();
    Seed little = Seed{}.word(0xFEFF);
    Seed big = Seed{}.word(0xFFFE);
    Seed marked{parse_bytes("EF BB BF")};
    for (const std::uint8_t letter : plain) {
        little.word(letter);
        big.word(letter << 8);
        marked.byte(letter == '\n' ? '\r' : letter);
    }
    boost::crc_32_type crc;
    crc.process_bytes(plain.data(), plain.size());
    Seed gzipped{parse_bytes("1F8B 08 00 00000000 00 03 01")};
    gzipped.word(plain.size()).word(~plain.size()).raw(plain);
    gzipped.put(static_cast<std::uint32_t>(crc.checksum()), static_cast<std::uint32_t>(plain.size()));
    seeds.insert(seeds.end(), {little.bytes, big.bytes, marked.bytes, gzipped.bytes});
    return seeds;
}

Target::Seeds dumps() {
    return in_each_encoding(seeds_of({
        "$timescale 1 ns $end\n$var wire 1 ! clk $end\n$enddefinitions $end\n#0\n0!\n#10\n1!\n#20\n",
        "META samplerate: 4000000\n$version libsigrok $end\n$comment 2/8 channels at 4 MHz $end\n"
        "$timescale 100fs $end\n$scope module top $end\n$var reg 4 \"a# bus [3:0] $end\n"
        "$scope module dut $end\n$var wire 1 $ d[2] $end\n$var real 64 % v $end\n$upscope $end\n"
        "$enddefinitions $end\n$dumpvars bx \"a# z$ r1.5 % $end\n#15 b1z0 \"a# H$\n$comment x $end #99 0$\n",
    }));
}

Target::Seeds tables() {
    return in_each_encoding(seeds_of({
        "Time [s],SCL,SDA\n0.000000000,1,1\n0.000001250,1,0\n2.5e-6,0,0\n",
        "Title\r\n\"Time (us)\";\"CS\"\r\nus;V\r\n-1,5;1\r\n0;0,0\r\n+2E3;1.0\r\n",
        "; libsigrok\n; Channels (2/8): A, B\n; Samplerate: 4 MHz\nns,logic,logic\n250,0,1\n500,1,1\n",
        "; Samplerate: 1 kHz\nSample\tA\n0\t0\n7\t1\n",
        "META samplerate: 1000\n0,1\n1,1\n",
    }));
}

const Target vcd_target{"vcd", read_capture, dumps};
const Target csv_target{"csv", read_capture, tables};

}  // namespace
}  // namespace pintwin::fuzz

#include <pintwin/testbenches/models/ethercat/bench.h>

#include <random>

namespace pintwin::test {
namespace {

constexpr std::size_t line_length = 12;
constexpr Output timed_outputs[] = {Output::Interrupt, Output::Sync0, Output::Sync1};

// How much a line is looked at, which must change nothing.
enum class Attention { Ignored, Listened, Polled };

struct RandomLine {
    RandomLine(Simulation& simulation, Attention attention)
        : timeline(simulation.timeline), segment(simulation, "line"), poller(timeline, [this] { poll(); }) {
        for (std::size_t i = 0; i < line_length; ++i) {
            ethercat::EscOptions options = slave_options({0x80, 0x0E, 0x42, 0xEE, 0xC8});
            options.pdi_polled = true;
            options.ppm = 10.0 * static_cast<double>(i) - 50;
            segment.attach(escs.emplace_back(sc_core::sc_gen_unique_name("esc"), simulation, "esc", options)
                               .connector());
            if (attention == Attention::Ignored) continue;
            for (const Output output : timed_outputs) {
                escs.back().listen(output, [this, i, output](bool level) {
                    edges.emplace(timeline.now(), i, output, level);
                });
            }
        }
        if (attention == Attention::Polled) poll();
    }
    void poll() {
        // A read of nothing brings the chip and its listeners up to date.
        for (ethercat::Esc& esc : escs) esc.read(0x1000, {});
        poller.start_after(530ns);
    }

    Timeline& timeline;
    ethercat::Segment segment;
    std::deque<ethercat::Esc> escs;
    Timer poller;
    std::string log;
    std::set<std::tuple<Time, std::size_t, Output, bool>> edges;
};

class Laziness : public LineTest, public testing::WithParamInterface<unsigned> {
protected:
    void send(const std::vector<Ask>& asks) {
        for (RandomLine& line : lines) {
            line.segment.send(frame_of(asks), [&](const ethercat::Reply& each) {
                line.log += format_time(now()) + " " + format_bytes(each.frame) + "\n";
            });
        }
    }

    void step() {
        const std::size_t slave = pick(line_length);
        const std::string data = format_bytes(Bytes(2, static_cast<std::uint8_t>(pick(256))));
        const auto to_all = [&](const auto& action) { std::ranges::for_each(lines, action); };
        const auto pdi_reads = [&](std::uint16_t address) {
            to_all([&](RandomLine& line) {
                line.log +=
                    fmt::format("{:04X}: {:08X}\n", address, line.escs[slave].read<std::uint32_t>(address));
            });
        };
        constexpr std::uint16_t registers[] = {0x0120, 0x0220, 0x0300, 0x0440,
                                               0x0815, 0x0904, 0x0910, 0x098E};
        switch (pick(12)) {
        case 0:
        case 1: return send({{Lrw, 0, data + data}, {Armw, at_position(0, 0x0910), "00 00 00 00"}});
        case 2:
            return send({{Bwr, at_station(0, 0x0900), "00"}, {Aprd, at_position(slave, 0x0904), "00 00"}});
        case 3:
            return send({{Bwr, at_station(0, 0x0120), "02"}, {Brd, 0, format_bytes(Bytes(pick(200) + 1))}});
        case 4: return send({{Lwr, 0, data}});
        case 5:
        case 6: return pdi_reads(0x1100);
        case 7: return to_all([&](RandomLine& line) { line.escs[slave].write(0x1400, parse_bytes(data)); });
        case 8:
            return to_all([&, mask = pick(0x1000)](RandomLine& line) {
                line.escs[slave].write<std::uint32_t>(0x0204, mask);
            });
        case 9:
            if (pick(4) != 0)
                return to_all(
                    [&, back = pick(2)](RandomLine& line) { line.segment.damage_next(1, slave, back); });
            return to_all(
                [&, in = pick(4)](RandomLine& line) { line.segment.set_plugged(line_length / 2, in); });
        default: return pdi_reads(registers[pick(std::size(registers))]);
        }
    }

    unsigned pick(std::size_t choices) { return static_cast<unsigned>(m_random() % choices); }

    std::deque<RandomLine> lines;

private:
    std::mt19937 m_random{GetParam()};
};

TEST_P(Laziness, ChangesNoFrameNoRegisterAndNoEdge) {
    for (const Attention each : {Attention::Ignored, Attention::Listened, Attention::Polled})
        lines.emplace_back(simulation, each);
    run([&] {
        send({{Bwr, at_station(0, 0x0810), "00 11 02 00 64 00 01 00 00 14 02 00 20 00 01 00"},
              {Bwr, at_station(0, 0x0600), "00 00 00 00 02 00 00 07 00 11 00 02 01"},
              {Bwr, at_station(0, 0x0610), "02 00 00 00 02 00 00 07 00 14 00 01 01"},
              {Bwr, at_station(0, 0x0400), "17 00"},
              {Bwr, at_station(0, 0x0420), "32 00"},
              {Bwr, at_station(0, 0x0990), "A0 86 01 00"},
              {Bwr, at_station(0, 0x09A0), "50 C3 00 00 88 13 00 00"},
              {Bwr, at_station(0, 0x0981), "07"}});
        for (int i = 0; i < 500; ++i) {
            wait(pick(16'000) * 1ns);
            step();
        }
        wait(200us);
    });
    EXPECT_GT(std::ranges::count(lines[2].log, '\n'), 250);
    EXPECT_GT(lines[2].edges.size(), 2500);
    EXPECT_EQ(lines[0].log, lines[2].log);
    EXPECT_EQ(lines[1].log, lines[2].log);
    EXPECT_EQ(lines[1].edges, lines[2].edges);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Laziness, testing::Range(0U, 3U));

}  // namespace
}  // namespace pintwin::test

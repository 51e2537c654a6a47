#include <pintwin/testbenches/models/ethercat/bench.h>

#include <random>

namespace pintwin::test {
namespace {

constexpr std::size_t twin_slaves = 3;
constexpr unsigned outputs_at = 0x1100, inputs_at = 0x1400, slot_bytes = 64;

struct TwinLine {
    TwinLine(Simulation& simulation, const std::string& name) : segment(simulation, name) {
        while (escs.size() < twin_slaves) {
            const std::string part = name + std::to_string(escs.size());
            segment.attach(escs.emplace_back(part.c_str(), simulation, part, slave_options()).connector());
        }
    }

    ethercat::Segment segment;
    std::deque<ethercat::Esc> escs;
    std::vector<std::string> log;
};

// Only the first and the last of a chip's mappings can take the short way. On the line "long" those are two
// that no frame reaches, so there every access takes the general one.
class Windows : public LineTest, public testing::WithParamInterface<unsigned> {
protected:
    static Ask map(std::size_t slave, unsigned fmmu, std::uint32_t logical, unsigned length,
                   unsigned physical, std::uint8_t type) {
        Bytes registers = parse_bytes("00 00 00 00 00 00 00 07 00 00 00 00 01");
        ethercat::store(&registers[0], logical);
        ethercat::store(&registers[4], static_cast<std::uint16_t>(length));
        ethercat::store(&registers[8], static_cast<std::uint16_t>(physical));
        registers[11] = type;
        return {Apwr, at_position(slave, static_cast<std::uint16_t>(0x0600 + 16 * fmmu)),
                format_bytes(registers)};
    }

    void add_decoys() {
        for (std::size_t slave = 0; slave < twin_slaves; ++slave) {
            lines[1].segment.exchange(
                frame_of({map(slave, 6, 1 << 30, 1, 0x0F80, 2), map(slave, 7, 1 << 30, 1, 0x2FFF, 1)}));
            lines[0].segment.exchange(frame_of({{Nop, 0, "00"}}));
        }
    }

    void configure(std::size_t slave) {
        const auto base = static_cast<std::uint32_t>(slave * slot_bytes + pick(4));
        std::vector<Ask> asks;
        send({{Apwr, at_position(slave, 0x0816), "00"}, {Apwr, at_position(slave, 0x081E), "00"}});
        for (const unsigned input : {0, 1}) {
            const unsigned length = m_lengths[slave][input] = 1 + pick(pick(2) == 0 ? 4 : 24);
            const unsigned physical = input != 0 ? inputs_at : outputs_at;
            const unsigned control = (input != 0 ? 0 : 4) | (seldom() ? 2 : 0) | pick(8) << 4;
            asks.push_back({Apwr, at_position(slave, input != 0 ? 0x0818 : 0x0810),
                            fmt::format("00 {:02X} {:02X} 00 {:02X} 00 01", physical >> 8, length, control)});
            // The inputs follow the outputs, or take their place.
            asks.push_back(map(slave, input, base + input * pick(2) * slot_bytes / 2, length + seldom(),
                               physical, static_cast<std::uint8_t>(seldom() ? pick(4) : 2 - input)));
        }
        asks.push_back(map(slave, 2, base + slot_bytes - 5, pick(2), pick(2) == 0 ? 0x081D : 0x0210, 1));
        send(asks);
    }

    Ask logical() {
        constexpr ethercat::Command commands[] = {Lrw, Lrw, Lrd, Lwr};
        const unsigned whole = twin_slaves * slot_bytes;
        const unsigned first = pick(3) == 0 ? pick(whole) : 0;
        return {commands[pick(4)], first, format_bytes(noise(pick(3) == 0 ? 1 + pick(whole) : whole))};
    }

    void step() {
        const std::size_t slave = pick(twin_slaves);
        const auto read = [&](unsigned address, std::size_t length) {
            for (TwinLine& line : lines) {
                Bytes bytes(length);
                line.escs[slave].read(static_cast<std::uint16_t>(address), bytes);
                line.log.push_back(fmt::format("{:04X}: {}", address, format_bytes(bytes)));
            }
        };
        const auto write = [&](unsigned address, const Bytes& bytes) {
            for (TwinLine& line : lines) line.escs[slave].write(static_cast<std::uint16_t>(address), bytes);
        };
        const auto [outputs, inputs] = m_lengths[slave];
        switch (pick(12)) {
        case 0:
        case 1:
        case 2: return send({logical()});
        case 3: return send({logical(), logical(), {Brd, at_station(0, 0x0210), "00 00"}});
        case 4:
        case 5: return read(outputs_at, outputs - seldom());
        case 6:
        case 7: return write(inputs_at, noise(inputs - seldom()));
        case 8: return write(0x0817 + 8 * pick(2), {seldom()});
        case 9:
            for (const unsigned address : {0x0210, 0x0220, 0x0440, 0x0815, 0x081D}) read(address, 3);
            return read(outputs_at + outputs, std::size_t{2} * outputs);
        case 10:
            if (!seldom())
                return send({{Bwr, at_station(0, 0x0030), "01"},
                             {Bwr, at_station(0, 0x0031), seldom() ? "01" : "00"}});
            for (TwinLine& line : lines) line.segment.damage_next(1, slave);
            return;
        default:
            if (pick(3) == 0) configure(slave);
        }
    }

    void send(const std::vector<Ask>& asks) {
        for (TwinLine& line : lines) {
            line.segment.send(frame_of(asks), [this, &line](const ethercat::Reply& each) {
                line.log.push_back(format_bytes(each.frame));
                ethercat::DatagramReader reader(each.frame);
                if (reader.next() && reader.datagram().working_counter == 3 * twin_slaves) ++whole_cycles;
            });
        }
    }

    std::vector<std::string> findings_of(std::string_view line) const {
        std::vector<std::string> all;
        for (const Check& each : simulation.findings.checks()) {
            if (!each.subject().starts_with(line) || each.count() == 0) continue;
            all.push_back(
                fmt::format("{} {} {}", each.count(), each.first().time.count(), each.first().message));
        }
        return all;
    }

    unsigned pick(std::size_t choices) { return static_cast<unsigned>(m_random() % choices); }

    TwinLine lines[2] = {{simulation, "short"}, {simulation, "long"}};
    int whole_cycles = 0;

private:
    bool seldom() { return pick(10) == 0; }
    Bytes noise(std::size_t size) {
        Bytes bytes(size);
        for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(pick(256));
        return bytes;
    }

    std::mt19937 m_random{GetParam()};
    std::array<std::array<unsigned, 2>, twin_slaves> m_lengths{};
};

TEST_P(Windows, AgreeWithTheGeneralWay) {
    run([&] {
        add_decoys();
        send({{Bwr, at_station(0, 0x0200), "FF 00"}, {Bwr, at_station(0, 0x0420), "03 00"}});
        for (std::size_t slave = 0; slave < twin_slaves; ++slave) configure(slave);
        for (int i = 0; i < 4000; ++i) {
            wait(pick(30'000) * 1ns);
            step();
        }
        wait(1ms);
    });
    EXPECT_GT(whole_cycles, 40);
    EXPECT_EQ(lines[0].log, lines[1].log);
    EXPECT_EQ(findings_of("short"), findings_of("long"));
}

INSTANTIATE_TEST_SUITE_P(Seeds, Windows, testing::Range(0U, 4U));

}  // namespace
}  // namespace pintwin::test

#include <pintwin/testbenches/models/ethercat/bench.h>

namespace pintwin::test {
namespace {

class Clocks : public LineTest {
protected:
    void add_clock(double ppm, Time start) {
        ethercat::EscOptions options = slave_options();
        options.ppm = ppm;
        options.clock_start = start;
        add(options);
    }
    void show(Output output, const char* name, std::size_t slave = 0) {
        pins.emplace_back(simulation, "esc" + std::to_string(slave), name, Pin::Direction::Output, false);
        escs[slave].drive(output, pins.back());
    }
    void start_sync(std::uint64_t start, std::uint32_t cycle, const char* activation = "03",
                    std::size_t slave = 0) {
        put<std::uint64_t>(0x0990, start, slave);
        put<std::uint32_t>(0x09A0, cycle, slave);
        put(0x0981, activation, slave);
    }

    /// Aligns slaves at +50 and -50 ppm as a master does. Returns how far apart their SYNC0 edges are, at
    /// most, between 100 and 200 ms.
    Time skew(bool compensate) {
        add_clock(50, 3s);
        add_clock(-50, 7s);
        std::array<std::vector<Time>, 2> rises;
        for (std::size_t i = 0; i < 2; ++i) {
            escs[i].listen(Output::Sync0, [&, i](bool level) {
                if (level) rises[i].push_back(now());
            });
        }
        on_line(2, {}, [&] {
            ask(Bwr, at_station(0, 0x0910), "00 00 00 00");
            ask(Bwr, at_station(0, 0x0930), "00 10");
            ask(Bwr, at_station(0, 0x0900), "00");
            put<std::uint32_t>(0x0928, (get<std::uint32_t>(0x0904) - get<std::uint32_t>(0x0900)) / 2, 1);
            put<std::uint64_t>(0x0920, 0 - get<std::uint64_t>(0x0918));
            put<std::uint64_t>(0x0920, get<std::uint32_t>(0x0928, 1) - get<std::uint64_t>(0x0918, 1), 1);
            for (std::size_t i = 0; i < 2; ++i) start_sync(100'000'000, 1'000'000, "03", i);
            for (Time cycle = 1300us; cycle < 200ms; cycle += 1ms) {
                wait_until(cycle);
                if (compensate) ask(Armw, at_position(0, 0x0910), "00 00 00 00 00 00 00 00");
            }
            EXPECT_LT(get<std::uint32_t>(0x092C, 1) & 0x7FFFFFFF, 20);
        });
        EXPECT_EQ(rises[0].size(), 100);
        EXPECT_EQ(rises[1].size(), 100);
        Time worst{};
        for (std::size_t i = 0; i < 100; ++i) worst = std::max(worst, abs(rises[0].at(i) - rises[1].at(i)));
        return worst;
    }

    std::deque<Pin> pins;
};

constexpr std::int64_t ps_of(Time time) {
    return time.count();
}

TEST_F(Clocks, LatchTheFrameAtBothPorts) {
    for (const Time start : {1s, 2s, 3s}) add_clock(0, start);
    on_line(3, {}, [&] {
        wait(1ms);
        EXPECT_EQ(ask({{Bwr, at_station(0, 0x0900), "FF"}, {Brd, at_station(0, 0x0901), "00"}}),
                  "FF /3, 00 /3");
        EXPECT_EQ(get<std::uint64_t>(0x0918), 1'001'000'000);
        EXPECT_EQ(get<std::uint32_t>(0x0904), 1'001'002'880);
        EXPECT_EQ(get<std::uint32_t>(0x0900, 1), 2'001'000'720);
        EXPECT_EQ(get<std::uint32_t>(0x0904, 1), 2'001'002'160);
        EXPECT_EQ(get<std::uint32_t>(0x0904, 2), 0);
    });
}

TEST_F(Clocks, ReadLessTheDelayOnTheWireAndFrozenOnThePdi) {
    add_clock(100, 0s);
    on_line(1, {}, [&] {
        put<std::uint64_t>(0x0920, 5000);
        put<std::uint32_t>(0x0928, 300);
        wait_until(1s + 5ns);
        EXPECT_EQ(escs[0].read<std::uint8_t>(0x0910), 1'000'105'000 % 256);
        EXPECT_EQ(get<std::uint64_t>(0x0910), 1'000'104'700);
        EXPECT_EQ(escs[0].read<std::uint32_t>(0x0911), 1'000'105'000 / 256);
        put<std::uint64_t>(0x0910, 0);
        wait_until(2s);
        EXPECT_NEAR(static_cast<double>(escs[0].read<std::uint64_t>(0x0910)), 2'000'205'000, 2010);
    });
}

TEST_F(Clocks, PutSyncEdgesOnTheProgrammedTimes) {
    record_waveform();
    add();
    show(Output::Sync0, "sync0");
    show(Output::Sync1, "sync1");
    on_line(1, {}, [&] {
        put<std::uint64_t>(0x0920, 0x0900'0000'0000'0000);
        put<std::uint32_t>(0x09A4, 1'250'000);
        start_sync(0x0900'0000'0000'0000 + 2'000'000, 1'000'000, "07");
        EXPECT_EQ(get(0x0984, 1), "03 /1");
        wait_until(5500us);
        EXPECT_EQ(get<std::uint64_t>(0x0990), 0x0900'0000'0000'0000 + 6'000'000);
        put(0x0981, "00");
        wait(5ms);
    });
    const auto pulses = [](std::initializer_list<Time> starts) {
        Changes changes{{0, '0'}};
        for (const Time start : starts)
            changes.insert(changes.end(), {{ps_of(start), '1'}, {ps_of(start + 100us), '0'}});
        return changes;
    };
    const std::string vcd = waveform();
    EXPECT_EQ(changes_of(vcd, "esc0_sync0"), pulses({2ms, 3ms, 4ms, 5ms}));
    EXPECT_EQ(changes_of(vcd, "esc0_sync1"), pulses({3250us, 5250us}));
}

TEST_F(Clocks, AgreeWithDriftCompensation) {
    EXPECT_LE(skew(true), 30ns);
}

TEST_F(Clocks, DriftApartWithoutIt) {
    // 100 ppm of the 199 ms to the last pulse.
    EXPECT_NEAR(static_cast<double>(skew(false) / 1ns), 19'900, 30);
}

TEST_F(Clocks, NeedNoTimerWhileNobodyWatches) {
    add();
    show(Output::Sync0, "sync0");
    show(Output::RunLed, "run");
    on_line(1, {}, [&] {
        pdi(0x0130, "02");
        start_sync(1'000'000, 1'000'000);
        wait_until(1h + 99us);
        EXPECT_EQ(simulation.timeline.horizon(), never);
        EXPECT_TRUE(pins[0].level());
        EXPECT_EQ(pdi(0x0220, 1), "04");
        EXPECT_EQ(pdi(0x098E, 1), "01");
        EXPECT_EQ(pdi(0x0220, 1), "00");
        const PinCondition rising{&pins[0], Trigger::Rising};
        wait_for_pins(simulation.timeline, {&rising, 1}, never);
        EXPECT_EQ(now(), 1h + 1ms);
    });
}

TEST_F(Clocks, HoldSyncUntilItIsAcknowledged) {
    add(slave_options({0x80, 0x0E, 0x42, 0xCC}));
    show(Output::Sync0, "active_low");
    on_line(1, {}, [&] {
        start_sync(1'000'000, 1'000'000);
        EXPECT_TRUE(pins[0].level());
        wait_until(3500us);
        EXPECT_FALSE(pins[0].level());
        pdi(0x098E, 1);
        wait_until(4ms - Time{1});
        EXPECT_FALSE(escs[0].level(Output::Interrupt));
        wait(Time{1});
        EXPECT_TRUE(escs[0].level(Output::Interrupt));
    });
}

TEST_F(Clocks, StartSyncAtTheLastMoment) {
    on_line(1, {}, [&] {
        put(0x0980, "01");
        EXPECT_EQ(put(0x0981, "03"), 0);
        wait_until(1ms);
        escs[0].write<std::uint64_t>(0x0990, 1'000'000);
        pdi(0x0981, "03");
        EXPECT_TRUE(escs[0].level(Output::Sync0));
    });
}

TEST_F(Clocks, GiveNoPulseForAStartThatHasPassed) {
    int edges = 0;
    ethercat::Esc& esc = add();
    for (const Output output : {Output::Sync0, Output::Sync1}) esc.listen(output, [&](bool) { ++edges; });
    on_line(1, {"ethercat.sync-start"}, [&] {
        put(0x0980, "01");
        wait_until(1ms);
        escs[0].write<std::uint64_t>(0x0990, 999'999);
        pdi(0x09A0, "40 42 0F 00 10 27 00 00");
        pdi(0x0981, "07");
        wait(10s);
        EXPECT_EQ(pdi(0x0984, 1), "07");
    });
    EXPECT_EQ(edges, 0);
}

TEST_F(Clocks, StartByThemselvesFromAWidenedTime) {
    add_clock(0, 5s);
    on_line(1, {}, [&] {
        put(0x0981, "1A");
        put<std::uint32_t>(0x0990, static_cast<std::uint32_t>(5'001'000'000));
        wait_until(1ms);
        EXPECT_TRUE(escs[0].level(Output::Sync0));
        wait(1ms);
        put(0x0981, "00");
        put(0x0981, "23");
        EXPECT_TRUE(escs[0].level(Output::Sync0));
    });
}

TEST_F(Clocks, BlinkTheLedsInTheStandardPatterns) {
    record_waveform();
    add();
    show(Output::RunLed, "run");
    show(Output::ErrorLed, "error");
    show(Output::LinkLed0, "link");
    on_line(1, {}, [&] {
        wait_until(1s);
        pdi(0x0130, "02");
        wait_until(1700ms);
        pdi(0x0134, "1B 00");
        pdi(0x0130, "14");
        wait_until(3s);
        get(0x0130, 1);
        wait_until(3400ms);
        pdi(0x0138, "1F 10");
        wait(5s);
    });
    const auto toggles = [](std::initializer_list<int> milliseconds) {
        Changes changes{{0, '0'}};
        for (const int at : milliseconds)
            changes.emplace_back(ps_of(at * 1ms), changes.size() % 2 != 0 ? '1' : '0');
        return changes;
    };
    const std::string vcd = waveform();
    EXPECT_EQ(changes_of(vcd, "esc0_run"), toggles({1000, 1200, 1400, 1600, 1700, 1900, 2900, 3100, 3400}));
    EXPECT_EQ(changes_of(vcd, "esc0_error"), toggles({1700, 1900, 2100, 2300, 3300, 3400}));
    EXPECT_EQ(changes_of(vcd, "esc0_link"),
              (Changes{{0, '1'}, {ps_of(3s + 5760ns), '0'}, {ps_of(3050ms + 5760ns), '1'}}));
}

}  // namespace
}  // namespace pintwin::test

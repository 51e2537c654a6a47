#include <pintwin/testbenches/models/novotechnik/bench.h>

namespace pintwin::test {
namespace {

using Frame = NovotechnikBench;
INSTANTIATE_TEST_SUITE_P(, Frame, testing::Bool(), path_name);

TEST_P(Frame, AnglesRoundDownAndWrap) {
    build();
    run([&] {
        const std::pair<const char*, const char*> words[] = {{"0deg", "00 01 FF FE"},
                                                             {"90deg", "40 01 BF FE"},
                                                             {"89.9999deg", "3F FD C0 02"},
                                                             {"359.98deg", "FF FD 00 02"},
                                                             {"360deg", "00 01 FF FE"},
                                                             {"-90deg", "C0 01 3F FE"},
                                                             {"3.14159265358979rad", "80 01 7F FE"}};
        wait(10ms);
        for (const auto& [angle, word] : words) {
            sensor->set("angle", angle);
            wait(350us);
            EXPECT_EQ(read().substr(6, 11), word) << angle;
        }
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, AReadThatStopsAfterTheWordIsDecoded) {
    std::vector<std::string> told;
    simulation.transcript.listen([&](const Transaction& each) {
        told.push_back((each.failed ? "failed " : "") + each.text.substr(0, each.text.find(':')));
    });
    build();
    run([&] {
        wait(10ms);
        for (const std::size_t bytes : {3, 4, 6, 7}) {
            send(request, 8 * bytes);
            wait(300us);
        }
        sensor->set("fault", "hard");
        send(request, 32);
    });
    simulation.transcript.finish();
    const auto angle = testing::MatchesRegex("read → 90.* deg .code 4096.");
    EXPECT_THAT(
        told, testing::ElementsAre("failed read, cut short", angle, angle, angle, "failed read → no answer"));
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, ADriverWithMarginReadsRepeatedly) {
    build();
    timing = {.hertz = 400e3, .mode = 1, .lead = 3us, .gaps = {16us, 13us}, .lag = 3us};
    run([&] {
        wait(11ms);
        sensor->set("angle", "180deg");
        wait(1ms);
        for (int frame = 0; frame < 100; ++frame) {
            EXPECT_EQ(read(), at_180);
            wait(300us);
        }
        EXPECT_EQ(sensor->get("angle"), Value{180.0});
    });
    EXPECT_EQ(broken(Severity::Note), Ids{});
}

TEST_P(Frame, SpanScalesTheCode) {
    build({{"angle", "30.1deg"}, {"span", "120.4deg"}});
    run([&] { EXPECT_EQ(read_at(10ms), at_90); });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, AChangeAfterARefreshWaitsForTheNext) {
    build();
    set_at(10500001ns, "angle", "180deg");
    set_at(10510us, "angle", "0deg");
    run([&] {
        EXPECT_EQ(read_at(10850us - clock_16 - 1ns), at_90);
        EXPECT_EQ(read(), at_0);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, Clock16Latches) {
    build();
    set_at(10600us, "angle", "180deg");
    run([&] { EXPECT_EQ(read_at(10850us - clock_16), at_180); });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, Clock8CanLatchInstead) {
    build({{"latch-clock", "8"}});
    set_at(10600us, "angle", "180deg");
    run([&] { EXPECT_EQ(read_at(10850us - clock_8 - 1ns), at_0); });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, RefreshPhaseMovesTheRefresh) {
    build({{"refresh-phase", "200us"}});
    set_at(10600us, "angle", "180deg");
    run([&] { EXPECT_EQ(read_at(10700us - clock_16), at_180); });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, ATurningShaftIsSampledAtTheRefresh) {
    build({{"speed", "3750rpm"}});
    run([&] {  // 28 ms is the 80th refresh, after 1.75 turns.
        EXPECT_EQ(read_at(28200us), "AA FF C0 01 3F FE FF FF FF FF");
        wait_until(32ms);
        sensor->set("speed", "0rpm");
        EXPECT_EQ(read_at(50ms), at_0);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, AProfileHoldsItsLastPoint) {
    const Config profile = Config::list(
        {Config{{"time", "0"}, {"angle", "0deg"}}, Config{{"time", "28ms"}, {"angle", "180deg"}}});
    build({{"profile", profile}});
    run([&] {
        EXPECT_EQ(read_at(14ms), at_90);
        EXPECT_EQ(read_at(42ms), at_180);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, AProfileRepeats) {
    const Config profile = Config::list(
        {Config{{"time", "0"}, {"angle", "0deg"}}, Config{{"time", "28ms"}, {"angle", "180deg"}}});
    build({{"profile", profile}, {"repeat", "true"}});
    run([&] { EXPECT_EQ(read_at(42ms), at_90); });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, FramesNeedNoPause) {
    build();
    run([&] {
        EXPECT_EQ(read_at(10ms), at_90);
        EXPECT_EQ(read(), at_90);
        timing.hold_select = true;
        EXPECT_EQ(read(), at_90);
        timing.lead = 12500ns;
        EXPECT_EQ(read(), at_90);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, APauseResynchronisesInMidByte) {
    build();
    run([&] {
        wait(10ms);
        send(request, 21);
        wait(300us);
        EXPECT_EQ(read(), at_90);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, SensorsShareALine) {
    build();
    run([&] {
        EXPECT_EQ(read_at(10ms), at_90);
        wait(1us);
        EXPECT_EQ(read(1), at_180);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, ATransistorInvertsTheMaster) {
    build({{"angle", "90deg"}, {"circuit", "3.3V-transistor"}});
    run([&] {
        wait(10ms);
        EXPECT_EQ(send({0x55}, 80), at_90);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Frame, OutputIsDelayed) {
    record_waveform();
    build({{"angle", "90deg"}, {"output-delay", "500ns"}});
    run([&] { EXPECT_EQ(read_at(10ms), at_90); });
    EXPECT_EQ(broken(), Ids{});
    const Time first_bit = 10ms + clock_16 + 12500ns + 500ns;
    EXPECT_THAT(changes_of(waveform(), "spi0_data"),
                testing::Contains(testing::Pair(first_bit.count(), '0')));
}

}  // namespace
}  // namespace pintwin::test

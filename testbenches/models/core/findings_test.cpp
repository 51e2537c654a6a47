#include <pintwin/testbenches/support/simulation_test.h>

namespace pintwin::test {
namespace {

using FindingsTest = SimulationTest;

constexpr Rule pause_rule{.id = "x.pause", .limit = at_least(15us), .what = "after the start byte"};
constexpr Rule clock_rule{.id = "x.clock", .limit = at_most(18'750'000, Limit::Unit::Hertz), .what = "clock"};
constexpr Rule length_rule{.id = "x.length", .limit = exactly(48, Limit::Unit::Bits), .what = "in the frame"};

TEST_F(FindingsTest, AllowOnePicosecondOfRounding) {
    Check& pause = simulation.findings.watch(pause_rule, "part");
    EXPECT_TRUE(pause.measure(15us - Time{1}));
    EXPECT_EQ(pause.margin(), 0);
    EXPECT_FALSE(pause.measure(15us - Time{2}));
}

TEST_F(FindingsTest, AreInconclusiveWithinTheUncertaintyOfALimit) {
    simulation.findings.set_uncertainty(250ns);
    Check& pause = simulation.findings.watch(pause_rule, "part");
    EXPECT_TRUE(pause.measure(15'250ns));
    EXPECT_FALSE(pause.inconclusive());
    EXPECT_TRUE(pause.measure(15'249ns));
    EXPECT_TRUE(pause.inconclusive());
    EXPECT_TRUE(pause.measure(14'750ns, 3ms));
    const Check::Breach doubt = pause.inconclusive().value_or(Check::Breach{});
    EXPECT_EQ(doubt.time, 3ms);
    EXPECT_EQ(doubt.message, "14.75 us after the start byte, give or take 250 ns; needs at least 15 us");
    EXPECT_FALSE(pause.measure(14'749ns));
    EXPECT_FALSE(pause.inconclusive());
}

TEST_F(FindingsTest, KeepTheFirstBreachACountAndTheWorst) {
    Check& pause = simulation.findings.watch(pause_rule, "part");
    run([&] {
        for (const Time measured : {Time{20us}, Time{12'500ns}, Time{1us}, Time{16us}, Time{14us}}) {
            wait(1ms);
            pause.measure(measured);
        }
    });
    EXPECT_EQ(pause.count(), 3U);
    EXPECT_EQ(pause.first().time, 2ms);
    EXPECT_EQ(pause.first().message, "12.5 us after the start byte, needs at least 15 us");
    EXPECT_EQ(pause.worst(), 1'000'000);
}

TEST_F(FindingsTest, KeepTheWorstMarginOfARuleThatHeld) {
    Check& pause = simulation.findings.watch(pause_rule, "part");
    EXPECT_EQ(pause.worst(), std::nullopt);
    for (const Time measured : {20us, 16us, 30us}) pause.measure(measured);
    EXPECT_EQ(Time{pause.margin()}, 1us);
}

TEST_F(FindingsTest, JudgeAFrequencyByItsPeriod) {
    Check& clock = simulation.findings.watch(clock_rule, "part");
    EXPECT_TRUE(clock.measure(Time{53'333}));
    EXPECT_FALSE(clock.measure(50ns));
    EXPECT_EQ(clock.first().message, "20 MHz clock, needs at most 18.75 MHz");
    EXPECT_FALSE(clock.allows(53'332));
}

TEST_F(FindingsTest, GiveCountsNoTolerance) {
    const Check& length = simulation.findings.watch(length_rule, "part");
    EXPECT_FALSE(length.allows(47));
    EXPECT_TRUE(length.allows(48));
    EXPECT_FALSE(length.allows(49));
}

}  // namespace
}  // namespace pintwin::test

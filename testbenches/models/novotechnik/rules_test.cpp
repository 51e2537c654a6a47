#include <pintwin/testbenches/models/novotechnik/bench.h>

namespace pintwin::test {
namespace {

using Rules = NovotechnikBench;
INSTANTIATE_TEST_SUITE_P(, Rules, testing::Bool(), path_name);

TEST_P(Rules, LetTheMastersPinsGlitchOnlyDuringStartUp) {
    build();
    timing = {.hertz = 10e6, .mode = 3};
    run([&] {
        wait_until(9ms);
        send(request, 3);
        EXPECT_EQ(broken(), Ids{});
        wait_until(10ms);
        send(request, 3);
        EXPECT_THAT(broken(),
                    testing::IsSupersetOf({"novotechnik.mode", "novotechnik.t1", "novotechnik.t6"}));
    });
}

TEST_P(Rules, EveryLimitItselfPasses) {
    build({{"angle", "90deg"}, {"strict", "true"}});
    run([&] {
        EXPECT_EQ(read_at(10ms), at_90);
        EXPECT_EQ(now(), 10ms + 292100ns);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Rules, T1) {
    build();
    timing.hertz = 1 / 2.299e-6;
    run([&] { EXPECT_EQ(read_at(10ms), at_90); });
    EXPECT_EQ(broken(), Ids{"novotechnik.t1"});
}

TEST_P(Rules, T2) {
    build();
    timing.gaps = {15us, 12499ns};
    run([&] { EXPECT_EQ(read_at(10ms), at_90); });
    EXPECT_EQ(broken(), Ids{"novotechnik.t2"});
}

TEST_P(Rules, T4) {
    build();
    timing.lag = 2299ns;
    run([&] { EXPECT_EQ(read_at(10ms), at_90); });
    EXPECT_EQ(broken(), Ids{"novotechnik.t4"});
}

TEST_P(Rules, T5KeepsThePosition) {
    build();
    run([&] {
        wait(10ms);
        send(request, 16);
        wait(299999ns);
        EXPECT_EQ(send({0xFF, 0xFF}, 16), "40 01");
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.t5"});
}

TEST_P(Rules, T5AfterStartUp) {
    build();
    run([&] {
        wait(9900us);
        send({0xFF}, 1);
        wait(299999ns);
        EXPECT_EQ(read(), silence);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.t5"});
}

TEST_P(Rules, T5AloneExplainsAFrameOutOfStep) {
    build();
    run([&] {
        wait(10ms);
        send(request, 48);
        wait(100us);
        EXPECT_EQ(read(), silence);
        EXPECT_EQ(read_at(11ms), at_90);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.t5"});
}

TEST_P(Rules, ASelectWithNoClockIsHarmless) {
    build();
    run([&] {
        send({}, 0);
        wait(10ms);
        send(request, 48);
        send({}, 0);
        EXPECT_EQ(read_at(11ms), at_90);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Rules, ASlowLineLosesTheStartByte) {
    build({}, {{"pull-up", "35k"}, {"load", "50pF"}});
    run([&] { EXPECT_EQ(read_at(10ms).substr(0, 2), "80"); });
    EXPECT_EQ(broken(), (Ids{"spi.rise-time", "novotechnik.start-byte"}));
}

TEST_P(Rules, T6) {
    build();
    timing.lead = 2299ns;
    run([&] { EXPECT_EQ(read_at(10ms), at_90); });
    EXPECT_EQ(broken(), Ids{"novotechnik.t6"});
}

TEST_P(Rules, T7) {
    build();
    timing.gaps = {14999ns, 12500ns};
    run([&] { EXPECT_EQ(read_at(10ms), at_90); });
    EXPECT_EQ(broken(), Ids{"novotechnik.t7"});
    EXPECT_EQ(check("novotechnik.t7").first().message,
              "14.999 us after the start byte, needs at least 15 us");
}

TEST_P(Rules, T9) {
    build();
    run([&] {
        EXPECT_EQ(read_at(10ms), at_90);
        wait(999ns);
        EXPECT_EQ(read(1), at_180);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.t9"});
}

TEST_P(Rules, Startup) {
    build();
    run([&] {
        EXPECT_EQ(read_at(10ms - 1ns), silence);
        EXPECT_EQ(read_at(11ms), at_90);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.startup"});
}

TEST_P(Rules, Mode) {
    build();
    timing.mode = 2;
    run([&] {
        wait(10ms);
        send(request, 8);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.mode"});
}

TEST_P(Rules, StartByte) {
    build();
    run([&] {
        wait(10ms);
        request[0] = 0xAB;
        EXPECT_EQ(read(), "AB FF FF FF FF FF FF FF FF FF");
        request[0] = 0xAA;
        wait(300us);
        EXPECT_EQ(read(), at_90);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.start-byte"});
}

TEST_P(Rules, FillByte) {
    build();
    request[1] = 0xFE;
    run([&] { EXPECT_EQ(read_at(10ms), "AA FE 40 01 BF FE FF FF FF FF"); });
    EXPECT_EQ(broken(), Ids{"novotechnik.fill-byte"});
}

TEST_P(Rules, PullUp) {
    build({{"angle", "90deg"}}, {{"pull-up", "999.9"}});
    run([&] { EXPECT_EQ(read_at(10ms), at_90); });
    EXPECT_EQ(broken(), Ids{"novotechnik.pull-up"});
}

TEST_P(Rules, APushPullMasterContends) {
    build({{"angle", "90deg"}}, {{"master", "push-pull"}});
    run([&] { read_at(10ms); });
    EXPECT_EQ(broken(), Ids{"spi.contention"});
}

TEST_P(Rules, StrictIsSilentUntilSynchronised) {
    build({{"angle", "90deg"}, {"strict", "true"}});
    timing.gaps = {12500ns};
    run([&] {
        EXPECT_EQ(read_at(10ms), silence);
        timing.gaps = {15us};
        EXPECT_EQ(read_at(11ms), at_90);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.t7"});
}

}  // namespace
}  // namespace pintwin::test

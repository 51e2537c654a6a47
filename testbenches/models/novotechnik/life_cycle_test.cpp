#include <pintwin/testbenches/models/novotechnik/bench.h>

namespace pintwin::test {
namespace {

using Faults = NovotechnikBench;
INSTANTIATE_TEST_SUITE_P(, Faults, testing::Bool(), path_name);

TEST_P(Faults, EveryErrorBitIsSentAndResets) {
    build();
    run([&] {
        const std::pair<const char*, const char*> words[] = {
            {"F_ADCMONITOR", "00 06 FF F9"}, {"F_ADCSATURA", "00 0A FF F5"},  {"F_RGTOOLOW", "00 12 FF ED"},
            {"F_MAGTOOLOW", "00 22 FF DD"},  {"F_MAGTOOHIGH", "00 42 FF BD"}, {"F_RGTOOHIGH", "00 82 FF 7D"},
            {"F_ROCLAMP", "02 02 FD FD"},    {"F_MT7V", "04 02 FB FD"},       {"e5", "00 22 FF DD"}};
        wait(10ms);
        for (const auto& [fault, word] : words) {
            sensor->set("fault", fault);
            EXPECT_EQ(read().substr(6, 11), word) << fault;
            sensor->set("fault", "none");
            wait(10ms);
            EXPECT_EQ(read(), at_90);
        }
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Faults, ALastingFaultIsSentAgain) {
    build({{"angle", "90deg"}, {"fault", "F_MAGTOOLOW"}});
    run([&] {
        EXPECT_EQ(read_at(10ms), weak_field);
        EXPECT_EQ(read_at(20ms + clock_80), weak_field);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Faults, StartUpFollowsAnErrorFrame) {
    build({{"angle", "90deg"}, {"fault", "F_MAGTOOLOW"}});
    run([&] {
        EXPECT_EQ(read_at(10ms), weak_field);
        EXPECT_EQ(read_at(20ms + clock_80 - 1ns), silence);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.startup"});
}

TEST_P(Faults, SelectRisingAfterTheErrorWordResets) {
    build({{"angle", "90deg"}, {"fault", "F_MAGTOOLOW"}});
    run([&] {
        wait(10ms);
        send(request, 32);
        EXPECT_EQ(read_at(11ms), silence);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.startup"});
}

TEST_P(Faults, AnUnfinishedErrorWordIsOfferedAgain) {
    build({{"angle", "90deg"}, {"fault", "F_MAGTOOLOW"}});
    run([&] {
        wait(10ms);
        send(request, 31);
        EXPECT_EQ(read_at(11ms), weak_field);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Faults, AnErrorOutlastsItsCause) {
    build({{"angle", "90deg"}, {"fault", "F_MAGTOOLOW"}});
    set_at(11ms, "fault", "none");
    run([&] { EXPECT_EQ(read_at(1009ms), weak_field); });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Faults, AnUnreadErrorResetsAfterASecond) {
    build({{"angle", "90deg"}, {"fault", "F_MAGTOOLOW"}});
    set_at(11ms, "fault", "none");
    run([&] {
        EXPECT_EQ(read_at(1010ms), silence);
        EXPECT_EQ(read_at(1020ms), at_90);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.restart"});
}

TEST_P(Faults, AnUnreadLastingFaultKeepsResetting) {
    build({{"angle", "90deg"}, {"fault", "F_MAGTOOLOW"}});
    run([&] {
        EXPECT_EQ(read_at(5059ms), silence);
        EXPECT_EQ(read_at(5060ms), weak_field);
    });
    EXPECT_EQ(broken(), Ids{"novotechnik.restart"});
}

TEST_P(Faults, AFaultAfterTheLatchWaitsForTheNextFrame) {
    build();
    set_at(10ms + clock_16 + 1ns, "fault", "E5");
    run([&] {
        EXPECT_EQ(read_at(10ms), at_90);
        EXPECT_EQ(read(), weak_field);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_P(Faults, AHardFaultSilencesInMidByte) {
    build({{"angle", "0deg"}});
    set_at(10ms + clock_16 + 21us, "fault", "hard");
    set_at(20ms, "fault", "none");
    run([&] {
        EXPECT_EQ(read_at(10ms), "AA FF 0F FF FF FF FF FF FF FF");
        EXPECT_EQ(read(), silence);
        EXPECT_EQ(read_at(30ms), at_0);
    });
    EXPECT_EQ(broken(), Ids{});
}

}  // namespace
}  // namespace pintwin::test

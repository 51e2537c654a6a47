#include <pintwin/testbenches/models/ec1/fixture.h>

namespace pintwin::test {
namespace {

using Link = Ec1Test;
INSTANTIATE_TEST_SUITE_P(, Link, testing::Bool(), path_name);

constexpr const char* read_id = "01 04 30 00 00 00";
constexpr const char* id_reply = "30 00 45 43 5E 31";

TEST_P(Link, TakesTheFastestClock) {
    timing.hertz = 18.75e6;
    when_ready({}, [&] { EXPECT_EQ(ask(read_id), id_reply); });
}

TEST_P(Link, ReportsAFasterClock) {
    timing.hertz = 18.76e6;
    when_ready({"ec1.clock"}, [&] { poll(); });
}

TEST_P(Link, ReportsMode0) {
    timing.mode = 0;
    when_ready({"ec1.mode"}, [&] { send("00 00 55 00 00 00"); });
}

TEST_P(Link, ReportsMode3) {
    timing.mode = 3;
    // The part samples a bit early, so it hears the resting MOSI first and takes 01 for a poll.
    when_ready({"ec1.mode"}, [&] { send(read_id); });
}

TEST_P(Link, AnswersTheVeryNextFrameAtOneMegahertz) {
    timing.hertz = 1e6;
    when_ready({}, [&] {
        send(read_id);
        EXPECT_EQ(poll(), id_reply);
    });
}

TEST_P(Link, LetsSelectRiseBetweenWordsAndPulseWithNoClock) {
    when_ready({}, [&] {
        send("");
        send("01 04");
        wait(1ms - Time{1});
        send("30 00");
        send("");
        send("00 00");
        wait(2us);
        EXPECT_EQ(send("00 00 00 00"), "30 00 45 43");
        EXPECT_EQ(send("00 00"), "5E 31");
        wait(2ms);
    });
}

TEST_P(Link, GivesUpOnAShortFrame) {
    when_ready({"ec1.frame-length"}, [&] {
        send("01 04 30 00");
        wait(1ms);
        EXPECT_EQ(poll(), "80 00 00 00 00 00");
        EXPECT_EQ(take_status(), "00 10");
    });
    EXPECT_EQ(check("ec1.frame-length").first().message, "4 bytes in a frame, needs exactly 6 bytes");
}

TEST_P(Link, FindsAShortFrameByTheWholeOneAfterIt) {
    when_ready({"ec1.frame-length"}, [&] {
        for (const char* fragment : {"02 02", "02 02 30 0A"}) {
            send(fragment);
            EXPECT_EQ(take_status(), "00 10");
        }
        EXPECT_EQ(ask("01 02 30 0A 00 00"), "30 0A 00 00 00 00");
    });
}

TEST_P(Link, ReportsALongFrame) {
    when_ready({"ec1.frame-length"}, [&] {
        EXPECT_EQ(ask("01 04 30 00 00 00 00 00"), "B0 00 45 43 5E 31");
        EXPECT_EQ(take_status(), "00 10");
    });
    EXPECT_EQ(check("ec1.frame-length").first().measured, 8);
}

TEST_P(Link, ServesSeveralFramesUnderOneSelectWithAWarning) {
    when_ready({"ec1.held-select"}, [&] {
        EXPECT_EQ(send(fmt::format("{} {} {}", read_id, poll_frame, poll_frame)).substr(18),
                  "70 00 00 00 00 00 30 00 45 43 5E 31");
    });
}

TEST_P(Link, HasAModeFaultWhenSelectRisesInsideAWord) {
    when_ready({"ec1.mode-fault"}, [&] {
        for (const auto& [bytes, unsent_bits] :
             {std::pair{"02", 7}, {"02 02 30 0A 12", 0}, {"02 02 30 0A 12 34", 1}}) {
            send(bytes, unsent_bits);
            EXPECT_EQ(take_status(), "00 12");
        }
        EXPECT_EQ(ask("01 02 30 0A 00 00"), "30 0A 00 00 00 00");
    });
}

TEST_P(Link, LosesOneCommandToAnInjectedParityError) {
    when_ready({"ec1.parity"}, [&] {
        part->set("fault", "parity");
        EXPECT_EQ(ask(read_id), "80 00 00 00 00 00");
        EXPECT_EQ(part->get("fault"), Value{"none"});
        EXPECT_EQ(take_status(), "00 14");
    });
}

TEST_P(Link, CanUseTheOtherStatusCodes) {
    const auto body = [&] {
        send("01");
        EXPECT_EQ(take_status(), "00 14");
        part->set("fault", "parity");
        send(read_id);
        EXPECT_EQ(take_status(), "00 18");
    };
    when_ready({"ec1.mode-fault", "ec1.parity"}, body, {{"status-codes", "section-4.3.3"}});
}

TEST_P(Link, ServesOnlyTheChosenChannel) {
    const auto body = [&] {
        EXPECT_EQ(part->spi().name(), "ch1");
        EXPECT_EQ(ask(read_id), id_reply);
        select = 1;
        EXPECT_EQ(ask(read_id), "FF FF FF FF FF FF");
    };
    when_ready({"ec1.channel"}, body, {{"channel", "1"}});
}

}  // namespace
}  // namespace pintwin::test

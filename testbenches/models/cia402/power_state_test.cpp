#include <pintwin/testbenches/models/cia402/drive_bench.h>

namespace pintwin::test {
namespace {

using Power = DriveBench;

TEST_F(Power, EveryCommandInEveryRestingState) {
    // Shutdown, switch on, enable operation, disable voltage, quick stop and fault reset.
    const int commands[] = {0x06, 0x07, 0x0F, 0x00, 0x02, 0x80};
    const std::pair<std::vector<int>, std::array<unsigned, 6>> rows[] = {
        {{}, {0x21, 0x40, 0x40, 0x40, 0x40, 0x40}},
        {{6}, {0x21, 0x23, 0x27, 0x40, 0x40, 0x21}},
        {{6, 7}, {0x21, 0x23, 0x27, 0x40, 0x40, 0x23}},
        {{6, 7, 15}, {0x21, 0x23, 0x27, 0x40, 0x07, 0x27}},
        {{6, 7, 15, 2}, {0x07, 0x07, 0x27, 0x40, 0x07, 0x07}},
    };
    enabled(0, [&] {
        download(0x605A, 0, 2, 6);
        for (const auto& [way, results] : rows) {
            for (std::size_t i = 0; i < results.size(); ++i) {
                control(0);
                for (const int word : way) control(word);
                EXPECT_EQ(control(commands[i]) & 0x6F, results[i])
                    << way.size() << ", command " << commands[i];
            }
        }
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_F(Power, AUsualStartGivesTheUsualWords) {
    enabled(0, [&] {
        EXPECT_EQ(control(0), 0x0250);
        EXPECT_EQ(control(6), 0x0231);
        EXPECT_EQ(control(7), 0x0233);
        EXPECT_EQ(control(15), 0x0237);
    });
}

TEST_F(Power, NoCommandIsTakenDuringTheSelfTest) {
    build<Cia402>({{"self-test", "50ms"}});
    run([&] {
        start();
        for (const int word : {0x06, 0x07, 0x0F, 0x02, 0x80, 0x00}) EXPECT_EQ(control(word) & 0x4F, 0);
        cycle(50);
        EXPECT_EQ(status() & 0x4F, 0x40);
    });
}

TEST_F(Power, AFaultComesFromEveryStateAndOnlyAResetEdgeClearsIt) {
    enabled(0, [&] {
        download(0x605A, 0, 2, 6);
        for (const std::vector<int>& way : {std::vector<int>{}, {6}, {6, 7}, {6, 15}, {6, 15, 2}}) {
            control(0);
            for (const int word : way) control(word);
            set("fault", 0x2310);
            EXPECT_EQ(text("drive-state"), "fault-reaction");
            EXPECT_EQ(collect(), "00 10 10 23 03 00 00 00 00 00");
            EXPECT_EQ(control(0x80) & 0x4F, 0x08) << "the cause is still there";
            set("fault", 0);
            for (const int word : {0x80, 0x06, 0x07, 0x0F, 0x02, 0x00}) EXPECT_EQ(control(word) & 0x4F, 0x08);
            EXPECT_EQ(upload(0x603F), 0x2310);
            EXPECT_EQ(control(0x80) & 0x4F, 0x40);
            EXPECT_EQ(collect(), "00 10 00 00 00 00 00 00 00 00");
        }
    });
}

TEST_F(Power, TheFaultReactionBrakesAndTakesNoCommand) {
    enabled(9, [&] {
        aim_velocity(50 * turn);
        cycle(30);
        set("fault", 0x3210);
        set("fault", 0);
        for (const int word : {0x06, 0x07, 0x0F, 0x00, 0x02, 0x80}) EXPECT_EQ(control(word) & 0x4F, 0x0F);
        cycle(37);
        EXPECT_EQ(text("drive-state"), "fault-reaction") << "50 turns a second at 1000 a second squared";
        cycle(2);
        EXPECT_EQ(text("drive-state"), "fault");
    });
}

TEST_F(Power, AQuickStopTakesTheRampOfItsOptionAndThenDisables) {
    enabled(9, [&] {
        for (const auto& [option, milliseconds] : {std::pair{0, 0}, {1, 200}, {2, 20}, {3, 4}}) {
            download(0x605A, 0, 2, option);
            aim_velocity(20 * turn);
            for (const int word : {6, 15}) control(word);
            cycle(20);
            const Time start = now();
            control(0x0B);
            // Too early: enabling does not end a quick stop with these options.
            ethercat::store<std::uint16_t>(&outputs[0], 15);
            await(0x40);
            EXPECT_NEAR(static_cast<double>((now() - start) / 1ms), milliseconds + 1, 1) << option;
        }
    });
}

TEST_F(Power, ASecondFaultReplacesTheCodeInThePdo) {
    enabled(0, [&] {
        for (const int code : {0x2310, 0x3210}) {
            set("fault", code);
            cycle(3);
            EXPECT_EQ(ethercat::load<std::uint16_t>(&inputs[12]), code);
        }
    });
}

TEST_F(Power, AShutdownHeldThroughAQuickStopCountsWhenItEnds) {
    enabled(9, [&] {
        aim_velocity(20 * turn);
        cycle(20);
        control(0x0B);
        EXPECT_EQ(control(0x06) & 0x6F, 0x07);
        cycle(25);
        EXPECT_EQ(status() & 0x6F, 0x21);
    });
}

TEST_F(Power, LeavingOpWhileEnabledIsAFault) {
    enabled(8, [&] {
        request(4);
        cycle(2);
        EXPECT_EQ(status() & 0x4F, 0x08);
        EXPECT_EQ(collect(), "00 10 00 81 11 00 00 00 00 00");
        request(8);
        control(0x80);
        control(6);
        request(4);
        EXPECT_EQ(text("drive-state"), "ready");
    });
}

TEST_F(Power, APowerCycleStartsFromPositionZero) {
    enabled(8, [&] {
        aim(500);
        cycle(10);
        set("power", 0);
        wait(1ms);
        set("power", 1);
        wait(2ms);
        EXPECT_EQ(get("position"), 0);
        EXPECT_EQ(text("drive-state"), "switch-on-disabled");
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_F(Power, APowerCycleForgetsALimitThatHeldTheMotor) {
    enabled(9, [&] {
        set("limit_positive", 1);
        aim_velocity(1000);
        cycle(5);
        EXPECT_EQ(status() & 0x0800, 0x0800);
        unit->power_cycle();
        EXPECT_EQ(get("statusword"), 0x0200) << "not ready to switch on";
    });
}

}  // namespace
}  // namespace pintwin::test

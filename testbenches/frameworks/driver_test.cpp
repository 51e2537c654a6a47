#include <pintwin/gtest.h>

extern "C" {
#include "../firmware/angle_driver.h"
}

namespace {

class AngleDriver : public pintwin::BoardTest {
protected:
    void SetUp() override { start_board("angle-sensor"); }

    angle_reading read_with(pintwin_time start_gap) {
        const angle_sensor sensor{board(), "angle", start_gap};
        pintwin_wait(board(), ANGLE_START_UP + PINTWIN_MS(1));
        return angle_read(&sensor);
    }
};

TEST_F(AngleDriver, ReadsTheShaft) {
    pintwin_set_text(board(), "angle.angle", "270deg");
    EXPECT_EQ(read_with(PINTWIN_US(15)).degrees, 270);
}

TEST_F(AngleDriver, NeedsItsPauseAfterTheStartByte) {
    read_with(PINTWIN_US(14));
    const Outcome outcome = finish_board();
    EXPECT_EQ(outcome.status, 1);
    EXPECT_NE(outcome.report.find("novotechnik.t7"), std::string::npos) << outcome.report;
}

// Run by test_fixtures.py, to see it fail.
TEST_F(AngleDriver, DISABLED_FailsOnAFinding) {
    EXPECT_EQ(read_with(PINTWIN_US(14)).status, ANGLE_OK);
}

}  // namespace

#include <pintwin/testbenches/models/ethercat/bench.h>

namespace pintwin::test {
namespace {

class EepromInterface : public LineTest {
protected:
    /// Returns the status once the command has had its time.
    std::string command(const std::string& bytes) {
        put(0x0502, bytes);
        wait(2ms);
        return get(0x0502, 2);
    }
};

TEST_F(EepromInterface, IsBusyWhileItReads) {
    on_line(1, {}, [&] {
        put(0x0502, "00 01 00 04 00 00");
        EXPECT_EQ(put(0x0504, "01"), 0);
        wait_until(5760ns + 680us - Time{1});
        EXPECT_EQ(pdi(0x0502, 2), "40 81");
        wait(Time{1});
        EXPECT_EQ(pdi(0x0502, 2), "40 00");
        EXPECT_EQ(get(0x0508, 8), "80 0E 42 EE 10 27 00 00 /1");
        command("00 01 04 00 00 00");
        EXPECT_EQ(get(0x0508, 8), "00 00 00 00 00 00 67 00 /1");
    });
}

TEST_F(EepromInterface, WritesOnlyWhenEnabledAndThenIsDeaf) {
    int writes = 0;
    add().on_eeprom_write([&](const Bytes&) { ++writes; });
    on_line(1, {}, [&] {
        put(0x0508, "34 12");
        EXPECT_EQ(command("00 02 00 01 00 00"), "40 40 /1");
        EXPECT_EQ(command("00 00"), "40 00 /1");
        EXPECT_EQ(command("00 03"), "40 20 /1");
        EXPECT_EQ(command("01 02"), "40 00 /1");
        EXPECT_EQ(command("00 01"), "40 20 /1");
        wait(2ms);
        EXPECT_EQ(command("00 01"), "40 00 /1");
        EXPECT_EQ(get(0x0508, 4), "34 12 FF FF /1");
    });
    EXPECT_EQ(writes, 1);
}

TEST_F(EepromInterface, HasOneOwner) {
    on_line(1, {}, [&] {
        put(0x0500, "01");
        pdi(0x0501, "01");
        put(0x0500, "00");
        EXPECT_EQ(put(0x0502, "00 01"), 0);
        pdi(0x0502, "00 01 01 00 00 00");
        wait(1ms);
        EXPECT_EQ(pdi(0x0508, 2), "42 EE");
        put(0x0500, "02");
        EXPECT_EQ(put(0x0502, "00 01"), 1);
    });
}

TEST_F(EepromInterface, ReloadsAllButTheAlias) {
    on_line(1, {}, [&] {
        escs[0].set_eeprom(slave_options({0x05, 0x0C, 0, 0, 0, 0, 0, 0, 0x07}).eeprom);
        command("00 04");
        EXPECT_EQ(pdi(0x0140, 2) + pdi(0x0012, 1), "05 0C00");
        escs[0].reset();
        EXPECT_EQ(pdi(0x0012, 1), "07");
    });
}

TEST_F(EepromInterface, WithABadChecksumKeepsThePdiOffUntilItIsRepaired) {
    ethercat::EscOptions options = slave_options();
    options.eeprom[14] ^= 1;
    add(options);
    on_line(1, {"ethercat.eeprom-checksum"}, [&] {
        EXPECT_EQ(get(0x0502, 2), "40 18 /1");
        EXPECT_EQ(get(0x0110, 1), "12 /1");
        EXPECT_EQ(put(0x1000, "01"), 0);
        EXPECT_EQ(pdi(0x0000, 1), "00");
        put(0x0508, "A4 88");
        command("01 02 07 00 00 00");
        wait(5ms);
        EXPECT_EQ(command("00 04"), "40 00 /1");
        EXPECT_EQ(pdi(0x0110, 1), "17");
        EXPECT_EQ(put(0x1000, "01"), 1);
    });
}

}  // namespace
}  // namespace pintwin::test

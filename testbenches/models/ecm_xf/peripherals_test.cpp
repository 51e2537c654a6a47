#include <pintwin/testbenches/models/ecm_xf/fixture.h>

namespace pintwin::test {
namespace {

class EcmPeripherals : public EcmTest {
protected:
    EcmReply with_word(int code, int parameter, std::uint32_t word) {
        return ask({code, parameter, 0, little_endian(word, 4)});
    }
    void pulse(const char* pin, Time length) {
        ecm->set(pin, 1);
        wait(length);
        ecm->set(pin, 0);
    }
    double dac() { return std::get<double>(ecm->get("dac")); }
};

TEST_F(EcmPeripherals, GpiosDriveAndRead) {
    alone({}, [&] {
        ask({31, 0, 0x00'01'0003});
        ask({31, 8, 0x00'01'0008});
        ask({32, 2, 0x8'0006});
        EXPECT_FALSE(ecm->pin("gpio0").level());
        EXPECT_TRUE(ecm->pin("gpio1").level());
        EXPECT_FALSE(ecm->pin("gpio2").level()) << "an input";
        EXPECT_TRUE(ecm->pin("gpio19").level());
        ecm->set("gpio15", 1);
        ecm->set("gpio16", 1);
        ask({32, 0, 0x0001});
        EXPECT_EQ(ask({32, 1}).text(), "01 80");
        EXPECT_EQ(ask({32, 3}).text(), "01 80 09 00");
        EXPECT_EQ(look().gpio_inputs(), 0x8001U);
    });
}

TEST_F(EcmPeripherals, PullsCountOnlyWhereNothingDrives) {
    alone({}, [&] {
        ecm->set("gpio1", 0);
        ecm->set("gpio5", 0);
        ask({31, 0, 0x01'00'0003});  // inputs, pulled up
        ask({31, 0, 0x01'02'000C});  // open drain, pulled up
        ask({31, 0, 0x00'03'0070});  // quasi-bidirectional
        ask({32, 0, 0x0034});
        EXPECT_EQ(ask({32, 1}).number(), 0x15U);
    });
}

TEST_F(EcmPeripherals, GpioEdgesRaiseFlags) {
    alone({"ecm-xf.argument"}, [&] {
        for (std::uint32_t type = 0; type <= 5; ++type) ask({31, 1, type << 8 | type});
        ask({31, 1, 0x0513});
        for (const char* pin : {"gpio0", "gpio1", "gpio2", "gpio3", "gpio4", "gpio5", "gpio19"})
            ecm->set(pin, 1);
        EXPECT_EQ(ask({32, 7}).text(), "2A 00 08 00");
        ask({31, 6, 0xF'FFFF});
        for (const char* pin : {"gpio0", "gpio1", "gpio2", "gpio3", "gpio4", "gpio5", "gpio19"})
            ecm->set(pin, 0);
        EXPECT_EQ(ask({32, 5}).text(), "1E 00");
        EXPECT_EQ(ask({31, 4, 0x02}).gpio_interrupts(), 0x1CU);
        EXPECT_EQ(ask({.gpio = 0x04}).gpio_interrupts(), 0x18U);
        expect_refusal({31, 1, 0x0314});
        expect_refusal({31, 5});
    });
}

TEST_F(EcmPeripherals, DebounceHidesAPulseShorterThanItsSamples) {
    alone({}, [&] {
        ask({31, 3, 0x13});  // 8 periods of 10 kHz
        ask({31, 2, 0x01'0001});
        ask({31, 9, 0x01'0001});
        for (const std::uint32_t pin : {0, 1, 16}) ask({31, 1, 0x0500 | pin});
        for (const char* pin : {"gpio0", "gpio1", "gpio16"}) pulse(pin, 799us);
        EXPECT_EQ(ask({32, 7}).number(), 0x2U);
        for (const char* pin : {"gpio0", "gpio16"}) pulse(pin, 1600us);
        EXPECT_EQ(ask({32, 7}).number(), 0x1'0003U);
    });
}

TEST_F(EcmPeripherals, HeaderOutputsAreIgnored) {
    alone({}, [&] {
        ask({31, 0, 0x00'01'FFFF});
        EXPECT_EQ(ask({.control = 1, .gpio = 0x1234'0000}).gpio_inputs(), 0U);
    });
}

TEST_F(EcmPeripherals, HeaderOutputsAreASetting) {
    settings = {{"header-outputs", "true"}};
    alone({}, [&] {
        ask({31, 0, 0x00'01'FFFF});
        EXPECT_EQ(ask({.control = 1, .gpio = 0x1234'0000}).gpio_inputs(), 0x1234U);
        EXPECT_EQ(look().gpio_inputs(), 0x1234U);
    });
}

TEST_F(EcmPeripherals, Version8HasSixteenGpios) {
    settings = {{"version", "8"}};
    alone({"ecm-xf.argument"}, [&] {
        EXPECT_EQ(ask({56}).value(), 8);
        expect_refusal({32, 3});
    });
}

TEST_F(EcmPeripherals, EncoderCountsEdgesWhileStarted) {
    alone({"ecm-xf.state"}, [&] {
        expect_refusal({33, 5});
        with_word(33, 4, 0x000);
        ask({33, 5});
        for (const int level : {1, 0}) {
            ecm->set("qei_a", level);
            ecm->set("qei_b", level);
        }
        EXPECT_EQ(ask({33, 21}).text(), "04 00 00 00");
        ecm->set("encoder", -1);
        EXPECT_EQ(ask({33, 21}).text(), "FF FF FF FF");
        ask({33, 6});
        ecm->set("encoder", 100);
        EXPECT_EQ(ask({33, 21}).text(), "FF FF FF FF");
        with_word(33, 4, 0x100);
        ask({33, 5});
        ecm->set("encoder", 300);
        EXPECT_EQ(ask({33, 21}).number(), 100U);
    });
}

TEST_F(EcmPeripherals, EncoderInterruptsOnInt1) {
    settings = {{"encoder-limit", "99"}};
    alone({}, [&] {
        with_word(33, 4, 0x200);
        ask({33, 5});
        ecm->set("encoder", 99);
        EXPECT_EQ(look().interrupts(), 0U);
        ecm->set("encoder", 102);
        EXPECT_EQ(ask({33, 21}).number(), 2U);
        EXPECT_TRUE(ecm->pin("int1").level()) << "not enabled";
        with_word(58, 0, 1 << 29);
        EXPECT_EQ(ask({59}).text(), "00 00 00 20");
        EXPECT_FALSE(ecm->pin("int1").level());
        with_word(58, 1, 1 << 29);
        EXPECT_TRUE(ecm->pin("int1").level());
        EXPECT_EQ(ask({.clear_interrupts = 1 << 29}).interrupts(), 0U);
        EXPECT_FALSE(ecm->pin("int1").level());
        pulse("qei_index", 1us);
        EXPECT_TRUE(ecm->pin("int1").level());
        EXPECT_TRUE(ecm->pin("int0").level());
    });
}

TEST_F(EcmPeripherals, DacConvertsOnItsTrigger) {
    alone({"ecm-xf.state", "ecm-xf.argument"}, [&] {
        expect_refusal({34, 0});
        with_word(34, 20, 0x0000);
        with_word(34, 11, 4095);
        EXPECT_DOUBLE_EQ(dac(), 3.3);
        expect_refusal({34, 11, 0, little_endian(4096, 4)});
        with_word(34, 20, 0x0010);
        with_word(34, 11, 1365);
        EXPECT_DOUBLE_EQ(dac(), 3.3);
        ask({34, 0});
        EXPECT_DOUBLE_EQ(dac(), 1.1);

        with_word(34, 20, 0x2030);
        with_word(34, 22, 10);
        with_word(34, 11, 2730);
        pulse("dac_st", 9us);
        EXPECT_DOUBLE_EQ(dac(), 1.1);
        wait(1us);
        EXPECT_DOUBLE_EQ(dac(), 2.2);
        with_word(34, 20, 0x0030);
        with_word(34, 11, 1365);
        EXPECT_DOUBLE_EQ(dac(), 1.1);
        ask({34, 21});
        EXPECT_DOUBLE_EQ(dac(), 0);
    });
}

TEST_F(EcmPeripherals, AdcHoldsItsLastConversion) {
    alone({"ecm-xf.state"}, [&] {
        ecm->set("adc", "1.1V");
        with_word(35, 40, 0);
        ask({35, 42, 0, Bytes(12)});
        EXPECT_EQ(with_word(35, 17, 0x1000).text(), "00 00 00 00");
        with_word(35, 12, 0x1000);
        ecm->set("adc", "5V");
        EXPECT_NE(with_word(35, 17, 0x1000).number(), 0U);
        EXPECT_EQ(with_word(35, 15, 12).number(), 1365U);
        with_word(35, 12, 0x1000);
        EXPECT_EQ(with_word(35, 15, 12).number(), 4095U);
        with_word(35, 40, 0x100);
        ecm->set("adc", "2.2V");
        ecm->set("adc-negative", "1.1V");
        with_word(35, 12, 0x1000);
        EXPECT_EQ(with_word(35, 15, 12).number(), 2730U);
        ask({35, 41});
        expect_refusal({35, 12});
    });
}

}  // namespace
}  // namespace pintwin::test

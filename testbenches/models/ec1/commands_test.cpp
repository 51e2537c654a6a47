#include <pintwin/testbenches/models/ec1/fixture.h>

namespace pintwin::test {
namespace {

class Commands : public Ec1Test {
protected:
    void expect_status(std::string_view status, std::initializer_list<const char*> commands) {
        for (const char* command : commands) {
            EXPECT_EQ(parse_bytes(ask(command))[0] & 0xC0, status == "00 00" ? 0 : 0x80) << command;
            EXPECT_EQ(take_status(), status) << command;
        }
    }
    void write_ten_bytes() {
        send("06 04 01 02 03 04");
        EXPECT_EQ(send("06 04 05 06 07 08"), "30 20 00 00 00 00");
        EXPECT_EQ(send("06 02 09 0A EE EE"), "30 24 00 00 00 00");
        EXPECT_EQ(ask("04 0A 10 00 00 00"), "10 00 00 00 00 00");
    }
};
INSTANTIATE_TEST_SUITE_P(, Commands, testing::Values(false), path_name);

TEST_P(Commands, ReadTheExtensionRegisters) {
    when_ready({}, [&] {
        EXPECT_EQ(ask("01 04 30 00 00 00"), "30 00 45 43 5E 31");
        EXPECT_EQ(send("FF FF FF FF FF FF"), "30 00 45 43 5E 31");
        EXPECT_EQ(ask("01 02 30 02 00 00"), "30 02 5E 31 00 00");
        EXPECT_EQ(ask("01 04 30 04 00 00"), "30 04 01 00 00 00");
        EXPECT_EQ(ask("02 02 30 0A 12 34"), "30 0A 00 00 00 00");
        ask("02 02 30 1C AB CD");
        EXPECT_EQ(ask("01 02 30 0A 00 00"), "30 0A 12 34 00 00");
        EXPECT_EQ(ask("01 02 30 1C 00 00"), "30 1C AB CD 00 00");
        for (const char* pin : {"catirq", "catsync0", "catsync1"}) EXPECT_FALSE(part->pin(pin).level());
    });
}

TEST_P(Commands, CarryEscValuesMostSignificantByteFirst) {
    when_ready({}, [&] {
        EXPECT_EQ(ask("01 02 09 82 00 00"), "09 82 27 10 00 00");
        EXPECT_EQ(ask("01 01 01 40 00 00"), "01 40 80 00 00 00");
        ask("02 02 10 00 12 34");
        ask("02 01 10 02 56 EE");
        EXPECT_EQ(ask("01 01 10 00 00 00"), "10 00 34 00 00 00");
        EXPECT_EQ(ask("01 04 10 00 00 00"), "10 00 00 56 12 34");
    });
}

TEST_P(Commands, MoveSequentialDataInMemoryOrder) {
    when_ready({}, [&] {
        write_ten_bytes();
        EXPECT_EQ(ask("01 04 10 08 00 00"), "10 08 00 00 0A 09");
        EXPECT_EQ(ask("03 09 10 01 00 00"), "10 01 00 00 00 00");
        EXPECT_EQ(ask("01 02 30 1E 00 00"), "30 1E 00 09 00 00");
        EXPECT_EQ(ask("01 04 30 24 00 00"), "30 24 06 07 08 09");
        send("05 00 00 00 00 00");
        EXPECT_EQ(send("05 04 00 00 00 00"), "10 01 02 03 04 05");
        EXPECT_EQ(send("05 04 00 00 00 00"), "10 05 06 07 08 09");
        EXPECT_EQ(send("05 01 00 00 00 00"), "10 09 0A 00 00 00");
    });
}

TEST_P(Commands, MoveTheLongestBlockWhilePolledByRepetition) {
    const auto repeat_until_done = [&](const char* command) {
        send(command);
        for (int polls = 0; polls < 20 && send(command)[0] != '2';) ++polls;
    };
    when_ready({}, [&] {
        timing.hertz = 18.75e6;
        for (int i = 0; i < 64; ++i) send(fmt::format("06 {:02X} {:02X} 11 22 33", i < 63 ? 4 : 3, i));
        repeat_until_done("04 FF 2F 01 00 00");
        repeat_until_done("03 FF 2F 01 00 00");
        send("05 00 00 00 00 00");
        for (int i = 0; i < 63; ++i) {
            EXPECT_EQ(send("05 04 00 00 00 00").substr(6), fmt::format("{:02X} 11 22 33", i));
        }
        EXPECT_EQ(send("05 03 00 00 00 00"), "2F FD 3F 11 22 00");
    });
}

TEST_P(Commands, AreAcceptedAtEveryLimit) {
    when_ready({}, [&] {
        expect_status("00 00",
                      {"01 04 2F FC 00 00", "02 02 2F FE 00 00", "01 02 31 1E 00 00", "01 04 31 1C 00 00",
                       "03 01 2F FF 00 00", "03 FF 00 00 00 00", "01 02 30 08 00 00"});
    });
}

TEST_P(Commands, UnknownOnesGiveStatus1) {
    when_ready({"ec1.command"}, [&] { expect_status("00 01", {"07 02 10 00 00 00", "FE 02 10 00 00 00"}); });
}

TEST_P(Commands, BadLengthsGiveStatus2) {
    when_ready({"ec1.length"}, [&] {
        expect_status("00 02",
                      {"01 03 10 00 00 00", "01 00 10 00 00 00", "01 05 10 00 00 00", "02 04 10 00 00 00",
                       "01 01 30 00 00 00", "02 01 30 0A 00 00", "03 00 10 00 00 00", "04 00 10 00 00 00",
                       "05 05 00 00 00 00", "06 00 00 00 00 00", "06 05 00 00 00 00"});
        ask("03 08 10 00 00 00");
        send("05 00 00 00 00 00");
        expect_status("00 02", {"05 00 00 00 00 00"});
    });
    EXPECT_THAT(check("ec1.length").first().message,
                testing::StartsWith("RD of length 3 at 0x1000 is rejected with status 0x0002"));
}

TEST_P(Commands, BadAddressesGiveStatus3) {
    when_ready({"ec1.address"}, [&] {
        expect_status("00 03",
                      {"01 02 31 20 00 00", "01 04 31 1E 00 00", "01 01 3F FF 00 00", "01 02 40 00 00 00",
                       "01 04 2F FD 00 00", "01 02 30 01 00 00", "02 02 30 06 00 00", "02 02 30 1E 00 00",
                       "02 02 30 20 00 00", "03 02 2F FF 00 00", "04 02 30 0A 00 00"});
    });
}

TEST_P(Commands, BadSequencesGiveStatus4) {
    when_ready({"ec1.sequence"}, [&] {
        expect_status("00 04", {"05 00 00 00 00 00", "05 04 00 00 00 00", "04 04 10 00 00 00"});
        ask("03 03 10 00 00 00");
        send("05 00 00 00 00 00");
        expect_status("00 04", {"05 04 00 00 00 00"});
        send("06 03 01 02 03 04");
        expect_status("00 04", {"06 04 01 02 03 04"});
        send("06 04 01 02 03 04");
        expect_status("00 04", {"04 03 10 00 00 00", "04 05 10 00 00 00"});
        EXPECT_EQ(ask("01 04 10 00 00 00"), "10 00 00 00 00 00");
        for (int i = 0; i < 64; ++i) send("06 04 01 02 03 04");
        EXPECT_EQ(poll(), "31 1C 00 00 00 00");
        expect_status("00 04", {"06 01 01 00 00 00"});
        write_ten_bytes();
    });
}

TEST_P(Commands, ABadControlCodeGivesStatus5WhichOutlastsTheErrorBit) {
    when_ready({"ec1.control-code"}, [&] {
        EXPECT_EQ(ask("02 02 30 08 00 81"), "B0 08 00 00 00 00");
        EXPECT_EQ(ask("01 02 30 0A 00 00"), "30 0A 00 00 00 00");
        EXPECT_EQ(part->get("status"), Value{std::int64_t{5}});
        EXPECT_EQ(take_status(), "00 05");
        EXPECT_EQ(take_status(), "00 00");
    });
}

TEST_P(Commands, WithNoDummyReadTheDataComesAFrameLate) {
    when_ready({"ec1.dummy-read"}, [&] {
        write_ten_bytes();
        ask("03 04 10 00 00 00");
        EXPECT_EQ(send("05 04 00 00 00 00"), "10 00 00 00 00 00");
        EXPECT_EQ(poll(), "10 00 01 02 03 04");
    });
}

TEST_P(Commands, AShortDtrdSkipsToTheNextRegister) {
    when_ready({"ec1.short-read"}, [&] {
        write_ten_bytes();
        ask("03 0A 10 00 00 00");
        send("05 00 00 00 00 00");
        send("05 03 00 00 00 00");
        EXPECT_EQ(send("05 04 00 00 00 00"), "10 04 05 06 07 08");
    });
}

TEST_P(Commands, AReadInMidStreamReplacesTheLoadedData) {
    when_ready({"ec1.stale-data"}, [&] {
        ask("03 04 10 00 00 00");
        send("05 00 00 00 00 00");
        ask("01 04 30 00 00 00");
        EXPECT_EQ(send("05 04 00 00 00 00"), "30 00 45 43 5E 31");
    });
}

}  // namespace
}  // namespace pintwin::test

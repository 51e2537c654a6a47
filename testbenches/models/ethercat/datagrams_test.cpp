#include <pintwin/testbenches/models/ethercat/bench.h>

namespace pintwin::test {
namespace {

using Datagrams = LineTest;

TEST_F(Datagrams, AreBuiltAsTheRecordedMasterBuildsThem) {
    ethercat::FrameBuilder builder({1, 1, 1, 1, 1, 1});
    builder.add(Brd, 0, 2, 4);
    EXPECT_EQ(format_bytes(builder.frame()),
              "FF FF FF FF FF FF 01 01 01 01 01 01 88 A4 0E 10 07 04 00 00 00 00 02 00 00 00 00 00 00 00");
    builder.clear();
    EXPECT_TRUE(builder.fits(1486));
    EXPECT_FALSE(builder.fits(1487));
}

TEST_F(Datagrams, AddressByPositionStationAndAlias) {
    on_line(3, {}, [&] {
        EXPECT_EQ(ask(Apwr, at_position(1, 0x0010), "34 12"), "34 12 /1");
        EXPECT_EQ(last.adp(), 2);
        EXPECT_EQ(ask(Fpwr, at_station(0x1234, 0x1000), "AA"), "AA /1");
        EXPECT_EQ(last.adp(), 0x1234);
        EXPECT_EQ(ask(Fprw, at_station(0x1234, 0x1000), "BB"), "AA /3");
        EXPECT_EQ(ask(Aprw, at_position(1, 0x1000), "CC"), "BB /3");
        EXPECT_EQ(ask(Aprd, at_position(3, 0x1000), "77"), "77 /0");
        pdi(0x0012, "09 00", 1);
        EXPECT_EQ(ask(Fprd, at_station(9, 0x1000), "00"), "00 /0");
        put(0x0103, "01", 1);
        EXPECT_EQ(ask(Fprd, at_station(9, 0x1000), "00"), "CC /1");
        EXPECT_EQ(ask(Nop, 0, "11"), "11 /0");
        EXPECT_EQ(ask(ethercat::Command{0x2F}, 0, "11"), "11 /0");
        EXPECT_EQ(last.adp(), 0);
    });
}

TEST_F(Datagrams, BroadcastsOrTheirDataAndSpreadWritesFollowTheReader) {
    on_line(3, {}, [&] {
        for (std::size_t slave = 0; slave < 3; ++slave)
            put<std::uint8_t>(0x1000, static_cast<std::uint8_t>(1 << slave), slave);
        EXPECT_EQ(ask(Brd, at_station(0, 0x1000), "80"), "87 /3");
        EXPECT_EQ(last.adp(), 3);
        EXPECT_EQ(ask(Brw, at_station(0, 0x1000), "80"), "87 /9");
        EXPECT_EQ(pdi(0x1000, 1, 0) + pdi(0x1000, 1, 1) + pdi(0x1000, 1, 2), "808183");
        EXPECT_EQ(ask(Armw, at_position(1, 0x1000), "55"), "81 /3");
        EXPECT_EQ(pdi(0x1000, 1, 0) + pdi(0x1000, 1, 1) + pdi(0x1000, 1, 2), "558181");
        put(0x0010, "07 00");
        EXPECT_EQ(ask(Frmw, at_station(7, 0x1000), "00"), "55 /3");
        EXPECT_EQ(pdi(0x1000, 1, 2), "55");
    });
}

TEST_F(Datagrams, CountOnlyForBytesThatAreThereAndAllowed) {
    on_line(1, {}, [&] {
        EXPECT_EQ(ask(Aprd, at_position(0, 0x0680), "AA"), "AA /0");
        EXPECT_EQ(ask(Aprd, at_position(0, 0x0130), "AA AA AA AA AA AA"), "01 00 AA AA 00 00 /1");
        EXPECT_EQ(ask(Aprd, at_position(0, 0x2FFF), "AA AA"), "00 AA /1");
        EXPECT_EQ(ask(Aprd, at_position(0, 0xFFFF), "AA AA"), "AA AA /0");
        EXPECT_EQ(put(0x0130, "08"), 0);
        EXPECT_EQ(ask(Aprw, at_position(0, 0x0130), "08"), "01 /1");
        EXPECT_EQ(put(0x0011, "01 02"), 1);
        EXPECT_EQ(get(0x0010, 4), "00 01 00 00 /1");
    });
}

TEST_F(Datagrams, OfOneFrameSeeRamChangeButNotRegisters) {
    on_line(1, {}, [&] {
        EXPECT_EQ(ask({{Bwr, at_station(0, 0x0010), "05"},
                       {Brd, at_station(0, 0x0010), "00"},
                       {Bwr, at_station(0, 0x0F80), "06"},
                       {Brd, at_station(0, 0x0F80), "00"}}),
                  "05 /1, 00 /1, 06 /1, 06 /1");
        EXPECT_EQ(get(0x0010, 1), "05 /1");
    });
}

TEST_F(Datagrams, ExchangeAtTheOffsetAndObeyWriteProtection) {
    on_line(1, {}, [&] {
        put(0x0108, "10 00");
        EXPECT_EQ(ask(Aprw, at_position(0, 0x1000), "AB"), "00 /3");
        EXPECT_EQ(pdi(0x1000, 1) + pdi(0x1010, 1), "00AB");
        put(0x0021, "01");
        EXPECT_EQ(put(0x0010, "01"), 0);
        EXPECT_EQ(put(0x1000, "01"), 1);
        EXPECT_EQ(ask({{Bwr, at_station(0, 0x0020), "01"}, {Bwr, at_station(0, 0x0031), "01"}}),
                  "01 /1, 01 /1");
        EXPECT_EQ(put(0x1000, "02"), 0);
        EXPECT_EQ(ask({{Bwr, at_station(0, 0x0030), "01"}, {Bwr, at_station(0, 0x1000), "03"}}),
                  "01 /1, 03 /1");
    });
}

TEST_F(Datagrams, ThatTheFeaturesRuleOutDoNothing) {
    ethercat::EscOptions options = slave_options();
    options.features = 0x0604;
    add(options);
    on_line(1, {}, [&] {
        put(0x0600, "00 00 00 00 01 00 00 07 00 10 00 03 01");
        EXPECT_EQ(ask({{Lrw, 0, "01"}, {Aprw, at_position(0, 0x1000), "02"}, {Lwr, 0, "03"}}),
                  "01 /0, 02 /0, 03 /1");
        EXPECT_EQ(get(0x0914, 4), "00 00 00 00 /0");
    });
}

TEST_F(Datagrams, MapBitsThroughFmmus) {
    on_line(2, {}, [&] {
        // Logical bits 0x20.6 to 0x21.1 are outputs of the first slave, and 0x21.2 to 0x21.4 inputs of the
        // second.
        put(0x0600, "20 00 00 00 02 00 06 01 00 11 00 02 01");
        put(0x0600, "21 00 00 00 01 00 02 04 00 11 06 01 01", 1);
        pdi(0x1100, "F0");
        pdi(0x1100, "7F FF", 1);
        EXPECT_EQ(ask(Lrw, 0x20, "40 8A"), "40 96 /3");
        EXPECT_EQ(pdi(0x1100, 1), "F9");
        EXPECT_EQ(ask(Lwr, 0x21, "01"), "01 /1");
        EXPECT_EQ(pdi(0x1100, 1), "F5");
        EXPECT_EQ(ask(Lrd, 0x20, "FF"), "FF /0");
        EXPECT_EQ(ask(Lrw, 0x22, "FF"), "FF /0");
    });
}

TEST_F(Datagrams, ShareLogicalBytesAmongFmmus) {
    on_line(1, {}, [&] {
        put(0x0600, "01 00 00 00 01 00 00 07 00 11 00 01 01");
        put(0x0610, "00 00 00 00 03 00 00 07 00 12 00 03 01");
        put(0x0620, "03 00 00 00 01 00 00 07 30 01 00 01 01");
        pdi(0x1100, "AA");
        pdi(0x1200, "01 02 03");
        EXPECT_EQ(ask(Lrw, 0, "11 22 33 44"), "01 AA 03 01 /3");
        EXPECT_EQ(pdi(0x1200, 3), "11 22 33");
    });
}

TEST_F(Datagrams, CarryUnmaskedEventsInTheirIrqField) {
    on_line(1, {}, [&] {
        pdi(0x0130, "02");
        get(0x0000, 1);
        EXPECT_EQ(last.irq, 0);
        put(0x0200, "08 00");
        get(0x0130, 1);
        EXPECT_EQ(last.irq, 8);
        get(0x0000, 1);
        EXPECT_EQ(last.irq, 0);
    });
}

TEST_F(Datagrams, AreFoundBehindAVlanTagAndInUdp) {
    on_line(1, {}, [&] {
        const std::string macs = "FF FF FF FF FF FF 10 10 10 10 10 10 ";
        const std::string datagram = " 0D 10 07 00 00 00 00 00 01 00 00 00 00 00 00";
        EXPECT_EQ(answer(parse_bytes(macs + "81 00 00 01 88 A4" + datagram)), "A0 /1");
        EXPECT_EQ(
            answer(parse_bytes(macs + "08 00 45 00 00 2B 00 00 00 00 40 11 00 00 0A 00 00 01 0A 00 00 02" +
                               " 88 A4 88 A4 00 17 12 34" + datagram)),
            "A0 /1");
        EXPECT_EQ(format_bytes(ByteView(reply).subspan(40, 2)), "00 00");
    });
}

TEST_F(Datagrams, LockTheAlControlUntilThePdiReadsIt) {
    on_line(1, {}, [&] {
        EXPECT_EQ(put(0x0120, "02 00"), 1);
        EXPECT_EQ(put(0x0120, "04 00"), 0);
        EXPECT_EQ(pdi(0x0220, 1), "01");
        EXPECT_TRUE(escs[0].level(Output::Interrupt));
        pdi(0x0204, "00");
        EXPECT_FALSE(escs[0].level(Output::Interrupt));
        EXPECT_EQ(pdi(0x0220, 1), "01");
        pdi(0x0121, 1);
        EXPECT_EQ(pdi(0x0220, 1), "00");
        EXPECT_EQ(put(0x0120, "04 00"), 1);
    });
}

TEST_F(Datagrams, ResetTheChipInThreeSuccessiveFrames) {
    int resets = 0;
    add().on_network_reset([&] { ++resets; });
    on_line(1, {}, [&] {
        put(0x0010, "01");
        for (const char* letter : {"52", "45"}) put(0x0040, letter);
        EXPECT_EQ(get(0x0040, 1), "02 /1");
        put(0x0040, "53");
        EXPECT_EQ(get(0x0010, 1), "01 /1");
        for (const char* letter : {"52", "45", "53"}) put(0x0040, letter);
        EXPECT_EQ(get(0x0010, 1), "00 /1");
        put(0x0010, "01");
        for (const char* letter : {"52", "45", "53"}) pdi(0x0041, letter);
        EXPECT_EQ(get(0x0010, 1), "00 /1");
    });
    EXPECT_EQ(resets, 1);
}

}  // namespace
}  // namespace pintwin::test

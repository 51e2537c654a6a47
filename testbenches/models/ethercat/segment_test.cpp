#include <pintwin/testbenches/models/ethercat/bench.h>

namespace pintwin::test {
namespace {

using Fate = ethercat::Reply::Fate;

class Cabling : public LineTest {
protected:
    /// One broadcast write to the RAM, in a frame of `size` bytes.
    static Bytes frame_of_size(std::size_t size) {
        Bytes frame = frame_of({{Bwr, at_station(0, 0x1000), "5A"}});
        frame.resize(size);
        ethercat::store(&frame[22], static_cast<std::uint16_t>(size - 28));
        return frame;
    }
    std::string counters(std::size_t slave) { return pdi(0x0300, 13, slave); }

    const Bytes count_slaves = frame_of({{Brd, 0, "00"}});
    const Bytes set_address = frame_of({{Bwr, at_station(0, 0x0010), "05"}});
};

TEST_F(Cabling, CarriesQueuedFramesCutThrough) {
    std::vector<std::pair<Time, bool>> seen;
    segment.observe([&](const ethercat::Sighting& each) { seen.emplace_back(each.time, each.returning); });
    on_line(8, {}, [&] {
        EXPECT_EQ(segment.send(count_slaves, {}), 0ns);
        EXPECT_EQ(answer(count_slaves), "A0 /8");
        EXPECT_EQ(format_bytes(ByteView(reply).subspan(6, 2)), "12 10");
        EXPECT_EQ(reply.size(), 60);
    });
    const Time trip = 5760ns + 15 * 720ns;
    EXPECT_EQ(seen, (decltype(seen){{0ns, false}, {6720ns, false}, {trip, true}, {6720ns + trip, true}}));
    EXPECT_EQ(now(), 6720ns + trip);
}

TEST_F(Cabling, ShowsEachSlaveTheFrameAtItsOwnTime) {
    on_line(20, {}, [&] {
        segment.send(frame_of({{Bwr, at_station(0, 0x1000), "01"}, {Bwr, at_station(0, 0x0010), "02"}}), {});
        wait_until(19 * 720ns - Time{1});
        EXPECT_EQ(pdi(0x1000, 1, 18) + pdi(0x1000, 1, 19), "0100");
        wait(Time{1});
        EXPECT_EQ(pdi(0x1000, 1, 19), "01");
        wait(5760ns - Time{1});
        EXPECT_EQ(pdi(0x0010, 1, 18) + pdi(0x0010, 1, 19), "0200");
        wait(Time{1});
        EXPECT_EQ(pdi(0x0010, 1, 19), "02");
    });
}

TEST_F(Cabling, Has1024Slaves) {
    on_line(1024, {}, [&] {
        EXPECT_EQ(answer(count_slaves), "A0 /1024");
        EXPECT_EQ(now(), 5760ns + 2047 * 720ns);
        EXPECT_EQ(get(0x0110, 2, 1023), "17 56 /1");
    });
}

TEST_F(Cabling, TurnsFramesRoundBeforeAPulledCable) {
    on_line(3, {}, [&] {
        EXPECT_EQ(get(0x0110, 2, 1), "37 5A /1");
        segment.set_plugged(2, false);
        EXPECT_EQ(pdi(0x0210, 1, 1) + pdi(0x0310, 2, 1), "0400 01");
        EXPECT_EQ(pdi(0x0110, 2, 2), "07 55");
        EXPECT_EQ(get(0x0110, 2, 1), "17 56 /1");
        EXPECT_EQ(answer(count_slaves), "A0 /2");
        segment.set_plugged(2, true);
        EXPECT_EQ(answer(count_slaves), "A0 /3");
        escs[1].set_power(false);
        EXPECT_EQ(answer(count_slaves), "A0 /1");
        escs[1].set_power(true);
        EXPECT_EQ(answer(count_slaves), "A0 /3");
        segment.set_plugged(0, false);
        EXPECT_EQ(answer(count_slaves), "lost");
    });
    EXPECT_EQ(input_error_of([&] { segment.set_plugged(3, false); }),
              "ecat has no cable 3: they are numbered 0 to 2");
}

TEST_F(Cabling, LosesAFrameThatIsCutInTwo) {
    on_line(4, {}, [&] {
        std::vector<Fate> fates;
        for (const Time pulled : {3000ns, 7500ns, 10100ns}) {
            segment.set_plugged(2, true);
            put(0x0010, "00", 3);
            wait(1ms);
            segment.send(set_address, [&](const ethercat::Reply& each) { fates.push_back(each.fate); });
            wait(pulled);
            segment.set_plugged(2, false);
            wait(1ms);
            EXPECT_EQ(pdi(0x0010, 1, 1) + pdi(0x0010, 1, 3), pulled == 3000ns ? "0500" : "0505");
        }
        EXPECT_EQ(fates, (std::vector{Fate::Lost, Fate::Lost, Fate::Returned}));
    });
}

TEST_F(Cabling, ObeysTheLoopControl) {
    on_line(2, {}, [&] {
        put(0x0101, "04");
        segment.set_plugged(1, false);
        segment.set_plugged(1, true);
        EXPECT_EQ(answer(count_slaves), "A0 /1");
        put(0x0101, "04");
        EXPECT_EQ(answer(count_slaves), "A0 /2");
        put(0x0100, "03 0C");
        EXPECT_EQ(get(0x0110, 2), "37 5E /1");
        wait(1s);
        EXPECT_EQ(answer(count_slaves), "A0 /2");
        put(0x0101, "08", 1);
        EXPECT_EQ(answer(count_slaves), "lost");
    });
}

TEST_F(Cabling, DropsFramesEitherWay) {
    on_line(2, {}, [&] {
        segment.drop_next(2, 1);
        for (int i = 0; i < 2; ++i) EXPECT_EQ(answer(set_address), "lost");
        EXPECT_EQ(answer(count_slaves), "A0 /2");
        EXPECT_EQ(pdi(0x0010, 1, 0) + pdi(0x0010, 1, 1), "0500");
        segment.drop_next(1, 0, true);
        EXPECT_EQ(answer(set_address), "lost");
        EXPECT_EQ(pdi(0x0010, 1, 1), "05");
    });
}

TEST_F(Cabling, LetsTheCountersShowWhereAFrameWasDamaged) {
    on_line(3, {}, [&] {
        segment.damage_next(1, 1);
        EXPECT_EQ(answer(set_address), "lost");
        EXPECT_EQ(pdi(0x0010, 1, 0) + pdi(0x0010, 1, 1) + pdi(0x0010, 1, 2), "050000");
        EXPECT_EQ(counters(0), "00 00 00 00 00 00 00 00 00 01 00 00 00");
        EXPECT_EQ(counters(1), "01 00 00 00 00 00 00 00 00 01 00 00 01");
        EXPECT_EQ(counters(2), "00 00 00 00 00 00 00 00 01 00 00 00 01");
        segment.damage_next(300, 1, true);
        for (int i = 0; i < 300; ++i) answer(count_slaves);
        EXPECT_EQ(counters(0), "00 00 FF 00 00 00 00 00 00 01 00 00 00");
        put(0x0300, "FF");
        EXPECT_EQ(counters(0), "00 00 00 00 00 00 00 00 00 00 00 00 00");
    });
}

TEST_F(Cabling, CommitsNothingOfATruncatedFrame) {
    on_line(2, {"ethercat.truncated"}, [&] {
        Bytes frame = frame_of({{Bwr, at_station(0, 0x0010), "05"}, {Brd, 0, format_bytes(Bytes(40))}});
        frame.pop_back();
        EXPECT_EQ(answer(frame), "lost");
        EXPECT_EQ(pdi(0x0010, 1, 0) + pdi(0x0010, 1, 1), "0000");
        EXPECT_EQ(pdi(0x030C, 1, 0) + pdi(0x030C, 1, 1), "0101");
    });
}

TEST_F(Cabling, TakesTheLongestEthernetFrame) {
    on_line(1, {}, [&] {
        EXPECT_THAT(answer(frame_of_size(1514)), testing::EndsWith("/1"));
        EXPECT_EQ(now(), 122080ns + 720ns);
    });
}

TEST_F(Cabling, ServesAnOversizedFrameUpToWhatAnEscPasses) {
    on_line(1, {"ethercat.frame-length"}, [&] {
        EXPECT_THAT(answer(frame_of_size(1515)), testing::EndsWith("/1"));
        EXPECT_EQ(check("ethercat.frame-length").count(), 1);
        EXPECT_THAT(answer(frame_of_size(2043)), testing::EndsWith("/1"));
        EXPECT_EQ(answer(frame_of_size(2044)), "lost");
        EXPECT_EQ(counters(0), "01 00 00 00 00 00 00 00 00 00 00 00 01");
    });
}

TEST_F(Cabling, DestroysOtherTrafficUnlessToldToForwardIt) {
    on_line(1, {}, [&] {
        Bytes other(60, 0x10);
        EXPECT_FALSE(segment.exchange(other));
        EXPECT_FALSE(segment.exchange({}));
        EXPECT_EQ(pdi(0x030C, 1), "02");
        put(0x0100, "00");
        EXPECT_EQ(segment.exchange(other), other);
    });
}

TEST_F(Cabling, TakesAMasterOnlyAtItsHead) {
    ethercat::MasterPort port(simulation.timeline, "master");
    add();
    EXPECT_THAT(input_error_of([&] { segment.attach(port); }), testing::HasSubstr("must be the first part"));
    EXPECT_THAT(input_error_of([&] { segment.attach(escs[0].connector()); }), testing::HasSubstr("already"));
    std::vector<Time> losses;
    run([&] {
        for (int i = 0; i < 2; ++i)
            port.send(count_slaves, [&](const auto& each) { losses.push_back(each.ok() ? never : now()); });
        wait(1ms);
    });
    EXPECT_EQ(losses, (std::vector<Time>{5760ns, 12480ns}));
}

}  // namespace
}  // namespace pintwin::test

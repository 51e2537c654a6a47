#include <pintwin/testbenches/models/fvio/bench.h>

namespace pintwin::test {
namespace {

using SequencesTest = FvioBench;
using Times = std::vector<Time>;

TEST_F(SequencesTest, EachSlotHasItsOwnRegisters) {
    with_engine([&] {
        const std::uint32_t bases[] = {0xB011C100, 0xB051C100, 0xB091C100, 0xB0D1C100,
                                       0xB031C100, 0xB071C100, 0xB0B1C100, 0xB0F1C100};
        for (std::uint32_t slot = 0; slot < 8; ++slot) {
            EXPECT_EQ(cpu.read(bases[slot], 4), 0x80);
            EXPECT_EQ(cpu.take(bases[slot] + 0x600, 3), "10 01 00");
            // One byte, in the FIFO that goes with these registers, starts a probe of 44 quarters.
            cpu.write(bases[slot] + 4, 0);
            cpu.write(bases[slot], 0x0401, 4);
            wait(10us);
            EXPECT_EQ(cpu.read(bases[slot] + 0x601), 0);
            cpu.write(FIFO0 + 0x800 * slot, 0xA0);
            wait(2250ns);
            EXPECT_EQ(cpu.read(bases[slot] + 0x601), 1);
        }
        EXPECT_THROW(cpu.read(0xB011C0FF), std::out_of_range);
    });
}

// Functional specification, 3 and 4.
TEST_F(SequencesTest, AllFiveSpellWhatTheManualGives) {
    with_engine([&] {
        EXPECT_EQ(play(0, 1, 2, "A0 01 A1"), "S A0 01 Sr A1 11 12 13- P");
        EXPECT_EQ(cpu.take(OREG, 4), "13 12 11 00");
        EXPECT_EQ(play(1, 1, 2, "A0 01 A1"), "S A0 01 Sr A1 11 12 13- P");
        EXPECT_EQ(cpu.take(FIFO0, 3), "11 12 13");
        EXPECT_EQ(play(2, 0, 7, "A0 A1"), "S A0 Sr A1 14 15 16 17 18 19 1A 1B- P");
        EXPECT_EQ(cpu.take(FIFO0, 8), "14 15 16 17 18 19 1A 1B");
        EXPECT_EQ(play(3, 7, 0, "A0 00 01 02 03 04 05 06"), "S A0 00 01 02 03 04 05 06 P");
        EXPECT_EQ(play(4, 2, 0, "A0 06 77"), "S A0 06 77 P");
        EXPECT_EQ(play(0, 1, 0, "A0 06 A1"), "S A0 06 Sr A1 77- P");
        EXPECT_EQ(cpu.take(OREG, 3), "77 12 11");
    });
    engine.finish(true);
    EXPECT_EQ(broken(Severity::Note), Ids{});
}

TEST_F(SequencesTest, LastsAWholeNumberOfQuartersOnItsOwnClock) {
    with_engine([&] {
        cpu.write(CWAIT, 20);
        wait(1010ns);
        play(1, 1, 5, "A0 00 A1");
        EXPECT_EQ(now(), 1050ns + 354'900ns);
        EXPECT_EQ(bus->monitor().shortest_period(), 4200ns);
    });
}

TEST_F(SequencesTest, RepeatsAtTheFastestSettingOfEachModeWithNoFinding) {
    with_engine([&] {
        for (const auto& [speed, wait_count] :
             {std::pair(i2c::Speed::Standard, 49), {i2c::Speed::Fast, 12}, {i2c::Speed::FastPlus, 4}}) {
            bus->monitor().set_speed(speed);
            cpu.write(CWAIT, wait_count);
            cpu.set_up(0, 1, 0, "A0 00 A1");
            cpu.write(TRG, 3);
            wait(1ms);
            EXPECT_EQ(cpu.read(STAT), 0);
            cpu.write(TRG, 0);
            await_interrupt();
            EXPECT_GE(starts().size(), 3);
            EXPECT_THAT(spelt(), testing::MatchesRegex("(S A0 00 Sr A1 10- P ?)+"));
        }
    });
    EXPECT_EQ(broken(Severity::Note), Ids{});
}

TEST_F(SequencesTest, HoldOffCountsFromTheStart) {
    with_engine([&] {
        cpu.set_up(3, 0, 0, "A0");
        cpu.write(LWAIT, 1999, 4);
        cpu.write(TRG, 3);
        wait(250us);
        cpu.write(TRG, 1);
        await_interrupt();
        EXPECT_EQ(starts(), (Times{50ns, 100'050ns, 200'050ns}));
        EXPECT_EQ(now(), 300'050ns);
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_F(SequencesTest, SyncWaitsForEachEvent) {
    with_engine([&] {
        cpu.set_up(3, 0, 0, "A0");
        cpu.write(TRG, 9);
        wait(30us);
        EXPECT_EQ(cpu.read(STAT), 1);
        engine.set("sync", "high");
        engine.set("sync-period", "100us");
        wait(220us);
        cpu.write(TRG, 0);
        wait(1ms);
        EXPECT_EQ(starts(), (Times{30'050ns, 100'050ns, 200'050ns}));
    });
    EXPECT_EQ(broken(), Ids{});
}

TEST_F(SequencesTest, PausesWithSixteenBytesUnread) {
    with_engine([&] {
        cpu.set_up(1, 0, 5, "A0 A1");
        cpu.write(TRG, 3);
        wait(1ms);
        cpu.write(TRG, 0);
        wait(1ms);
        EXPECT_FALSE(bus->scl());
        EXPECT_TRUE(engine.pin("slot0_pae").level());
        EXPECT_EQ(cpu.take(FIFO0, 16), "10 11 12 13 14 15 16 17 18 19 1A 1B 1C 1D 1E 1F");
        EXPECT_FALSE(engine.pin("slot0_pae").level());
        await_interrupt();
        EXPECT_EQ(cpu.take(FIFO0, 3), "20 21 00");
        EXPECT_EQ(cpu.read(STAT), 1);
        EXPECT_FALSE(engine.pin("slot0_int").level());
    });
    EXPECT_EQ(broken(Severity::Note), (Ids{"fvio-i2c.output-full", "fvio-i2c.output-empty"}));
}

TEST_F(SequencesTest, StreamsBothWaysByDmaAndStopsAsTheVendorsDriverDoes) {
    with_engine([&] {
        cpu.set_up(2, 1, 3, "");
        for (std::uint32_t packet = 0; packet < 8; ++packet)
            cpu.write(BUFFER + 3 * packet, 0xA100A0 | packet << 8, 4);
        for (const std::uint32_t half : {0, 1}) {
            cpu.queue_block(SEND_CHANNEL, BUFFER + 12 * half, 12);
            cpu.queue_block(RECEIVE_CHANNEL, BUFFER + 0x100 + 16 * half, 16);
        }
        EXPECT_THROW(cpu.queue_block(SEND_CHANNEL, BUFFER, 1), InputError);
        wait(10us);
        EXPECT_FALSE(engine.pin("slot0_paf").level());
        EXPECT_EQ(cpu.read(SEND_CHANNEL + 4, 4), 8);
        cpu.write(TRG, 3);
        const PinCondition block{&engine.pin("slot0_received"), Trigger::High};
        for (const std::size_t packets : {4, 8}) {
            wait_for_pins(simulation.timeline, {&block, 1}, 1s);
            EXPECT_EQ(starts().size(), packets);
            EXPECT_EQ(cpu.read(RECEIVE_CHANNEL + 8, 4), 1);
        }
        EXPECT_EQ(cpu.take(BUFFER + 0x100, 8), "10 11 12 13 11 12 13 14");
        EXPECT_EQ(cpu.take(BUFFER + 0x11C, 5), "17 18 19 1A 00");
        EXPECT_EQ(cpu.read(SEND_CHANNEL + 8, 4), 2);
        wait(1ms);
        cpu.write(TRG, 0x80);
        EXPECT_EQ(cpu.read(STAT), 1);
        cpu.take(FIFO0, 17);
    });
    engine.finish(true);
    EXPECT_EQ(broken(), Ids{});
}

TEST_F(SequencesTest, AnotherMasterWaitsForTheEngine) {
    with_engine([&] {
        cpu.set_up(3, 2, 0, "A0 00 5A");
        cpu.write(TRG, 1);
        wait(1us);
        EXPECT_EQ(talk(0x50, "00", 1), "5A");
    });
    EXPECT_EQ(broken(), Ids{});
}

}  // namespace
}  // namespace pintwin::test

#include <pintwin/testbenches/models/fvio/bench.h>

namespace pintwin::test {
namespace {

class RulesTest : public FvioBench {
protected:
    /// `legal` breaks no rule, and `faulty` then breaks that one alone.
    void expect_only(const char* rule, const std::function<void()>& legal,
                     const std::function<void()>& faulty) {
        with_engine([&] {
            legal();
            EXPECT_EQ(broken(), Ids{});
            faulty();
        });
        EXPECT_EQ(broken(), Ids{std::string("fvio-i2c.") + rule});
    }
    void start_probe(unsigned trigger = 1) {
        cpu.set_up(3, 0, 0, "A0");
        cpu.write(TRG, trigger);
    }
    void event_and_wait(Time time) {
        engine.set("sync", "high");
        engine.set("sync", "low");
        wait(time);
    }

    // From a trigger on a clock edge: one cycle, and 44 quarters of 250 ns.
    static constexpr Time probe_time = 11'050ns;
};

TEST_F(RulesTest, Command) {
    expect_only(
        "CMD", [&] { play(4, 0, 0, "A0"); }, [&] { EXPECT_EQ(play(5, 0, 0, "A0"), ""); });
}

TEST_F(RulesTest, NineBytesInAWrite) {
    expect_only(
        "SLEN", [&] { play(3, 7, 0, "A0"); }, [&] { EXPECT_EQ(play(3, 8, 0, "A0"), ""); });
}

TEST_F(RulesTest, NineBytesSentInARead) {
    with_engine([&] {
        play(1, 6, 0, "A0 00 00 00 00 00 00 A1");
        EXPECT_EQ(broken(Severity::Error), Ids{});
        EXPECT_EQ(play(1, 7, 0, ""), "");
    });
    EXPECT_EQ(broken(Severity::Error), Ids{"fvio-i2c.SLEN"});
}

TEST_F(RulesTest, NineBytesReceived) {
    expect_only(
        "RLEN", [&] { play(0, 0, 7, "A0 A1"); }, [&] { EXPECT_EQ(play(0, 0, 8, ""), ""); });
}

TEST_F(RulesTest, ReceiveLengthInAWrite) {
    expect_only(
        "write-RLEN", [&] { play(3, 0, 0, "A0"); }, [&] { EXPECT_EQ(play(3, 0, 1, ""), ""); });
}

TEST_F(RulesTest, ASendLengthThatMissesTheReadAddress) {
    with_engine([&] { EXPECT_EQ(play(1, 0, 0, "A0 10 A1"), "S A0 Sr 10- FF- P"); });
    EXPECT_EQ(broken(Severity::Error), Ids{"fvio-i2c.direction"});
}

TEST_F(RulesTest, NoAcknowledge) {
    expect_only(
        "nack", [&] { play(3, 0, 0, "AE"); },
        [&] {
            EXPECT_EQ(play(1, 1, 1, "B0 00 B1"), "S B0- 00- Sr B1- FF FF- P");
            EXPECT_EQ(cpu.take(FIFO0, 2), "FF FF");
            EXPECT_EQ(cpu.read(STAT), 1);
        });
}

TEST_F(RulesTest, AWriteWhileBusyIsForTheNextSequence) {
    const auto write_after = [&](Time time) {
        start_probe();
        wait(time);
        cpu.write(IREG, 0xA2);
    };
    expect_only(
        "busy",
        [&] {
            write_after(probe_time);
            wait(1us);
        },
        [&] {
            write_after(100ns);
            await_interrupt();
            EXPECT_EQ(spelt(), "S A0 P S A0 P");
        });
}

TEST_F(RulesTest, ATriggerWhileBusy) {
    const auto trigger_after = [&](Time time) {
        start_probe();
        wait(time);
        cpu.write(TRG, 1);
        wait(100us + Time{1});
    };
    expect_only(
        "trigger", [&] { trigger_after(probe_time); }, [&] { trigger_after(probe_time - Time{2}); });
    EXPECT_EQ(starts().size(), 3);
}

TEST_F(RulesTest, AnEventWhileBusy) {
    expect_only(
        "trigger",
        [&] {
            start_probe(9);
            event_and_wait(probe_time);
            event_and_wait(5us);
        },
        [&] { event_and_wait(1ms); });
    EXPECT_EQ(starts().size(), 2);
}

TEST_F(RulesTest, AResultReadEarly) {
    expect_only(
        "OREG", [&] { cpu.read(OREG); },
        [&] {
            start_probe();
            cpu.read(OREG);
        });
}

TEST_F(RulesTest, SeventeenBytesQueued) {
    expect_only(
        "input-overflow", [&] { cpu.set_up(4, 0, 0, std::string(32, 'A')); }, [&] { cpu.write(FIFO0, 0); });
}

TEST_F(RulesTest, InputThatRunsDryHoldsTheClock) {
    expect_only(
        "input-underrun", [&] { play(4, 1, 0, "A0 00"); },
        [&] {
            cpu.set_up(4, 1, 0, "A0");
            cpu.write(TRG, 1);
            wait(1ms);
            EXPECT_EQ(spelt(), "S A0");
            cpu.write(FIFO0, 0x42);
            await_interrupt();
            EXPECT_EQ(spelt(), "42 P");
        });
}

TEST_F(RulesTest, UnderrunInSyncModeSetsAnErrorUntilReset) {
    expect_only(
        "underrun",
        [&] {
            cpu.set_up(4, 1, 0, "A0 00 A0");
            cpu.write(TRG, 9);
            event_and_wait(1ms);
        },
        [&] {
            event_and_wait(1ms);
            EXPECT_EQ(spelt(), "S A0 00 P S A0 FF P");
            cpu.write(TRG, 0x80);
            EXPECT_EQ(cpu.read(STAT), 0x81);
            engine.set("reset", "high");
            EXPECT_EQ(cpu.read(STAT), 0x01);
        });
}

TEST_F(RulesTest, OverflowInSyncModeLosesTheNewBytes) {
    expect_only(
        "overflow",
        [&] {
            cpu.set_up(1, 0, 7, "A0 A1");
            cpu.write(TRG, 9);
            event_and_wait(1ms);
            event_and_wait(1ms);
        },
        [&] {
            event_and_wait(1ms);
            EXPECT_EQ(cpu.read(STAT), 0x81);
            EXPECT_THAT(cpu.take(FIFO0, 17), testing::EndsWith("1E 1F 00"));
        });
}

TEST_F(RulesTest, TheClearBitIsSetAtReset) {
    with_engine([&] {
        cpu.put(FIFO0, "A2 A4 A6");
        wait(100ns);
        EXPECT_EQ(play(4, 0, 0, ""), "S A6 P") << "one byte goes each cycle";
    });
    EXPECT_EQ(broken(), Ids{"fvio-i2c.FCLR"});
}

TEST_F(RulesTest, ReservedBits) {
    expect_only(
        "reserved", [&] { cpu.write(LWAIT, 0xFFFFFF, 4); }, [&] { cpu.write(LWAIT, 0x1000000, 4); });
}

TEST_F(RulesTest, BytesLeftUnsent) {
    expect_only(
        "unfinished",
        [&] {
            play(4, 1, 0, "A0 00");
            engine.finish(true);
        },
        [&] {
            play(4, 0, 0, "A0 00");
            engine.finish(true);
        });
}

TEST_F(RulesTest, ASequenceLeftUnfinished) {
    expect_only(
        "unfinished",
        [&] {
            start_probe();
            engine.finish(false);
        },
        [&] { engine.finish(true); });
}

TEST_F(RulesTest, AHeldClockIsNotWaitedFor) {
    with_engine([&] {
        rom.set("fault", "scl-low");
        play(3, 0, 0, "A0");
        EXPECT_EQ(now(), probe_time);
    });
    EXPECT_EQ(broken(Severity::Error), Ids{"fvio-i2c.stretch"});
}

TEST_F(RulesTest, AHeldDataLineReadsAsZeros) {
    with_engine([&] {
        rom.set("fault", "sda-low");
        play(0, 0, 0, "A0 A1");
        EXPECT_EQ(cpu.read(OREG), 0);
    });
    EXPECT_EQ(broken(), Ids{"fvio-i2c.contention"});
}

TEST_F(RulesTest, TheLaterRevisionHasNoCommandZero) {
    FvioI2c later("later", simulation, {{"revision", "1.10"}});
    with_engine([&] {
        const Cpu other{later.memory()};
        for (const unsigned command : {1, 0}) {
            other.set_up(command, 0, 0, "A0 A1");
            other.write(TRG, 1);
            wait(1ms);
            EXPECT_EQ(check("fvio-i2c.withdrawn", "later").count(), command == 0 ? 1 : 0);
        }
    });
}

}  // namespace
}  // namespace pintwin::test

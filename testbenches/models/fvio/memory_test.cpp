#include <pintwin/testbenches/models/fvio/bench.h>

namespace pintwin::test {
namespace {

using MemoryTest = FvioBench;

TEST_F(MemoryTest, TheSocketWaitsOutADelayAndRefusesWhatItCannotDo) {
    with_engine([&] {
        std::uint8_t data[2] = {};
        tlm::tlm_generic_payload payload;
        payload.set_read();
        payload.set_address(VER);
        payload.set_data_ptr(data);
        payload.set_data_length(2);
        sc_core::sc_time delay(1, sc_core::SC_US);
        const auto response = [&] {
            engine.memory().b_transport(payload, delay);
            return payload.get_response_status();
        };
        EXPECT_EQ(response(), tlm::TLM_OK_RESPONSE);
        EXPECT_EQ(format_bytes(data), "10 01");
        EXPECT_EQ(now(), 1us);
        EXPECT_EQ(delay, sc_core::SC_ZERO_TIME);

        payload.set_streaming_width(1);
        EXPECT_EQ(response(), tlm::TLM_BURST_ERROR_RESPONSE);
        payload.set_streaming_width(2);
        std::uint8_t enable = TLM_BYTE_ENABLED;
        payload.set_byte_enable_ptr(&enable);
        payload.set_byte_enable_length(1);
        EXPECT_EQ(response(), tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    });
}

TEST_F(MemoryTest, EveryByteOfAnAccessMustBeDecoded) {
    with_engine([&] {
        for (const std::uint32_t end : {TRG + 0x700, FIFO0 + 8 * 0x800, BUFFER + 0x10000}) {
            EXPECT_NO_THROW(cpu.read(end - 2, 2));
            EXPECT_THROW(cpu.read(end - 1, 2), std::out_of_range);
        }
    });
}

TEST_F(MemoryTest, ADmaChannelTakesWholeWordsAndBlocksWithinTheBuffer) {
    with_engine([&] {
        EXPECT_THROW(cpu.read(RECEIVE_CHANNEL, 2), InputError);
        EXPECT_THROW(cpu.write(RECEIVE_CHANNEL + 2, 0, 4), InputError);
        EXPECT_THROW(cpu.queue_block(RECEIVE_CHANNEL, BUFFER - 1, 1), InputError);
        EXPECT_THROW(cpu.queue_block(RECEIVE_CHANNEL, BUFFER + 1, 0x10000), InputError);
        cpu.queue_block(RECEIVE_CHANNEL, BUFFER, 0x10000);
        EXPECT_EQ(cpu.read(RECEIVE_CHANNEL + 4, 4), 0x10000);
    });
}

}  // namespace
}  // namespace pintwin::test

#pragma once

#include <pintwin/models/spi/decoder.h>

#include <optional>

namespace pintwin::ecm_xf {

/// Joins each command to the next frame, which brings its reply: "FW_VERSION_GET 0 → 9".
class Decoder final : public spi::Decoder {
public:
    explicit Decoder(std::size_t frame_size) : m_frame_size(frame_size) {}

    std::size_t frame_size() const override { return m_frame_size; }

private:
    std::span<const std::string_view> commands() const override;
    bool goes_on(const Frame& /*frame*/, Time /*now*/) const override { return true; }
    void decode(const Frame& frame) override;
    void flush() override;

    void close(const std::string& outcome, ByteView reply, bool failed);

    std::size_t m_frame_size;
    std::optional<Frame> m_pending;
    std::optional<std::uint16_t> m_last;  // the index and code of the last command
    std::uint8_t m_errors = 0;            // as the last reply showed them
};

}  // namespace pintwin::ecm_xf

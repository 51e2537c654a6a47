#pragma once

#include <pintwin/models/ecm_xf/protocol.h>
#include <pintwin/models/spi/decoder.h>

#include <optional>

namespace pintwin::ecm_xf {

/// The manual's name for a command, or nothing.
std::string_view name_of(Code code);
/// Whether NEXTW's drivers name this code, and the manual does not.
bool only_drivers_name(Code code);

/// Joins each command to the next frame, which brings its reply: "FW_VERSION_GET 0 → 9".
class Decoder final : public spi::Decoder {
public:
    explicit Decoder(std::size_t frame_size) : m_frame_size(frame_size) {}

    std::size_t frame_size() const override { return m_frame_size; }
    bool looks_like_start(ByteView sent) const override;

private:
    std::span<const std::string_view> commands() const override;
    bool goes_on(const Frame& /*frame*/, Time /*now*/) const override { return true; }
    void decode(const Frame& frame) override;
    void flush() override;

    void close(const std::string& outcome, ByteView reply, bool failed);

    std::size_t m_frame_size;
    std::optional<Frame> m_pending;
    std::uint8_t m_errors = 0;  // as the last reply showed them, less those cleared since
};

}  // namespace pintwin::ecm_xf

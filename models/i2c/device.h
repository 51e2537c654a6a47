#pragma once

#include <pintwin/models/core/parameter.h>
#include <pintwin/models/i2c/speed.h>

namespace pintwin::i2c {

/// The behaviour of a part, in whole bytes. Its Port calls it as SCL falls, in the same way for transfers and
/// for pins. None of these may wait.
class Device {
public:
    virtual ~Device() = default;

    /// One of its addresses has come in. Returns whether to acknowledge; if so, on_end() will follow.
    virtual bool on_address(unsigned address, bool read) = 0;
    /// Returns whether to acknowledge. After a refusal the part hears no more of this message.
    virtual bool on_write(std::uint8_t byte) = 0;
    /// The byte whose first bit is now due.
    virtual std::uint8_t on_read() = 0;
    /// `stopped` is true for a STOP between bytes, and false for a START or a byte that was cut short.
    virtual void on_end(bool /*stopped*/) {}
};

/// A part's pins, from its data sheet.
struct Interface {
    unsigned address = 0;
    unsigned address_count = 1;  ///< how many it answers to, from `address` up
    bool ten_bit = false;
    Speed speed = Speed::Fast;
    Time output_delay{};  ///< from SCL falling to SDA changing
    Time stretch{};       ///< how long it holds SCL low after each acknowledged byte
};

/// The row for Interface::output_delay in a part's settings.
inline constexpr Parameter output_delay_setting{.name = "output-delay",
                                                .kind = Kind::Duration,
                                                .fallback = "50ns",
                                                .allowed = {"0", "1ms"},
                                                .origin = Origin::Assumed,
                                                .plausible = {"0", "450ns"},
                                                .summary = "from SCL falling to SDA changing"};

}  // namespace pintwin::i2c

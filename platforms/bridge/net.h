#pragma once

#include <pintwin/platforms/board/board.h>

namespace pintwin::bridge {

/// What a microcontroller does with one of its pins, in the order of the numbers on the wire.
enum class PinState : std::uint8_t { Input, Low, High, PulledUp, PulledDown };

/// What one pin of a microcontroller is wired to. The pin starts as an input.
class Net {
public:
    virtual ~Net() = default;

    /// Both act at the present instant. Throws an InputError.
    virtual void set(PinState state) = 0;
    virtual bool level() = 0;
    /// The part's pin, for a net that can interrupt.
    virtual Pin* part_pin() { return nullptr; }
};

bool names_nothing(std::string_view typed);
/// `typed` is `bus.wire`, `part.ss`, `part.pin` or `none`. `pin` labels its driver in the waveform.
/// Throws an InputError.
std::unique_ptr<Net> make_net(Board& board, std::string_view typed, const std::string& pin);

}  // namespace pintwin::bridge

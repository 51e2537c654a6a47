#pragma once

#include <cstdint>

namespace pintwin::arduino {

/// Makes an input a high output, as SPI.begin() does for SS. The board hears of it at the pin's next call.
void prepare_select(std::uint8_t pin);

}  // namespace pintwin::arduino

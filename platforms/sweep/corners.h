#pragma once

#include <pintwin/platforms/scenario/scenario.h>

namespace pintwin {

/// Gives every assumed figure that the board leaves unset a value from its plausible range, and returns
/// those. A value depends on the seed and its own path alone, and is the same on every platform.
std::vector<Setting> draw_corners(Scenario& scenario, std::uint64_t seed, const Catalogue& catalogue);

}  // namespace pintwin

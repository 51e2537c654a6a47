#pragma once

#include <pintwin/models/core/time.h>

#include <csignal>

namespace pintwin {

/// Why this process should stop, or 0. Whatever loops or blocks for long looks here, so that the run can
/// still end with its outputs whole. Above 0, it even ends Timeline::run() in the middle of a wait.
inline volatile std::sig_atomic_t interruption = 0;

// Its values, other than the number of a signal.

/// The run stops itself after the present step, as at the first finding under --fail-fast.
inline constexpr int stopped_by_run = -1;
inline constexpr int out_of_wall_time = 1000;
inline constexpr int output_failed = 1001;

/// Timeline::run() ends at the first timer after this, far short of an overflow.
inline constexpr Time overtime = longest_time + 24h;

/// Keeps an earlier cause.
inline void interrupt(int cause) {
    if (interruption <= 0) interruption = cause;
}

}  // namespace pintwin

#pragma once

#include <csignal>

namespace pintwin {

/// The signal that asked this process to stop, or 0. Whatever loops or blocks for long looks here, so that
/// the run can still end with its outputs whole.
inline volatile std::sig_atomic_t interruption = 0;

/// The value of `interruption` when the run stops itself, as at the first finding under --fail-fast.
inline constexpr int stopped_by_run = -1;

}  // namespace pintwin

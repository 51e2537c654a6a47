#pragma once

#include <csignal>

namespace pintwin {

/// The signal that asked this process to stop, or 0. Whatever loops or blocks for long looks here, so that the
/// run can still end with its outputs whole.
inline volatile std::sig_atomic_t interruption = 0;

}  // namespace pintwin

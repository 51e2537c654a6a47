#pragma once

#include <pintwin/models/core/interruption.h>

#include <cstring>
#include <string>

namespace pintwin {

/// For an `interruption` above 0.
inline std::string why_interrupted() {
    if (interruption == out_of_wall_time) return "stopped at its limit of wall time (--wall-time)";
    if (interruption == output_failed) return "stopped because an output could not be written";
    return std::string("stopped by a signal: ") + strsignal(interruption);
}

}  // namespace pintwin

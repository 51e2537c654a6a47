#pragma once

#include <filesystem>

namespace pintwin::bridge {

/// The library behind --spidev and --i2cdev. It lies beside the running command or, once installed and for a
/// user's own command, on its run path. Throws an InputError.
std::filesystem::path find_preload_library();

}  // namespace pintwin::bridge

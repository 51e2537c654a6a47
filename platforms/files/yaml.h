#pragma once

#include <pintwin/models/core/config.h>

#include <filesystem>

namespace pintwin {

inline constexpr std::size_t deepest_nesting = 64;
inline constexpr std::size_t most_values_from_aliases = 1'000'000;

/// Reads YAML into a Config whose every value is the text that was typed, so `10` stays "10" and `no` stays
/// "no". `file` is for messages. Throws an InputError.
Config parse_yaml(const std::string& text, const std::string& file);

Config read_yaml_file(const std::filesystem::path& path);

}  // namespace pintwin

#pragma once

#include <pintwin/vcd/reader.h>

#include <filesystem>
#include <span>

namespace pintwin::vcd {

/// The first line of a save file that pintwin wrote. GTKWave replaces it when the user saves their own view.
inline constexpr std::string_view save_file_mark = "[*] Written by pintwin";

struct Marker {
    std::int64_t time;  ///< picoseconds
    std::string name;
};

/// A GTKWave save file for `dump`, with a group for each scope and the first 26 markers. It shows the times
/// `from` to `to`, in picoseconds. Throws a ReadError.
std::string gtkwave_save_file(const std::filesystem::path& dump, std::span<const Marker> markers,
                              std::int64_t from, std::int64_t to);

/// Where it goes: beside the dump.
std::filesystem::path save_file_path(std::filesystem::path dump);

}  // namespace pintwin::vcd

#pragma once

#include <filesystem>
#include <string>

namespace pintwin {

inline constexpr std::size_t largest_input_file = std::size_t{64} << 20;

/// The bytes of a file. Throws an InputError that names the file and the cause.
std::string read_file(const std::filesystem::path& path);

/// Text as editors save it, made UTF-8 with plain line feeds: UTF-8 or UTF-16 with or without a byte-order
/// mark, else the encoding that the file has `declared`, else Shift-JIS, else Windows-1252. Throws an
/// InputError for what is not text.
std::string decode_text(std::string bytes, const std::string& declared = {});

/// Both of those.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace pintwin

#pragma once

#include <pintwin/platforms/report/result.h>

#include <filesystem>

namespace pintwin {

/// Writes a GTKWave save file beside a finished VCD that is a regular file, and lists it in `result`.
/// A view that the user has saved there is left alone. Throws an OutputError.
void write_save_file(const std::filesystem::path& vcd, Result& result);

}  // namespace pintwin

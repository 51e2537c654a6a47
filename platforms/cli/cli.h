#pragma once

#include <pintwin/platforms/board/catalogue.h>

namespace pintwin {

/// The whole `pintwin` command, for the parts of `catalogue`. Call it from sc_main; it returns the exit
/// status.
int run_command_line(int argc, char** argv, const Catalogue& catalogue);

}  // namespace pintwin

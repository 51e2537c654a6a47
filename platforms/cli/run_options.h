#pragma once

#include <pintwin/platforms/cli/command.h>
#include <pintwin/platforms/scenario/run.h>

namespace pintwin::cli {

/// The options of every command that runs a scenario.
void add_run_options(CLI::App& command, RunOptions& options);

/// Those for the firmware that the command line names; `started` if pintwin starts it.
void add_firmware_options(CLI::App& command, Program& program, bool started);

}  // namespace pintwin::cli

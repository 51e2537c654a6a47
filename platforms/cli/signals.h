#pragma once

namespace pintwin::cli {

/// From now on SIGINT, SIGTERM and SIGHUP set `interruption`, and one that comes a second or more after the
/// first ends the process at once. A closed pipe and a limit on file size become failed writes.
void handle_signals();

/// For one run of a batch, which hears of a signal both from the terminal and from its parent: no signal ends
/// it at once.
void leave_impatience_to_parent();

}  // namespace pintwin::cli

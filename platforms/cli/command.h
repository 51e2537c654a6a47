#pragma once

#include <pintwin/platforms/board/catalogue.h>
#include <pintwin/platforms/report/result.h>

#include <CLI/App.hpp>

namespace pintwin::cli {

/// What every subcommand is given, and where it leaves its verdict.
struct Invocation {
    const Catalogue& catalogue;
    std::vector<std::string> firmware_command = {};  ///< the words after "--"
    Verdict verdict = Verdict::Passed;
};

// Each adds subcommands that do their work in a callback.
void add_run_commands(CLI::App& app, Invocation& invocation);
void add_esi_command(CLI::App& app, Invocation& invocation);
void add_merge_command(CLI::App& app, Invocation& invocation);
void add_check_command(CLI::App& app, Invocation& invocation);
void add_list_command(CLI::App& app, Invocation& invocation);
void add_init_command(CLI::App& app, Invocation& invocation);
void add_schema_command(CLI::App& app, Invocation& invocation);

/// With quotes where a shell needs them, for a command that is printed.
std::string shell_word(const std::string& word);

/// An option that is written like a setting in a file. `store` is given the checked value.
CLI::Option* add_setting(CLI::App& command, const Parameter& parameter,
                         std::function<void(const Value&)> store);

}  // namespace pintwin::cli

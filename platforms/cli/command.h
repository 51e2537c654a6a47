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

// Each gives one subcommand its options, and a callback that does its work.
void define_init(CLI::App& command, Invocation& invocation);
void define_run(CLI::App& command, Invocation& invocation);
void define_serve(CLI::App& command, Invocation& invocation);
void define_sweep(CLI::App& command, Invocation& invocation);
void define_merge(CLI::App& command, Invocation& invocation);
void define_check(CLI::App& command, Invocation& invocation);
void define_list(CLI::App& command, Invocation& invocation);
void define_esi(CLI::App& command, Invocation& invocation);
void define_schema(CLI::App& command, Invocation& invocation);

/// With quotes where a shell needs them, for a command that is printed.
std::string shell_word(const std::string& word);

/// An option that is written like a setting in a file. `store` is given the checked value.
CLI::Option* add_setting(CLI::App& command, const Parameter& parameter,
                         std::function<void(const Value&)> store);

}  // namespace pintwin::cli

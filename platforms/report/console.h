#pragma once

#include <pintwin/platforms/report/result.h>

namespace pintwin {

struct ConsoleOptions {
    bool notes = false;
    bool margins = true;
};

/// "10.526 ms  error  novotechnik.t7  angle: 12.5 us after the start byte, needs ..."
std::string describe(const Finding& finding);
std::string describe(const Failure& failure);

/// The findings, failures and margins of a run, for a person.
std::string console_details(const Result& result, const ConsoleOptions& options);
/// One line.
std::string console_verdict(const Result& result);

/// Lines whose cells are padded to line up.
std::string format_table(const std::vector<std::vector<std::string>>& rows, std::string_view indent = "");

}  // namespace pintwin

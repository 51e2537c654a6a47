#pragma once

#include <pintwin/platforms/report/result.h>

#include <span>

namespace pintwin {

/// JUnit XML with one test case for each run.
std::string results_to_junit(std::span<const Result> results);

}  // namespace pintwin

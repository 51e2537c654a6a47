#pragma once

#include <pintwin/platforms/report/result.h>

#include <span>

namespace pintwin {

/// The result format of docs/results.md.
std::string results_to_json(std::span<const Result> results);

/// Throws an InputError for anything else, or for a later version of the format.
std::vector<Result> results_from_json(const std::string& text);

}  // namespace pintwin

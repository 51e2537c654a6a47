#pragma once

#include <nlohmann/json.hpp>

namespace pintwin {

/// Stored results, with their keys and fixed words in lower case.
struct JsonDocument {
    nlohmann::json root;
    std::vector<int> run_lines;  ///< where each of the `runs` starts
};

/// Throws an InputError with the line, also for a duplicate key and for deep nesting.
JsonDocument read_json(const std::string& text, const std::string& file);

/// The library's message, less its code and its place.
std::string plain_message(const nlohmann::json::exception& error);

}  // namespace pintwin

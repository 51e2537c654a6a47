#pragma once

#include <pintwin/testbenches/fuzz/target.h>

#include <random>

namespace pintwin::fuzz {

/// Edits text by words and lines, since nearly every change of a single byte ends at the syntax.
class TextMutator {
public:
    /// New words and lines come from `seeds`.
    explicit TextMutator(const Target::Seeds& seeds);

    std::string edited(std::string text, std::minstd_rand& random) const;

private:
    std::vector<std::string> m_lines;
    std::vector<std::string> m_words;
};

}  // namespace pintwin::fuzz

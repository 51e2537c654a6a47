#pragma once

#include <chrono>
#include <string_view>

namespace pintwin::cli {

/// One line on standard error that tells how far long work has come. Unless that is a terminal, and for the
/// first half second, it writes nothing.
class Progress {
public:
    Progress();
    ~Progress() { clear(); }
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    /// `done` is from 0 to 1.
    void show(double done, std::string_view text);
    /// Before anything else is printed.
    void clear();

private:
    std::chrono::steady_clock::time_point m_started = std::chrono::steady_clock::now();
    bool m_wanted;
    bool m_shown = false;
};

}  // namespace pintwin::cli

#pragma once

#include <chrono>
#include <optional>
#include <string_view>

namespace pintwin {

/// One line on standard error that tells how far long work has come. Unless that is a terminal, and for the
/// first half second, it writes nothing.
class Progress {
public:
    Progress();
    ~Progress() { clear(); }
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    bool wanted() const { return m_wanted; }

    /// `done` is from 0 to 1, where the end is known.
    void show(std::optional<double> done, std::string_view text);
    /// Before anything else is printed.
    void clear();

private:
    std::chrono::steady_clock::time_point m_started = std::chrono::steady_clock::now();
    double m_next_drawing = 0.5;  // in seconds from the start
    bool m_wanted;
    bool m_shown = false;
};

}  // namespace pintwin

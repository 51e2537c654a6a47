#include <pintwin/platforms/report/progress.h>

#include <fmt/core.h>

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <utility>

namespace pintwin {
namespace {

constexpr std::string_view erase_line = "\r\033[K";

bool can_redraw() {
    const char* terminal = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

}  // namespace

Progress::Progress() : m_wanted(can_redraw()) {}

void Progress::show(std::optional<double> done, std::string_view text) {
    if (!m_wanted) return;
    const double seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - m_started).count();
    if (seconds < m_next_drawing) return;
    m_next_drawing = seconds + 0.05;
    std::string line(text);
    if (done) {
        constexpr std::size_t width = 24;
        const std::string bar(static_cast<std::size_t>(std::clamp(*done, 0.0, 1.0) * width), '#');
        line = fmt::format("[{:.<{}}] {}", bar, width, text);
        if (*done > 0) line += fmt::format(", about {:.0f} s left", seconds * (1 - *done) / *done);
    }
    std::cerr << fmt::format("{}{}", erase_line, line);
    m_shown = true;
}

void Progress::clear() {
    if (std::exchange(m_shown, false)) std::cerr << erase_line;
}

}  // namespace pintwin

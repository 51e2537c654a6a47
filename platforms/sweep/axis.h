#pragma once

#include <pintwin/platforms/report/result.h>

namespace pintwin {

inline constexpr std::size_t most_points = 100'000;

/// Splits `PATH=VALUE`. Throws an InputError.
Setting parse_setting(const std::string& text);

/// One dimension of a sweep: a setting and the values that it takes.
class Axis {
public:
    /// `PATH=A,B,C`, `PATH=FROM..TO`, `PATH=FROM..TO:STEP` or `PATH=FROM..TO:xFACTOR`. Throws an InputError.
    explicit Axis(const std::string& text);

    const std::string& path() const { return m_path; }
    const std::vector<std::string>& values() const { return m_values; }
    bool is_range() const { return m_scale.has_value(); }

    /// A value of a range half-way between two others, unless they are neighbours at four significant digits.
    std::optional<std::string> between(const std::string& a, const std::string& b) const;

    /// How the values of a range are read and written.
    struct Scale {
        std::function<double(const std::string&)> parse;
        std::function<std::string(double)> format;
    };

private:
    void fill_range(const std::string& from, const std::string& to, const std::string& step);

    std::string m_path;
    std::vector<std::string> m_values;
    std::optional<Scale> m_scale;
    double m_span = 0;
};

/// Every combination, with the last axis changing fastest. Throws an InputError if there are too many.
std::vector<std::vector<Setting>> grid_of(const std::vector<Axis>& axes);

/// A value as one word: "12.5us".
std::string without_spaces(std::string text);

}  // namespace pintwin

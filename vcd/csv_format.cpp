#include <pintwin/vcd/encoding.h>
#include <pintwin/vcd/formats.h>
#include <pintwin/vcd/text_source.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <utility>

namespace pintwin::vcd {
namespace {

constexpr std::int64_t most_lines_of_header = 10'000;

std::string_view bare(std::string_view cell) {
    const auto padding = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '"' || c == '\x1A'; };
    while (!cell.empty() && padding(cell.front())) cell.remove_prefix(1);
    while (!cell.empty() && padding(cell.back())) cell.remove_suffix(1);
    return cell;
}

/// `digits` times ten to the `exponent`. A double would lose picoseconds after a few hours.
struct Decimal {
    std::int64_t digits = 0;
    int exponent = 0;

    /// Nothing if the text is no number. The decimal mark may be a comma.
    static std::optional<Decimal> parse(std::string_view text) {
        Decimal number;
        const bool negative = text.starts_with('-');
        if (negative || text.starts_with('+')) text.remove_prefix(1);
        bool fraction = false;
        bool any = false;
        for (; !text.empty() && text[0] != 'e' && text[0] != 'E'; text.remove_prefix(1)) {
            if (text[0] == '.' || text[0] == ',') {
                if (std::exchange(fraction, true)) return {};
                continue;
            }
            if (text[0] < '0' || text[0] > '9') return {};
            const bool fits = number.digits < 100'000'000'000'000'000;
            if (fits) number.digits = number.digits * 10 + (text[0] - '0');
            number.exponent += int{!fits} - int{fraction};
            any = true;
        }
        if (!text.empty()) {
            text.remove_prefix(text.substr(1).starts_with('+') ? 2 : 1);
            std::int8_t power = 0;
            const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), power);
            if (error != std::errc{} || end != text.data() + text.size()) return {};
            number.exponent += power;
        }
        if (negative) number.digits = -number.digits;
        return any ? std::optional(number) : std::nullopt;
    }

    /// Times ten to the `power`, rounded. Nothing if that is out of range.
    std::optional<std::int64_t> scaled(int power) const {
        std::int64_t value = digits;
        for (power += exponent; power > 0; --power) {
            if (__builtin_mul_overflow(value, 10, &value)) return {};
        }
        for (; power < -1; ++power) value /= 10;
        return power == 0 ? value : (value + (value < 0 ? -5 : 5)) / 10;
    }
};

/// A row of names, then a row for each change or sample, with or without a first column of times.
class CsvReader final : public Reader {
public:
    CsvReader(std::unique_ptr<TextSource> source, std::optional<double> sample_rate)
        : Reader(std::move(source), sample_rate) {
        m_line = 0;
        read_header();
    }

    bool next() override {
        m_changed = false;
        for (; m_row_waits || next_row(); m_row_waits = false) {
            if (m_cells.size() < m_columns) {
                fail("this row has " + std::to_string(m_cells.size()) + " of " + std::to_string(m_columns) +
                     " columns");
            }
            const std::int64_t time = time_of_row();
            if (m_rows++ > 0 && time <= m_time) {
                if (time < m_time) fail("time goes back to " + excerpt(m_cells[0]));
                if (m_by_sigrok) fail("time stands still; export the capture again without times");
            }
            m_time = time;
            for (std::size_t column = 0; column < m_taps.size(); ++column) {
                for (const Tap& tap : m_taps[column]) set(tap.wire, level_in(m_cells[column]));
            }
            if (m_changed) break;
        }
        m_row_waits = false;
        return m_changed;
    }

private:
    enum class Clock : std::uint8_t { Rows, Samples, Times };

    bool next_line() {
        if (m_at == m_end) {
            ++m_line;  // where a failure to read more would be
            const bool more = refill();
            --m_line;
            if (!more) return false;
        }
        ++m_line;
        const auto* end = static_cast<const char*>(std::memchr(m_at, '\n', m_end - m_at));
        m_text = {m_at, end};
        m_at = end + 1;
        return true;
    }

    /// Returns whether any cell holds something.
    bool split(std::string_view text) {
        m_cells.clear();
        bool quoted = false;
        bool filled = false;
        for (std::size_t start = 0, i = 0; i <= text.size(); ++i) {
            if (i < text.size() && (text[i] != m_separator || quoted)) {
                quoted ^= text[i] == '"';
                continue;
            }
            filled |= !m_cells.emplace_back(bare(text.substr(start, i - start))).empty();
            start = i + 1;
        }
        if (m_time_column > 0 && m_time_column < std::ssize(m_cells))
            std::rotate(m_cells.begin(), m_cells.begin() + m_time_column,
                        m_cells.begin() + m_time_column + 1);
        return filled;
    }

    bool is_comment() const {
        const std::string_view text = bare(m_text);
        // A spreadsheet's error, such as #DIV/0!, is none.
        const bool hash = (m_columns != 0 || m_timed) && text.starts_with('#') &&
                          (text.size() == 1 || text[1] <= ' ' || text[1] > '~');
        return hash || text.starts_with(';') || text.starts_with("META ");
    }

    bool next_row() {
        while (next_line()) {
            if (!is_comment() && split(m_text)) return true;
        }
        return false;
    }

    void read_header() {
        std::string heading;
        std::string channels;
        while (!m_row_waits) {
            if (m_line == most_lines_of_header || !next_line())
                fail("there is no row of levels; a capture is a VCD, or a CSV from Saleae or sigrok");
            if (is_comment()) {
                find_sample_rate(m_text);
                m_by_sigrok |= m_text.find("libsigrok") != std::string_view::npos;
                const std::size_t list = m_text.find("): ");
                if (m_text.find("Channels (") < list && list != std::string_view::npos)
                    channels = m_text.substr(list + 3);
                continue;
            }
            const std::size_t separator = bare(m_text).find_first_of(";\t");
            m_separator = separator == std::string_view::npos ? ',' : bare(m_text)[separator];
            if (!split(m_text)) continue;
            // A title may stand above the names and their units below, but a damaged row is still a row.
            const auto logic = [](std::string_view cell) { return cell == "0" || cell == "1"; };
            m_row_waits = Decimal::parse(m_cells[0]) ||
                          (m_timed && std::all_of(m_cells.begin() + 1, m_cells.end(), logic));
            if (m_row_waits || (m_timed && !lower_case(m_cells[0]).starts_with("time"))) continue;
            heading = m_text;
            find_time_column();
            m_timed = m_cells.size() > 1 && lower_case(m_cells[0]).starts_with("time");
        }
        const std::size_t cells_in_row = m_cells.size();
        declare_columns(heading, channels, cells_in_row);
        split(m_text);
    }

    // Elsewhere than first, only its unit tells it from a channel that is called "timer".
    void find_time_column() {
        m_time_column = 0;
        split(m_text);
        const auto column = std::ranges::find_if(m_cells, [](std::string_view cell) {
            const std::string title = folded_unit(cell);
            return title.starts_with("time[") || title.starts_with("time(");
        });
        if (column != m_cells.end() && !lower_case(m_cells[0]).starts_with("time"))
            m_time_column = column - m_cells.begin();
        split(m_text);
    }

    void declare_columns(const std::string& heading, const std::string& channels, std::size_t cells_in_row) {
        std::vector<std::string> names;
        if (split(heading)) names.assign(m_cells.begin(), m_cells.end());
        while (!names.empty() && names.back().empty()) names.pop_back();
        if (!names.empty()) choose_clock(folded_unit(names[0]));
        // sigrok heads each column with its kind, and names the channels in a comment.
        const char separator = std::exchange(m_separator, ',');
        if (split(channels) && (names.empty() || std::ranges::count(names, "logic") > 0)) {
            if (names.empty() && cells_in_row > m_cells.size()) choose_clock("time");
            names.resize(m_clock == Clock::Rows && names.size() <= m_cells.size() ? 0 : 1);
            names.insert(names.end(), m_cells.begin(), m_cells.end());
        }
        m_separator = separator;
        const std::size_t first = m_clock != Clock::Rows || m_skips_first ? 1 : 0;
        m_columns = names.empty() ? cells_in_row : names.size();
        names.resize(m_columns);
        for (std::size_t column = first; column < m_columns; ++column) {
            const bool nameless = names[column].empty() || names[column] == "logic";
            declare({"", nameless ? "D" + std::to_string(column - first) : names[column]}, column);
        }
        if (m_clock != Clock::Times && !sample_rate())
            fail("the first column has no times, so give the sample rate");
        if (m_clock == Clock::Times) find_resolution();
    }

    void choose_clock(const std::string& title) {
        constexpr std::pair<std::string_view, int> units[] = {
            {"milliseconds", 9}, {"microseconds", 6}, {"nanoseconds", 3}, {"picoseconds", 0},
            {"seconds", 12},     {"ms", 9},           {"us", 6},          {"ns", 3},
            {"ps", 0},           {"s", 12},           {"sec", 12},        {"second", 12},
            {"msec", 9},         {"usec", 6},         {"nsec", 3},        {"秒", 12}};
        const std::size_t open = title.find_first_of("[(");
        const std::string unit =
            open == std::string::npos ? title : title.substr(open + 1, title.size() - open - 2);
        const auto* known = std::ranges::find(units, unit, &std::pair<std::string_view, int>::first);
        const bool has_unit = known != std::end(units) && (open != std::string::npos || unit != "s");
        if (has_unit) m_power = known->second;
        if (!has_unit && open != std::string::npos && title.starts_with("time"))
            fail(excerpt(unit) + " is not a unit of time, such as s or us");
        if (has_unit || title.starts_with("time")) m_clock = Clock::Times;
        if (title.starts_with("sample")) m_clock = Clock::Samples;
        if (!m_by_sigrok || !sample_rate() || m_clock == Clock::Rows) return;

        // sigrok adds up a period that it has rounded down to a whole unit, or leaves its "samples" all 0.
        m_skips_first = m_clock == Clock::Samples;
        m_clock = m_skips_first ? Clock::Rows : Clock::Samples;
        double units_in_second = 1;
        while (units_in_second < *sample_rate()) units_in_second *= 1000;
        m_units_in_sample = static_cast<std::int64_t>(units_in_second / *sample_rate());
    }

    void find_resolution() {
        split(m_text);
        const int power = Decimal::parse(m_cells[0]).value_or(Decimal{}).exponent + m_power;
        // A spreadsheet drops trailing zeros, so a short number proves nothing.
        for (int i = 0; i < std::min(power, 3); ++i) m_resolution *= 10;
    }

    std::int64_t time_of_row() const {
        std::optional<std::int64_t> time = m_rows;
        if (m_clock != Clock::Rows) {
            const std::optional<Decimal> number = Decimal::parse(m_cells[0]);
            if (!number) fail(excerpt(m_cells[0]) + " is not a time");
            time = number->scaled(m_clock == Clock::Times ? m_power : 0);
        }
        if (time && m_clock != Clock::Times) {
            const std::int64_t sample = m_clock == Clock::Rows ? *time : *time / m_units_in_sample;
            const long double exact = static_cast<long double>(sample) * 1e12L / sample_rate().value_or(1);
            time = std::abs(exact) < 9e18L ? std::optional<std::int64_t>(std::llrint(exact)) : std::nullopt;
        }
        if (!time) fail(excerpt(m_cells[0]) + " is more than 106 days");
        return *time;
    }

    Level level_in(std::string_view cell) const {
        if (cell == "0") return Level::Low;
        if (cell == "1") return Level::High;
        const std::optional<Decimal> number = Decimal::parse(cell);
        const std::int64_t millionths = number ? number->scaled(6).value_or(-1) : -1;
        if (millionths != 0 && millionths != 1'000'000) fail(excerpt(cell) + " is not a logic level, 0 or 1");
        return level_of(millionths != 0);
    }

    std::string_view m_text;
    std::vector<std::string_view> m_cells;
    std::size_t m_columns = 0;
    std::ptrdiff_t m_time_column = 0;  // split() moves it to the front
    std::int64_t m_rows = 0;
    std::int64_t m_units_in_sample = 1;
    int m_power = 12;  // from the unit of the times to picoseconds
    Clock m_clock = Clock::Rows;
    char m_separator = ',';
    bool m_timed = false;  // the heading has been found, by its column of times
    bool m_by_sigrok = false;
    bool m_skips_first = false;
    bool m_row_waits = false;
};

}  // namespace

std::unique_ptr<Reader> read_csv(std::unique_ptr<TextSource> source, std::optional<double> sample_rate) {
    return std::make_unique<CsvReader>(std::move(source), sample_rate);
}

}  // namespace pintwin::vcd

#include <pintwin/vcd/gtkwave.h>

#include <algorithm>
#include <cmath>

namespace pintwin::vcd {
namespace {

constexpr std::size_t named_markers = 26;

std::string one_line(std::string text) {
    std::ranges::replace_if(
        text, [](unsigned char c) { return c < ' '; }, ' ');
    return text;
}

// The numbers after '@' are GTKWave's flags for the lines that follow.
std::string signal_groups(const std::vector<Signal>& signals) {
    std::string text;
    for (std::size_t i = 0; i < signals.size(); ++i) {
        const std::string& scope = signals[i].scope;
        if (i == 0 || signals[i - 1].scope != scope) text += "@800200\n-" + scope + "\n@28\n";
        text += signals[i].path() + "\n";
        if (i + 1 == signals.size() || signals[i + 1].scope != scope) text += "@1000200\n-" + scope + "\n";
    }
    return text;
}

}  // namespace

std::filesystem::path save_file_path(std::filesystem::path dump) {
    return dump.extension() == ".vcd" ? dump.replace_extension(".gtkw") : dump += ".gtkw";
}

std::string gtkwave_save_file(const std::filesystem::path& dump, std::span<const Marker> markers,
                              std::int64_t from, std::int64_t to) {
    const auto header = Reader::open(dump.string());
    // GTKWave counts in the timescale's unit, without its factor of 10 or 100.
    std::int64_t unit = 1;
    while (unit * 1000 <= header->resolution()) unit *= 1000;
    markers = markers.first(std::min(markers.size(), named_markers));

    const std::filesystem::path place = std::filesystem::absolute(dump);
    std::string text(save_file_mark);
    text += "\n[dumpfile] \"" + one_line(place.string()) + "\"\n";
    text += "[savefile] \"" + one_line(save_file_path(place).string()) + "\"\n";
    text += "[timestart] " + std::to_string(from / unit) + "\n[size] 1400 700\n";
    // The zoom is minus the binary logarithm of the time in 200 pixels; about 1000 pixels show waves.
    const std::int64_t span = (to - from) / unit;
    const double zoom = -std::log2(std::max(1.0, static_cast<double>(span) / 5));
    text += "*" + std::to_string(zoom) + " -1";
    for (std::size_t i = 0; i < named_markers; ++i)
        text += " " + std::to_string(i < markers.size() ? markers[i].time / unit : -1);
    text += "\n";
    for (std::size_t i = 0; i < markers.size(); ++i)
        text += std::string("[markername] ") + static_cast<char>('A' + i) + one_line(markers[i].name) + "\n";
    return text + "[sst_expanded] 0\n" + signal_groups(header->signals());
}

}  // namespace pintwin::vcd

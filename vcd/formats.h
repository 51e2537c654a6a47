#pragma once

#include <pintwin/vcd/reader.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace pintwin::vcd {

/// The formats among which Reader::open chooses.
std::unique_ptr<Reader> read_vcd(std::unique_ptr<TextSource> source, std::optional<double> sample_rate);
std::unique_ptr<Reader> read_csv(std::unique_ptr<TextSource> source, std::optional<double> sample_rate);

/// In lower case, with no spaces and with "u" for a micro sign.
std::string folded_unit(std::string_view text);

}  // namespace pintwin::vcd

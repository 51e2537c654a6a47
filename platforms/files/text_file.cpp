#include <pintwin/models/core/input_error.h>
#include <pintwin/models/core/names.h>
#include <pintwin/platforms/files/text_file.h>

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <optional>
#include <sstream>

namespace pintwin {
namespace {

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
    std::string text(bytes.size() * 3, '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left != 0) return std::nullopt;
    text.resize(text.size() - out_left);
    return text;
}

std::string convert_as_declared(const std::string& bytes, const std::string& declared) {
    // Windows saves its own supersets under these names.
    const std::string name = lower_case(declared);
    const char* encoding = name.starts_with("shift") ? "CP932" : name == "gb2312" ? "GB18030" : name.c_str();
    if (auto text = to_utf8(bytes, encoding)) return *text;
    std::istringstream lines(bytes);
    int number = 1;
    for (std::string line; std::getline(lines, line) && to_utf8(line, encoding);) ++number;
    throw InputError("line " + std::to_string(number) + " cannot be read as " + declared.substr(0, 40) +
                     ", which the file declares; save it as UTF-8");
}

std::optional<std::string> guess_and_convert(const std::string& bytes, const std::string& declared) {
    const bool wide = bytes.size() >= 2;
    if (bytes.starts_with("\xFF\xFE") || (wide && bytes[1] == '\0')) return to_utf8(bytes, "UTF-16LE");
    if (bytes.starts_with("\xFE\xFF") || (wide && bytes[0] == '\0')) return to_utf8(bytes, "UTF-16BE");
    if (auto text = to_utf8(bytes, "UTF-8")) return text;
    if (!declared.empty()) return convert_as_declared(bytes, declared);
    // A Western file's only other characters are often the micro and degree signs, which Shift-JIS would take
    // for half-width kana.
    const bool western =
        std::ranges::all_of(bytes, [](char c) { return (c & 0x80) == 0 || c == '\xB5' || c == '\xB0'; });
    if (auto text = western ? std::nullopt : to_utf8(bytes, "CP932")) return text;
    return to_utf8(bytes, "CP1252");
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
    const Location where{path.string()};
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored)) throw InputError(where, "this is a folder, not a file");
    std::ifstream in(path, std::ios::binary);
    if (!in) throw InputError(where, std::string("cannot be read: ") + std::strerror(errno));
    std::string bytes;
    char block[16384];
    while (in.read(block, sizeof block) || in.gcount() > 0) {
        bytes.append(block, static_cast<std::size_t>(in.gcount()));
        if (bytes.size() > largest_input_file) throw InputError(where, "the file is larger than 64 MiB");
    }
    if (in.bad()) throw InputError(where, std::string("cannot be read: ") + std::strerror(errno));
    return bytes;
}

std::string decode_text(std::string bytes, const std::string& declared) {
    std::optional<std::string> text = guess_and_convert(bytes, declared);
    if (!text || text->find('\0') != std::string::npos) {
        throw InputError("this is not text in a known encoding; save it as UTF-8");
    }
    bytes.clear();
    for (std::size_t i = text->starts_with("\xEF\xBB\xBF") ? 3 : 0; i < text->size(); ++i) {
        const char c = (*text)[i];
        if (c == '\r' && (*text)[i + 1] == '\n') continue;
        bytes += c == '\r' ? '\n' : c;
    }
    return bytes;
}

std::string read_text_file(const std::filesystem::path& path) {
    return at_location({path.string()}, [&] { return decode_text(read_file(path)); });
}

}  // namespace pintwin

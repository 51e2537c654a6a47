#include <pintwin/testbenches/fuzz/text_mutator.h>

#include <algorithm>
#include <cctype>

namespace pintwin::fuzz {
namespace {

constexpr std::string_view awkward_numbers[] = {
    "0",     "1",      "2",     "3",          "7",          "8",
    "9",     "17",     "64",    "65",         "255",        "256",
    "-1",    "0.5",    "1e-3",  "1e-6",       "1e6",        "1e12",
    "1e300", "-1e300", "999",   "1e3",        "32768",      "4095",
    "4096",  "65535",  "65536", "2147483648", "4294967295", "9223372036854775807"};

struct Piece {
    std::size_t at;
    std::size_t size;
};

/// The longest runs of characters that `belongs` takes.
std::vector<Piece> pieces_of(std::string_view text, bool (*belongs)(unsigned char)) {
    std::vector<Piece> pieces;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (!belongs(text[at])) continue;
        if (at == 0 || !belongs(text[at - 1])) pieces.push_back({at, 0});
        ++pieces.back().size;
    }
    return pieces;
}

bool in_line(unsigned char c) {
    return c != '\n';
}
bool in_word(unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("_-.#").find(static_cast<char>(c)) != std::string::npos;
}
bool in_number(unsigned char c) {
    return std::isdigit(c) != 0;
}

std::vector<std::string> distinct_pieces(const Target::Seeds& seeds, bool (*belongs)(unsigned char)) {
    std::vector<std::string> all;
    for (const Bytes& seed : seeds) {
        const std::string text = text_of(seed);
        for (const Piece piece : pieces_of(text, belongs)) all.push_back(text.substr(piece.at, piece.size));
    }
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
}

}  // namespace

TextMutator::TextMutator(const Target::Seeds& seeds)
    : m_lines(distinct_pieces(seeds, in_line)), m_words(distinct_pieces(seeds, in_word)) {}

std::string TextMutator::edited(std::string text, std::minstd_rand& random) const {
    const auto any_of = [&](const auto& items) { return items[random() % std::size(items)]; };
    const auto any_piece = [&](bool (*belongs)(unsigned char)) {
        const std::vector<Piece> pieces = pieces_of(text, belongs);
        return pieces.empty() ? Piece{} : any_of(pieces);
    };
    const auto copy_of = [&](Piece piece) { return text.substr(piece.at, piece.size); };
    const auto replace = [&](Piece piece, std::string_view by) { text.replace(piece.at, piece.size, by); };

    const Piece line = any_piece(in_line);
    const Piece word = any_piece(in_word);
    const Piece number = any_piece(in_number);
    switch (random() % 8) {
    case 0: replace(line, ""); break;
    case 1: replace({line.at, 0}, copy_of(any_piece(in_line)) + '\n'); break;
    case 2: replace({line.at, 0}, any_of(m_lines) + '\n'); break;
    case 3: replace(word, copy_of(any_piece(in_word))); break;
    case 4: replace(word, any_of(m_words)); break;
    case 5: replace(number, copy_of(any_piece(in_number))); break;
    default: replace(number, any_of(awkward_numbers));
    }
    return text;
}

}  // namespace pintwin::fuzz

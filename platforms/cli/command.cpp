#include <pintwin/platforms/cli/command.h>

#include <algorithm>
#include <cctype>

namespace pintwin::cli {

std::string shell_word(const std::string& word) {
    const auto plain = [](unsigned char c) {
        return std::isalnum(c) != 0 ||
               std::string_view("_-+=./:,@%").find(static_cast<char>(c)) != std::string::npos;
    };
    if (!word.empty() && std::ranges::all_of(word, plain)) return word;
    std::string quoted = "'";
    for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return quoted + "'";
}

CLI::Option* add_setting(CLI::App& command, const Parameter& parameter,
                         std::function<void(const Value&)> store) {
    const auto parse = [parameter, store = std::move(store)](const std::string& text) {
        store(parameter.parse(text));
    };
    CLI::Option* option = command.add_option_function<std::string>(std::string(parameter.name), parse,
                                                                   std::string(parameter.summary));
    return option->type_name(parameter.kind == Kind::Duration ? "TIME" : "N");
}

}  // namespace pintwin::cli

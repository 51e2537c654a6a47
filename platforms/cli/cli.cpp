#include <pintwin/models/core/names.h>
#include <pintwin/platforms/cli/batch.h>
#include <pintwin/platforms/cli/cli.h>
#include <pintwin/platforms/cli/command.h>
#include <pintwin/platforms/cli/signals.h>
#include <pintwin/platforms/report/console.h>

#include <CLI/CLI.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <iostream>

namespace pintwin {
namespace {

// The first output opened would otherwise take a closed one's number, and the console's text with it.
void hold_standard_descriptors() {
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(descriptor, F_GETFD) < 0) open("/dev/null", O_RDONLY);
    }
}

// Spells the command and its options as CLI11 needs them. Of an unknown one, it would only say that it was
// not expected.
std::vector<std::string> known_words(CLI::App& app, std::span<char* const> typed) {
    std::vector<std::string> words(typed.begin(), typed.end());
    if (words[0].starts_with('-')) return words;
    const auto commands = app.get_subcommands([](const CLI::App*) { return true; });
    const CLI::App* command = find_named(commands, &CLI::App::get_name, "command", words[0]);
    words[0] = command->get_name();
    std::vector<std::string> known;
    for (const CLI::Option* option : command->get_options()) {
        for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
    }
    for (std::string& word : words) {
        const std::size_t equals = std::min(word.find('='), word.size());
        if (lower_case(word).starts_with("--"))
            word.replace(0, equals, find_named(known, std::identity{}, "option", word.substr(0, equals)));
    }
    return words;
}

Verdict dispatch(std::span<char* const> words, const Catalogue& catalogue) {
    CLI::App app("A digital twin of the serial parts on an industrial controller's board.", "pintwin");
    app.set_version_flag("--version", "pintwin " PINTWIN_VERSION);
    app.require_subcommand(0, 1);
    app.footer(
        "Exit status: 0 passed, 1 failed, 2 bad usage or a bad file, 3 pintwin's fault or an unwritable "
        "output.");
    cli::Invocation invocation{catalogue};
    cli::add_init_command(app, invocation);
    cli::add_run_commands(app, invocation);
    cli::add_merge_command(app, invocation);
    cli::add_check_command(app, invocation);
    cli::add_list_command(app, invocation);
    cli::add_esi_command(app, invocation);
    cli::add_schema_command(app, invocation);

    const auto dashes = std::ranges::find(words, std::string_view("--"));
    if (dashes != words.end()) {
        invocation.firmware_command.assign(dashes + 1, words.end());
        if (invocation.firmware_command.empty())
            throw InputError("'--' must be followed by the firmware's command");
    }
    const std::span own(words.begin(), dashes);
    if (own.empty()) {
        std::cerr << app.help();
        return Verdict::BadInput;
    }
    const std::vector<std::string> spelt = known_words(app, own);
    try {
        app.parse(std::vector<std::string>(spelt.rbegin(), spelt.rend()));
    } catch (const CLI::Success& done) {
        app.exit(done);
    } catch (const CLI::ParseError& error) {
        throw InputError(std::string(error.what()) + "; see --help");
    }
    return invocation.verdict;
}

}  // namespace

std::string cli::shell_word(const std::string& word) {
    const auto plain = [](unsigned char c) {
        return std::isalnum(c) != 0 ||
               std::string_view("_-+=./:,@%").find(static_cast<char>(c)) != std::string::npos;
    };
    if (!word.empty() && std::ranges::all_of(word, plain)) return word;
    std::string quoted = "'";
    for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return quoted + "'";
}

CLI::Option* cli::add_setting(CLI::App& command, const Parameter& parameter,
                              std::function<void(const Value&)> store) {
    const auto parse = [parameter, store = std::move(store)](const std::string& text) {
        store(parameter.parse(text));
    };
    CLI::Option* option = command.add_option_function<std::string>(std::string(parameter.name), parse,
                                                                   std::string(parameter.summary));
    return option->type_name(parameter.kind == Kind::Duration ? "TIME" : "N");
}

int run_command_line(int argc, char** argv, const Catalogue& catalogue) {
    hold_standard_descriptors();
    cli::handle_signals();
    Result outcome = cli::guarded("pintwin", [&] {
        return Result{.verdict = dispatch({argv + 1, argv + argc}, catalogue)};
    });
    if (!std::cout.flush() && outcome.verdict != Verdict::Fault)
        outcome = {.verdict = Verdict::Fault, .error = "cannot write to standard output"};
    for (const Failure& failure : outcome.failures) std::cerr << "pintwin: " << failure.message << "\n";
    if (!outcome.error.empty()) std::cerr << console_verdict(outcome);
    return static_cast<int>(outcome.verdict);
}

}  // namespace pintwin

#include <pintwin/models/core/names.h>
#include <pintwin/platforms/board/interruption.h>
#include <pintwin/platforms/cli/batch.h>
#include <pintwin/platforms/cli/cli.h>
#include <pintwin/platforms/cli/command.h>
#include <pintwin/platforms/report/console.h>

#include <CLI/CLI.hpp>

#include <algorithm>
#include <cctype>
#include <iostream>

namespace pintwin {
namespace {

void handle_signals() {
    struct sigaction action {};
    action.sa_handler = [](int signal) { interruption = signal; };
    // A second signal ends the process at once.
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaction(signal, &action, nullptr);

    // These become failed writes. A handler, unlike SIG_IGN, is not passed on to firmware.
    action.sa_handler = [](int) {};
    action.sa_flags = SA_RESTART;
    for (const int signal : {SIGPIPE, SIGXFSZ}) sigaction(signal, &action, nullptr);
}

// CLI11 would only say that the word was not expected.
void refuse_unknown_words(CLI::App& app, std::span<char* const> words) {
    if (words.empty() || words[0][0] == '-') return;
    const auto commands = app.get_subcommands([](const CLI::App*) { return true; });
    const CLI::App* command = find_named(commands, &CLI::App::get_name, "command", words[0]);
    std::vector<std::string> known;
    for (const CLI::Option* option : command->get_options()) {
        for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
    }
    for (const std::string_view word : words) {
        if (word.starts_with("--"))
            find_named(known, std::identity{}, "option", word.substr(0, word.find('=')));
    }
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
    refuse_unknown_words(app, own);
    try {
        app.parse(std::vector<std::string>(own.rbegin(), own.rend()));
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
    handle_signals();
    Result outcome = cli::guarded("pintwin", [&] {
        return Result{.verdict = dispatch({argv + 1, argv + argc}, catalogue)};
    });
    if (!std::cout.flush()) outcome = {.verdict = Verdict::Fault, .error = "cannot write to standard output"};
    if (!outcome.error.empty()) std::cerr << console_verdict(outcome);
    return static_cast<int>(outcome.verdict);
}

}  // namespace pintwin

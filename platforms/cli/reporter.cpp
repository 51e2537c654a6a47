#include <pintwin/models/core/input_error.h>
#include <pintwin/platforms/cli/reporter.h>
#include <pintwin/platforms/page/page.h>
#include <pintwin/platforms/report/json.h>
#include <pintwin/platforms/report/junit.h>
#include <pintwin/platforms/report/sweep_table.h>

#include <algorithm>
#include <iostream>

namespace pintwin::cli {
namespace {

void print_verdict(const Result& result) {
    std::cout.flush();
    (result.verdict >= Verdict::BadInput ? std::cerr : std::cout) << console_verdict(result) << std::flush;
}

}  // namespace

void Reporter::add_options(CLI::App& command) {
    const std::string group = "Reports";
    command.add_option("--json", m_json_path, "write the results as JSON")->type_name("FILE")->group(group);
    command.add_option("--junit", m_junit_path, "write the results as JUnit XML")
        ->type_name("FILE")
        ->group(group);
    command.add_option("--html", m_html_path, "write one page with the waveform, which works offline")
        ->type_name("FILE")
        ->group(group);
    command.add_flag("--notes", m_console.notes, "show findings of severity note")->group(group);
    command
        .add_flag_callback(
            "-q,--quiet", [this] { m_console.margins = false; }, "leave out the margins")
        ->group(group);
}

std::vector<std::filesystem::path> Reporter::paths() const {
    std::vector paths{m_json_path, m_junit_path, m_html_path};
    std::erase(paths, std::filesystem::path{});
    return paths;
}

void Reporter::open() {
    if (!m_json_path.empty()) m_json.emplace(m_json_path);
    if (!m_junit_path.empty()) m_junit.emplace(m_junit_path);
    if (!m_html_path.empty()) m_html.emplace(m_html_path);
}

void Reporter::add(Result result, bool one_of_several) {
    if (result.swept.empty()) {
        std::cout << console_details(result, m_console);
        if (one_of_several) print_verdict(result);
    }
    m_results.push_back(std::move(result));
}

Verdict Reporter::finish(const std::optional<Shard>& shard) {
    std::cout << sweep_summary(m_results, !shard);
    if (m_json) {
        m_json->stream() << results_to_json(m_results, shard);
        m_json->commit();
    }
    if (m_junit) {
        m_junit->stream() << results_to_junit(m_results);
        m_junit->commit();
    }
    if (m_html) {
        m_html->stream() << results_to_page(m_results);
        m_html->commit();
    }
    if (m_results.size() == 1 && m_results.front().swept.empty()) {
        print_verdict(m_results.front());
    } else {
        const auto passed = std::ranges::count(m_results, Verdict::Passed, &Result::verdict);
        std::cout << passed << " passed, " << std::ssize(m_results) - passed << " failed\n";
    }
    if (m_results.empty()) return Verdict::Passed;
    return std::ranges::max(m_results, {}, &Result::verdict).verdict;
}

void refuse_overwriting(std::span<const std::filesystem::path> outputs,
                        std::span<const std::filesystem::path> inputs) {
    for (std::size_t i = 0; i < outputs.size(); ++i) {
        const auto replaced = [&](const std::filesystem::path& other) {
            return would_replace(outputs[i], other);
        };
        if (std::ranges::any_of(inputs, replaced)) {
            throw InputError(outputs[i].string() + " is an input; give the output another name");
        }
        if (std::ranges::any_of(outputs.first(i), replaced)) {
            throw InputError("two outputs are both called " + outputs[i].string());
        }
    }
}

}  // namespace pintwin::cli

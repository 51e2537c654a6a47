#pragma once

#include <pintwin/platforms/files/output_file.h>
#include <pintwin/platforms/report/console.h>
#include <pintwin/platforms/report/shards.h>

#include <CLI/App.hpp>

namespace pintwin::cli {

/// Takes the results of one command to the console and to the report files that were asked for.
class Reporter {
public:
    void add_options(CLI::App& command);
    bool quiet() const { return !m_console.margins; }

    /// The report files, for checking that they replace nothing.
    std::vector<std::filesystem::path> paths() const;
    /// Whether results should come with their recording.
    bool wants_recordings() const { return !m_html_path.empty(); }
    /// Opens them, so that an unwritable one is found before a long run.
    void open();

    /// Prints the details of a result. For one of several, its verdict too. The points of a sweep
    /// are kept for one table at the end.
    void add(Result result, bool one_of_several);
    /// Writes the files, and only then prints the overall verdict.
    Verdict finish(const std::optional<Shard>& shard = {});

private:
    ConsoleOptions m_console;
    std::filesystem::path m_json_path;
    std::filesystem::path m_junit_path;
    std::filesystem::path m_html_path;
    std::optional<OutputFile> m_html;
    std::optional<OutputFile> m_json;
    std::optional<OutputFile> m_junit;
    std::vector<Result> m_results;
};

/// Throws an InputError if an output would replace an input or another output.
void refuse_overwriting(std::span<const std::filesystem::path> outputs,
                        std::span<const std::filesystem::path> inputs);

}  // namespace pintwin::cli

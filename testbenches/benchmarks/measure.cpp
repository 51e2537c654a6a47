#include <pintwin/testbenches/benchmarks/measure.h>

#include <benchmark/benchmark.h>

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>

namespace pintwin::bench {
namespace {

constexpr int repetitions = 5;

std::vector<Comparison> all_comparisons;
std::vector<Pace> all_paces;
long peak_kilobytes = 0;

double seconds_for(const Workload& workload, std::int64_t units) {
    const auto start = std::chrono::steady_clock::now();
    workload.run(units);
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double peak_bytes_for(const Workload& workload, std::int64_t units) {
    peak_kilobytes = 0;
    workload.run(units);
    return 1024.0 * static_cast<double>(peak_kilobytes);
}

struct ScratchFolder {
    ScratchFolder() { std::filesystem::create_directory(path); }
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path, ignored);
    }

    std::filesystem::path path =
        std::filesystem::temp_directory_path() / ("pintwin-bench-" + std::to_string(getpid()));
};

}  // namespace

void add_workload(const Workload& workload) {
    const auto measure = [workload](benchmark::State& state) {
        const double start_up = std::min(seconds_for(workload, 1), seconds_for(workload, 1));
        while (state.KeepRunning()) {
            const double seconds = seconds_for(workload, workload.units + 1) - start_up;
            state.SetIterationTime(seconds / static_cast<double>(workload.units));
        }
    };
    benchmark::RegisterBenchmark(workload.name.c_str(), measure)
        ->UseManualTime()
        ->Iterations(1)
        ->Repetitions(repetitions);
}

void compare(const Workload& workload, const std::string& baseline, std::optional<double> target) {
    add_workload(workload);
    all_comparisons.push_back({workload.name, baseline, target});
}

void compare_with_real_time(const Workload& workload, std::chrono::nanoseconds unit) {
    add_workload(workload);
    all_paces.push_back({workload.name, unit});
}

void compare_memory(const Workload& workload) {
    const auto measure = [workload](benchmark::State& state) {
        while (state.KeepRunning()) {
            state.counters["usual"] = peak_bytes_for(workload, workload.units);
            state.counters["tenfold"] = peak_bytes_for(workload, 10 * workload.units);
        }
    };
    benchmark::RegisterBenchmark((std::string(memory_prefix) + workload.name).c_str(), measure)
        ->Iterations(1);
}

const std::vector<Pace>& paces() {
    return all_paces;
}

const std::vector<Comparison>& comparisons() {
    return all_comparisons;
}

void run_program(const std::vector<std::string>& command) {
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
    words.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    int status = -1;
    rusage usage{};
    if (posix_spawn(&child, words[0], &actions, nullptr, words.data(), environ) == 0)
        wait4(child, &status, 0, &usage);
    peak_kilobytes = std::max(peak_kilobytes, usage.ru_maxrss);
    posix_spawn_file_actions_destroy(&actions);
    if (status != 0) throw std::runtime_error(command[0] + " failed");
}

std::string scratch_file(const std::string& name, const std::string& contents) {
    static const ScratchFolder folder;
    std::ofstream(folder.path / name) << contents;
    return folder.path / name;
}

}  // namespace pintwin::bench

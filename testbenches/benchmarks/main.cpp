#include <pintwin/testbenches/benchmarks/measure.h>

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <cstdlib>
#include <map>

namespace {

// Keeps each workload's best time: a loaded machine only ever adds to it.
class BestTimes : public benchmark::BenchmarkReporter {
public:
    bool ReportContext(const Context& context) override {
        fmt::print("{} cores at {:.0f} MHz, load {:.2f}\n", context.cpu_info.num_cpus,
                   context.cpu_info.cycles_per_second / 1e6, context.cpu_info.load_avg.at(0));
        return true;
    }

    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            if (run.run_type != Run::RT_Iteration) continue;
            double& best = m_nanoseconds.try_emplace(run.run_name.function_name, run.GetAdjustedRealTime())
                               .first->second;
            best = std::min(best, run.GetAdjustedRealTime());
        }
    }

    void Finalize() override {
        fmt::print(
            "| Work | ns | Baseline | ns | Times as fast | Target | Met |\n|---|---|---|---|---|---|---|\n");
        for (const auto& [work, baseline, target] : pintwin::bench::comparisons()) {
            if (!m_nanoseconds.contains(work) || !m_nanoseconds.contains(baseline)) continue;
            const double ratio = m_nanoseconds[baseline] / m_nanoseconds[work];
            fmt::print("| {} | {:.1f} | {} | {:.1f} | {:.3g} | {:.3g} | {} |\n", work, m_nanoseconds[work],
                       baseline, m_nanoseconds[baseline], ratio, target, ratio >= target ? "yes" : "no");
        }
    }

private:
    std::map<std::string, double> m_nanoseconds;
};

}  // namespace

int main(int argc, char** argv) try {
    setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) return EXIT_FAILURE;
    pintwin::bench::add_spi_benchmarks();
    pintwin::bench::add_ecm_xf_benchmarks();
    pintwin::bench::add_ethercat_benchmarks();
    pintwin::bench::add_bridge_benchmarks();
    BestTimes reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
    return EXIT_SUCCESS;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return EXIT_FAILURE;
}

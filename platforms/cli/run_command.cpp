#include <pintwin/platforms/cli/batch.h>
#include <pintwin/platforms/cli/reporter.h>
#include <pintwin/platforms/cli/run_options.h>

#include <iostream>
#include <thread>

namespace pintwin::cli {
namespace {

namespace fs = std::filesystem;

class RunCommand {
public:
    RunCommand(CLI::App& command, Invocation& invocation, bool serves)
        : m_invocation(invocation), m_serves(serves) {
        CLI::Option* sources =
            command.add_option("FILE", m_sources, "a scenario, a board, or a built-in board's name");
        sources->required()->type_name("");
        if (serves) {
            sources->expected(1)->allow_extra_args(false);
            command
                .add_option("--port", m_program.options.port,
                            "the TCP port on loopback; 0 picks a free one (0)")
                ->type_name("N");
        } else {
            command.add_option("-j,--jobs", m_jobs, "how many scenarios run at a time (one for each core)")
                ->type_name("N")
                ->check(CLI::Range(1, 256).description(""));
        }
        add_run_options(command, m_options);
        m_reporter.add_options(command);
        add_firmware_options(command, m_program, !serves);
    }

    Verdict execute() {
        choose_firmware();
        std::vector<Job> jobs;
        for (const std::string& source : m_sources) jobs.push_back(plan(source));
        const std::vector<fs::path> reports = m_reporter.paths();
        m_outputs.insert(m_outputs.end(), reports.begin(), reports.end());
        refuse_overwriting(m_outputs, m_inputs);

        m_reporter.open();
        if (jobs.size() == 1) {
            m_reporter.add(guarded(jobs[0].name, jobs[0].work), false);
        } else {
            run_in_processes(jobs, m_jobs, [this](Result result, const std::string& printed) {
                std::cout << printed;
                m_reporter.add(std::move(result), true);
            });
        }
        return m_reporter.finish();
    }

private:
    void choose_firmware() {
        const std::vector<std::string>& command = m_invocation.firmware_command;
        if (m_serves && !command.empty()) throw InputError("serve starts no firmware; use run for that");
        if (!m_serves && command.empty()) {
            if (m_program.options.preload_library.empty() && !m_program.background) return;
            throw InputError("firmware options need firmware; add -- COMMAND");
        }
        m_program.options.command = command;
        m_options.programs.push_back(m_program);
        if (!m_serves) m_inputs.emplace_back(command.front());
    }

    // Files are read before anything runs, to know every input. One that is bad fails its own job only.
    Job plan(const std::string& source) {
        m_inputs.emplace_back(source);
        std::shared_ptr<const Scenario> scenario;
        Result unreadable = guarded(source, [&] {
            scenario = std::make_shared<Scenario>(load_scenario(source, m_invocation.catalogue));
            return Result{};
        });
        if (!scenario) return {source, [unreadable] { return unreadable; }};
        if (scenario->inputs.empty()) m_inputs.pop_back();
        m_inputs.insert(m_inputs.end(), scenario->inputs.begin(), scenario->inputs.end());

        RunOptions options = m_options;
        options.vcd = claim_output(options.vcd, source);
        return {source, [this, scenario, options] {
                    return run_scenario(*scenario, options, m_invocation.catalogue);
                }};
    }

    // With several scenarios, out.vcd becomes out.NAME.vcd for each.
    fs::path claim_output(fs::path path, const std::string& source) {
        if (path.empty()) return path;
        if (m_sources.size() > 1) {
            const fs::path pattern = path;
            const std::string name = fs::path(source).stem().string();
            for (int copy = 1; copy == 1 || std::ranges::count(m_outputs, path) != 0; ++copy) {
                const std::string label = copy == 1 ? name : fmt::format("{}-{}", name, copy);
                path = fs::path(pattern).replace_extension(label + pattern.extension().string());
            }
        }
        return m_outputs.emplace_back(std::move(path));
    }

    Invocation& m_invocation;
    bool m_serves;
    std::vector<std::string> m_sources;
    unsigned m_jobs = std::max(1U, std::thread::hardware_concurrency());
    RunOptions m_options;
    Program m_program;
    Reporter m_reporter;
    std::vector<fs::path> m_inputs;
    std::vector<fs::path> m_outputs;
};

void add_run_command(CLI::App& command, Invocation& invocation, bool serves) {
    const auto run = std::make_shared<RunCommand>(command, invocation, serves);
    command.callback([run, &invocation] { invocation.verdict = run->execute(); });
}

}  // namespace

void add_run_commands(CLI::App& app, Invocation& invocation) {
    add_run_command(*app.add_subcommand("run", "Run scenarios; add -- COMMAND to start firmware beside them"),
                    invocation, false);
    add_run_command(*app.add_subcommand("serve", "Wait for firmware that is started elsewhere"), invocation,
                    true);
}

}  // namespace pintwin::cli

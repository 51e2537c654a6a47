#include <pintwin/models/core/input_error.h>
#include <pintwin/platforms/board/interruption.h>
#include <pintwin/platforms/cli/batch.h>
#include <pintwin/platforms/cli/progress.h>
#include <pintwin/platforms/files/output_file.h>
#include <pintwin/platforms/report/json.h>

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <iostream>
#include <map>

namespace pintwin::cli {
namespace {

using WallClock = std::chrono::steady_clock;

double seconds_since(WallClock::time_point start) {
    return std::chrono::duration<double>(WallClock::now() - start).count();
}

// A file and not a pipe, so that a job never blocks on a parent that is waiting for another.
class Scratch {
public:
    Scratch() : m_file(std::tmpfile()) {
        if (m_file == nullptr)
            throw OutputError(std::string("cannot make a temporary file: ") + std::strerror(errno));
    }
    ~Scratch() { std::fclose(m_file); }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    std::FILE* file() const { return m_file; }

    std::string contents() const {
        std::rewind(m_file);
        std::string text;
        char block[4096];
        while (const std::size_t size = std::fread(block, 1, sizeof block, m_file)) text.append(block, size);
        return text;
    }

private:
    std::FILE* m_file;
};

struct Child {
    std::size_t job = 0;
    Scratch printed;
    Scratch result;
    Scratch recording;
    WallClock::time_point started = WallClock::now();
};

pid_t start_child(const Job& job, const Child& child) {
    std::cout.flush();
    const pid_t parent = getpid();
    const pid_t pid = fork();
    if (pid < 0) throw std::runtime_error(std::string("cannot start a process: ") + std::strerror(errno));
    if (pid > 0) return pid;
    // If the parent is killed, nobody wants this result, and its firmware must not run on.
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != parent) _exit(1);
    dup2(fileno(child.printed.file()), STDOUT_FILENO);
    dup2(fileno(child.printed.file()), STDERR_FILENO);
    const Result result = guarded(job.name, job.work);
    std::fputs(results_to_json({&result, 1}).c_str(), child.result.file());
    std::cout.flush();
    std::fputs(result.recording.c_str(), child.recording.file());
    _exit(std::fflush(child.result.file()) == 0 && std::fflush(child.recording.file()) == 0 ? 0 : 1);
}

Result result_of(const Job& job, const Child& child, int status) {
    Result result = guarded(job.name, [&] {
        if (WIFSIGNALED(status)) throw std::runtime_error(job.name + ": " + strsignal(WTERMSIG(status)));
        if (WEXITSTATUS(status) != 0) throw OutputError("cannot write the result of " + job.name);
        Result stored = results_from_json(child.result.contents()).results.at(0);
        stored.recording = child.recording.contents();
        return stored;
    });
    result.wall_seconds = seconds_since(child.started);
    return result;
}

}  // namespace

Result guarded(const std::string& name, const std::function<Result()>& work) {
    const auto started = WallClock::now();
    try {
        Result result = work();
        result.wall_seconds = seconds_since(started);
        return result;
    } catch (const InputError& error) {
        return {.name = name, .verdict = Verdict::BadInput, .error = error.what()};
    } catch (const OutputError& error) {
        return {.name = name, .verdict = Verdict::Fault, .error = error.what()};
    } catch (const std::exception& error) {
        const std::string blame = "internal fault, which is pintwin's and not yours: ";
        return {.name = name, .verdict = Verdict::Fault, .error = blame + error.what()};
    }
}

void run_in_processes(std::span<const Job> jobs, unsigned at_once,
                      const std::function<void(Result, const std::string&)>& done) {
    std::map<pid_t, std::unique_ptr<Child>> running;
    std::map<std::size_t, std::pair<Result, std::string>> finished;
    bool signal_passed_on = false;
    Progress progress;
    for (std::size_t started = 0, reported = 0; reported < jobs.size();) {
        if (const auto next = finished.extract(reported)) {
            progress.clear();
            done(std::move(next.mapped().first), next.mapped().second);
            ++reported;
        } else if (started < jobs.size() && interruption != 0) {
            const Failure skipped{"run", {}, "", "not started, because of a signal"};
            finished[started].first = {
                .name = jobs[started].name, .verdict = Verdict::Failed, .failures = {skipped}};
            ++started;
        } else if (started < jobs.size() && running.size() < at_once) {
            auto child = std::make_unique<Child>();
            child->job = started;
            const pid_t pid = start_child(jobs[started++], *child);
            running[pid] = std::move(child);
        } else if (interruption != 0 && !signal_passed_on) {
            // A terminal has sent SIGINT to the children already, and a second one would cut their outputs
            // short.
            for (const auto& [pid, child] : running) kill(pid, interruption == SIGTERM ? SIGHUP : SIGTERM);
            signal_passed_on = true;
        } else {
            const std::size_t ended_so_far = started - running.size();
            progress.show(static_cast<double>(ended_so_far) / static_cast<double>(jobs.size()),
                          fmt::format("{} of {} runs", ended_so_far, jobs.size()));
            int status = 0;
            const pid_t pid = wait(&status);
            if (pid < 0 && errno != EINTR) throw std::runtime_error("a scenario's process has gone missing");
            const auto ended = running.extract(pid);
            if (!ended) continue;
            const Child& child = *ended.mapped();
            finished[child.job] = {result_of(jobs[child.job], child, status), child.printed.contents()};
        }
    }
}

}  // namespace pintwin::cli

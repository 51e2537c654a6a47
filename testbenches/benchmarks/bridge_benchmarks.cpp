#include <pintwin/testbenches/benchmarks/measure.h>

#include <sched.h>

#include <cstdlib>
#include <thread>

namespace pintwin::bench {
namespace {

enum class Host { Idle, OneCore, Loaded };

/// Keeps this thread, and all that it starts, to some of its cores.
class Pinned {
public:
    Pinned(int first, int count) {
        sched_getaffinity(0, sizeof m_allowed, &m_allowed);
        cpu_set_t chosen{};
        for (int core = 0, index = 0; core < CPU_SETSIZE; ++core) {
            if (!CPU_ISSET(core, &m_allowed)) continue;
            if (index >= first && index < first + count) CPU_SET(core, &chosen);
            ++index;
        }
        sched_setaffinity(0, sizeof chosen, &chosen);
    }
    ~Pinned() { sched_setaffinity(0, sizeof m_allowed, &m_allowed); }
    Pinned(const Pinned&) = delete;
    Pinned& operator=(const Pinned&) = delete;

private:
    cpu_set_t m_allowed{};
};

void run_polls(std::int64_t frames, const char* way_in, const char* firmware) {
    setenv("FRAMES", std::to_string(frames).c_str(), 1);
    run_program({PINTWIN, "run", "--strict", "ec1", way_in, firmware});
}

void run_polls_on(Host host, const char* transport, std::int64_t frames) {
    const Pinned pinned(0, host == Host::OneCore ? 1 : 2);
    std::vector<std::jthread> loads;
    for (int core = 0; host == Host::Loaded && core < 2; ++core) {
        loads.emplace_back([core](const std::stop_token& stop) {
            const Pinned own(core, 1);
            while (!stop.stop_requested()) continue;
        });
    }
    setenv("PINTWIN_TRANSPORT", transport, 1);
    run_polls(frames, "--", FIRMWARE_EC1_POLLS);
    unsetenv("PINTWIN_TRANSPORT");
}

Workload over_tcp(Host host, const std::string& where) {
    return {"Firmware's frame, over TCP" + where, 20'000,
            [host](auto frames) { run_polls_on(host, "tcp", frames); }};
}

Workload in_shared_memory(Host host, const std::string& where) {
    return {"Firmware's frame, shared memory" + where, host == Host::OneCore ? 20'000 : 200'000,
            [host](auto frames) { run_polls_on(host, "", frames); }};
}

}  // namespace

void add_bridge_benchmarks() {
    const std::string bare = "bare ping-pong";
    add_workload({bare, 20'000, [](auto rounds) {
                      const Pinned pinned(0, 2);
                      run_program({PING_PONG, std::to_string(rounds)});
                  }});
    const Workload tcp = over_tcp(Host::Idle, "");
    compare(tcp, bare, 1 / 1.25);
    compare(in_shared_memory(Host::Idle, ""), tcp.name, 5);
    for (const auto& [host, where] :
         {std::pair{Host::OneCore, ", one core"}, {Host::Loaded, ", both cores loaded"}}) {
        add_workload(over_tcp(host, where));
        compare(in_shared_memory(host, where), over_tcp(host, where).name, 1);
    }
    compare({"Firmware's frame, --load", 2'000'000,
             [](auto frames) { run_polls(frames, "--load", FIRMWARE_EC1_POLLS_MODULE); }},
            tcp.name, 100);
}

}  // namespace pintwin::bench

// The baseline: EC-1 frames at 18.75 MHz as one would first write them in SystemC, with one signal write for
// each edge and a shift register for a part. It checks no rule. Usage: plain_testbench FRAMES [VCD without
// its ending]

#include <systemc>

#include <cstdint>
#include <cstdlib>

namespace {

constexpr int frame_bits = 48;
constexpr std::uint64_t command = 0x010430000000;
constexpr std::uint64_t reply = 0x300045435E31;

struct Testbench : sc_core::sc_module {
    SC_HAS_PROCESS(Testbench);

    Testbench(const sc_core::sc_module_name& name, long frame_count) : sc_module(name), frames(frame_count) {
        SC_THREAD(master);
        SC_METHOD(part);
        sensitive << sclk;
        dont_initialize();
    }

    void master() {
        const sc_core::sc_time half(26'667, sc_core::SC_PS);
        for (long frame = 0; frame < frames; ++frame) {
            std::uint64_t read = 0;
            ss.write(false);
            wait(half);
            for (int bit = frame_bits - 1; bit >= 0; --bit) {
                sclk.write(true);
                mosi.write((command >> bit & 1) != 0);
                wait(half);
                sclk.write(false);
                read = read << 1 | std::uint64_t{miso.read()};
                wait(half);
            }
            ss.write(true);
            wait(2 * half);
            good_frames += read == reply && heard == command ? 1 : 0;
            heard = 0;
        }
    }

    void part() {
        if (sclk.read()) {
            position = (position + frame_bits - 1) % frame_bits;
            miso.write((reply >> position & 1) != 0);
        } else {
            heard = heard << 1 | std::uint64_t{mosi.read()};
        }
    }

    sc_core::sc_signal<bool> ss{"ss", true}, sclk{"sclk"}, mosi{"mosi"}, miso{"miso"};
    long frames;
    long good_frames = 0;
    int position = 0;
    std::uint64_t heard = 0;
};

}  // namespace

int sc_main(int argc, char** argv) {
    if (argc < 2) return EXIT_FAILURE;
    Testbench bench("bench", std::atol(argv[1]));
    sc_core::sc_trace_file* file = argc > 2 ? sc_core::sc_create_vcd_trace_file(argv[2]) : nullptr;
    for (auto* signal : {&bench.ss, &bench.sclk, &bench.mosi, &bench.miso})
        sc_trace(file, *signal, signal->basename());
    sc_core::sc_start();
    if (file != nullptr) sc_core::sc_close_vcd_trace_file(file);
    return bench.good_frames == bench.frames ? EXIT_SUCCESS : EXIT_FAILURE;
}

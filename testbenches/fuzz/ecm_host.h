#pragma once

#include <pintwin/testbenches/fuzz/spi_host.h>

namespace pintwin::fuzz {

/// The host of an ECM-XF called `ecm`. It frames each command properly, to get past the check word.
class EcmHost {
public:
    enum Step : std::uint8_t { Command = SpiHost::Steps, Await, Steps };

    EcmHost(Rig& rig, Script& script);
    void operator()(unsigned step);

    /// Adds a step that sends a command. With Await, it then polls until the chip is no longer busy.
    static void add(Seed& seed, Step step, int code, int parameter = 0, std::uint32_t arguments = 0,
                    std::string_view data = "");

private:
    Rig& m_rig;
    Script& m_script;
    SpiHost m_spi;
    int m_index = 0;
    int m_kind = 0;
    std::size_t m_data_size = 112;
};

}  // namespace pintwin::fuzz

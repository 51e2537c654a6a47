#include <pintwin/testbenches/fuzz/ecm_host.h>
#include <pintwin/testbenches/models/ecm_xf/host.h>

namespace pintwin::fuzz {

EcmHost::EcmHost(Rig& rig, Script& script)
    : m_rig(rig), m_script(script), m_spi(rig, script, "ecm", {.hertz = 20e6, .mode = 0}, 10ms) {}

void EcmHost::operator()(unsigned step) {
    if (step < Command) return m_spi(step);
    test::EcmCommand command{m_script.byte(), m_script.byte(), m_script.number<std::uint32_t>(),
                             m_script.block()};
    const std::uint8_t extras = m_script.byte();
    if ((extras & 1) != 0) command.length = m_script.number<std::uint16_t>();
    if ((extras & 2) != 0) command.control = m_script.byte();
    if ((extras & 4) != 0) command.clear_interrupts = command.gpio = m_script.number<std::uint32_t>();
    if ((extras & 8) == 0) ++m_index;
    m_spi.send(test::ecm_frame(command, m_index, m_data_size, m_kind));
    if (command.code == 23 && command.length >= 32 && command.length <= 1408) m_data_size = command.length;
    if (command.code == 25 && command.parameter < 4) m_kind = command.parameter;
    if (step != Await) return;
    for (Time pause = 4ms; pause < 100ms; pause *= 2) {
        m_rig.timeline().wait(pause);
        if (!test::EcmReply{m_spi.send(test::ecm_frame({}, ++m_index, m_data_size, m_kind))}.busy()) break;
    }
}

void EcmHost::add(Seed& seed, Step step, int code, int parameter, std::uint32_t arguments,
                  std::string_view data) {
    seed.byte(Play::own + step).byte(code).byte(parameter).put(arguments).block(data).byte(0);
}

}  // namespace pintwin::fuzz

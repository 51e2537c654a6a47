#include <pintwin/models/ethercat/chip/chip.h>
#include <pintwin/models/ethercat/segment.h>
#include <pintwin/models/ethercat/traffic.h>

#include <stdexcept>

namespace pintwin::ethercat {
namespace {

constexpr std::uint8_t digital_io_pdi = 0x04;  // it accesses the memory by itself
constexpr Time temporary_loop_time = 1s;

const EscOptions& checked(const EscOptions& options) {
    if (options.fmmus > 16 || options.sync_managers > 16 || options.ram_kib > 60) {
        throw std::invalid_argument("an ESC has up to 16 FMMUs, 16 SyncManagers and 60 KiB of RAM");
    }
    return options;
}

std::uint16_t known_commands(std::uint16_t features) {
    const auto bit = [](Command command) { return 1U << static_cast<unsigned>(command); };
    unsigned commands = 2 * bit(Command::Frmw) - 1;
    if ((features & reg::feature::no_lrw) != 0) commands &= ~bit(Command::Lrw);
    if ((features & reg::feature::no_physical_exchange) != 0) {
        commands &= ~(bit(Command::Aprw) | bit(Command::Fprw) | bit(Command::Brw));
    }
    return static_cast<std::uint16_t>(commands);
}

}  // namespace

Chip::Chip(Simulation& simulation, const std::string& part, const EscOptions& options)
    : Connector(part, "ethercat"),
      m_commands(known_commands(options.features)),
      m_memory(reg::process_ram + 1024 * checked(options).ram_kib),
      m_timeline(simulation.timeline),
      m_timer(m_timeline,
              [this] {
                  catch_up();
                  watch_outlets();
                  publish();
              }),
      m_clock(options.ppm, options.clock_start),
      m_options(options),
      m_eeprom(options, m_memory.data()),
      m_audit(simulation.findings, part) {
    m_options.eeprom = Bytes{};
    reset();
}

std::string_view Chip::bus_type() const {
    return bus_type_name;
}

void Chip::reset() {
    std::ranges::fill(m_memory, 0);
    for (const Register& row : register_map()) {
        if (row.reset != 0) std::memcpy(&m_memory[row.address], &row.reset, row.size);
    }
    m_memory[reg::type] = m_options.type;
    m_memory[reg::revision] = m_options.revision;
    store(&m_memory[reg::build], m_options.build);
    m_memory[reg::fmmu_count] = static_cast<std::uint8_t>(m_options.fmmus);
    m_memory[reg::sync_manager_count] = static_cast<std::uint8_t>(m_options.sync_managers);
    m_memory[reg::ram_size] = static_cast<std::uint8_t>(m_options.ram_kib);
    m_memory[reg::port_descriptor] = m_options.ports;
    store(&m_memory[reg::features], m_options.features);

    m_passing = {};
    m_register_writes.clear();
    m_managers = {};
    m_al_events = 0;
    m_ecat_events = m_activation_events = 0;
    m_enabled = m_reconfiguring = m_deactivating = m_watchdog_feeders = m_event_raisers = 0;
    m_state_requested = m_pdi_used = m_narrow_start = false;
    m_clock.restart(m_time);
    m_sync = {};
    m_time_offset = m_latching_frame = 0;
    m_process_watchdog = m_pdi_watchdog = {};
    set_watchdog_times();
    m_pdi_watchdog.trigger(m_time);
    m_eeprom.reset();
    apply_configuration();
    m_effects = Remap | LoopControl;
    settle();
}

void Chip::apply_configuration() {
    sync().set_pulse_length(10 * std::uint64_t{get<std::uint16_t>(reg::sync_pulse_length)});
}

void Chip::set_power(bool on) {
    if (on == m_powered) return;
    catch_up();
    m_powered = on;
    reset();
    if (joined()) m_traffic->power_changed(m_position);
    publish();
}

void Chip::finish(bool complete) {
    catch_up();
    check_pdi_watchdog();
    for (unsigned number = 0; number < m_options.sync_managers; ++number) {
        const SyncManager& manager = m_managers[number];
        const bool too_late = complete && manager.mode() == SyncManager::Mode::Mailbox;
        m_audit.check_left_open(manager, number, m_time, too_late ? Time{-1} : Audit::patience);
    }
}

void Chip::catch_up() {
    const Time now = m_timeline.now();
    if (joined()) m_traffic->catch_up(now);
    advance_to(now);
}

void Chip::advance_to(Time time) {
    while (std::min(m_passing.ends, m_next_event) <= time) {
        if (m_passing.ends <= m_next_event) [[likely]] {
            end_frame();
        } else {
            handle_next_event();
        }
    }
    m_time = time;
}

[[gnu::noinline]] void Chip::handle_next_event() {
    m_time = m_next_event;
    plan_next_event();
    if (m_next_event > m_time) return;  // the watchdog has been fed since
    if (m_process_watchdog.due() <= m_time) {
        m_process_watchdog.expire();
        count_error(reg::process_watchdog_counter);
        m_al_events |= reg::al_event::watchdog;
        const bool below_op =
            m_state_requested && (m_memory[reg::al_control] & reg::al::state_mask) != reg::al::op;
        (below_op ? m_audit.idle_watchdog : m_audit.watchdog)
            .fail_at(m_time, "the process data watchdog expires after {} without outputs",
                     format_time(m_process_watchdog.timeout()));
    }
    if (m_eeprom.due() <= m_time) {
        m_eeprom.finish();
        apply_configuration();
    }
    if (m_loops_revert <= m_time) {
        m_loops_revert = never;
        m_memory[reg::loop_control] = m_lasting_loops;
        m_ports.set_loops(m_lasting_loops);
    }
    settle();
}

void Chip::plan_next_event() {
    m_next_event = std::min({m_process_watchdog.due(), m_eeprom.due(), m_loops_revert});
}

// No output shows this watchdog, so it is judged only when someone could notice.
void Chip::check_pdi_watchdog() {
    const Time due = m_pdi_watchdog.due();
    if (due >= m_time || m_options.pdi_polled || m_memory[reg::pdi_control] == digital_io_pdi) return;
    m_pdi_watchdog.expire();
    count_error(reg::pdi_watchdog_counter);
    if (m_pdi_used) {
        m_audit.pdi_watchdog.fail_at(due, "the PDI watchdog expires after {} without an access",
                                     format_time(m_pdi_watchdog.timeout()));
    }
}

void Chip::set_watchdog_times() {
    check_pdi_watchdog();
    const Time tick = (get<std::uint16_t>(reg::watchdog_divider) + 2) * Time{40ns};
    m_process_watchdog.set_timeout(get<std::uint16_t>(reg::process_watchdog_time) * tick, m_time);
    m_pdi_watchdog.set_timeout(get<std::uint16_t>(reg::pdi_watchdog_time) * tick, m_time);
}

void Chip::join(Traffic& traffic, std::size_t position) {
    m_traffic = &traffic;
    m_position = position;
}

void Chip::set_link(unsigned port, bool linked, bool from_the_start) {
    if (linked == m_ports.linked(port)) return;
    if (m_ports.set_link(port, linked)) count_error(reg::lost_link_counters + port);
    if (!from_the_start) m_ecat_events |= reg::ecat_event::dl_status;
}

void Chip::set_loops() {
    const bool temporary = (m_memory[reg::dl_control] & reg::dl::temporary_loop) != 0;
    m_loops_revert = temporary ? m_time + temporary_loop_time : never;
    if (!temporary) m_lasting_loops = m_memory[reg::loop_control];
    m_ports.set_loops(m_memory[reg::loop_control]);
}

}  // namespace pintwin::ethercat

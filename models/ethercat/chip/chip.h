#pragma once

#include <pintwin/models/core/connector.h>
#include <pintwin/models/core/pin.h>
#include <pintwin/models/ethercat/chip/audit.h>
#include <pintwin/models/ethercat/chip/eeprom.h>
#include <pintwin/models/ethercat/chip/fmmus.h>
#include <pintwin/models/ethercat/chip/leds.h>
#include <pintwin/models/ethercat/chip/local_clock.h>
#include <pintwin/models/ethercat/chip/passage.h>
#include <pintwin/models/ethercat/chip/ports.h>
#include <pintwin/models/ethercat/chip/register_map.h>
#include <pintwin/models/ethercat/chip/sync_unit.h>
#include <pintwin/models/ethercat/chip/watchdog.h>
#include <pintwin/models/ethercat/esc_output.h>

namespace pintwin::ethercat {

class Traffic;

/// The inside of an Esc, which joins its units.
///
/// It lags behind the timeline. Frames reach it late but in order, each with its own arrival time, and
/// whoever looks at it first calls catch_up(). Only publish() touches pins and listeners, always at the
/// present, so the timer is due whenever something that is watched may change.
class Chip final : public Connector {
public:
    Chip(Simulation& simulation, const std::string& part, const EscOptions& options);

    // chip.cpp: time, reset and links.
    std::string_view bus_type() const override;
    std::size_t address_space() const { return m_memory.size(); }
    Eeprom& eeprom() { return m_eeprom; }
    Timeline& timeline() const { return m_timeline; }
    void catch_up();
    void reset();
    void set_power(bool on);
    void finish(bool complete);

    void join(Traffic& traffic, std::size_t position);
    bool joined() const { return m_traffic != nullptr; }
    /// Whether that port can have a link.
    bool offers_link(unsigned port) const { return m_powered && (m_options.ports >> 2 * port & 2) != 0; }
    Time forwarding_delay() const { return m_options.forwarding_delay; }
    /// After catch_up(), and before publish(). A link that is there from the start raises no event.
    void set_link(unsigned port, bool linked, bool from_the_start = false);

    // frames.cpp
    /// A long line outgrows the processor's caches. These fetch what receive() will need, in two steps, since
    /// the state tells where the buffers are.
    void prefetch_state() const;
    void prefetch_buffers() const;
    Route receive(Passage& frame, Time arrival);
    /// The frame passes port 1 on its way back. One that is neither damaged nor latched need not be shown.
    void pass_back(Passage& frame, Time arrival);
    /// The rest of that frame will not come.
    void cut_short(const Passage& frame);

    // memory.cpp
    void pdi_read(std::size_t address, std::span<std::uint8_t> data);
    void pdi_write(std::size_t address, ByteView data);
    std::uint8_t peek(std::size_t address);

    // outputs.cpp
    bool level(EscOutput output);
    void drive(EscOutput output, Pin& pin);
    void listen(EscOutput output, std::function<void(bool)> listener);
    void publish();

    std::function<void()> on_network_reset;

private:
    struct Outlet {
        Pin* pin = nullptr;
        std::function<void(bool)> listener;
        bool level = false;  // as the listener last heard
    };
    struct RegisterWrite {
        reg::Address address;
        std::uint8_t value;
    };
    /// What a frame or a PDI access has set in motion, to be acted on when all its bytes are stored.
    enum Effect : std::uint16_t {
        RegisterWrites = 1 << 0,
        ReadDlStatus = 1 << 1,
        ReadAlStatus = 1 << 2,
        LatchTimes = 1 << 3,
        CompareTime = 1 << 4,
        RegistersUnlocked = 1 << 5,
        MemoryUnlocked = 1 << 6,
        Remap = 1 << 7,
        EepromCommand = 1 << 8,
        SyncActivation = 1 << 9,
        StartTime = 1 << 10,
        Reset = 1 << 11,
        TimeOffset = 1 << 12,
        LoopControl = 1 << 13,
        WatchdogTimes = 1 << 14,
    };
    /// The frame that is passing, until it ends.
    struct Passing {
        Time ends = never;
        std::uint64_t serial = 0;
        std::uint16_t closing = 0;  // a bit for each SyncManager
        std::uint16_t effects = 0;
        Damage damage = Damage::None;
        bool spoilt = false;  // damaged or refused, so it commits nothing
    };
    struct Served {
        bool read = false;
        bool written = false;
    };
    enum class Merge { Replace, Or };

    template <typename Number>
    Number get(reg::Address address) const {
        return load<Number>(&m_memory[address]);
    }
    bool has(std::uint16_t feature) const { return (m_options.features & feature) != 0; }
    bool knows(Command command) const { return (m_commands & 1U << static_cast<unsigned>(command)) != 0; }
    bool configured(std::uint8_t bits) const { return (m_memory[reg::esc_configuration] & bits) != 0; }
    bool write_protected(reg::Address protection, Effect key) const {
        return m_memory[protection] != 0 && (m_passing.effects & key) == 0;
    }
    void count_error(std::size_t counter) {
        if (m_memory[counter] != 0xFF) ++m_memory[counter];
    }

    // chip.cpp
    void advance_to(Time time);
    void handle_next_event();
    void plan_next_event();
    void check_pdi_watchdog();
    void set_watchdog_times();
    void apply_configuration();
    void set_loops();

    // frames.cpp
    void serve(Request& request);
    void serve_logical(Request& request, bool reads, bool writes);
    void serve_addressed(Request& request);
    void serve_physical(Request& request, bool reads, bool writes, Merge merge = Merge::Replace);
    template <bool Write>
    bool serve_window(const Window& window, Request& request);
    bool serve_window_slowly(const Window& window, bool write, const Request& request);
    Served serve_others(const Request& request, bool reads, bool writes, Served served);
    bool serve_mapping(const Mapping& mapping, std::uint32_t start, std::span<std::uint8_t> data);
    void end_frame();
    void hand_over_to_pdi(unsigned closing);
    void commit_registers();
    void count_damage(unsigned port, Damage damage);

    // memory.cpp
    bool read(Side side, std::size_t address, std::span<std::uint8_t> data, Merge merge = Merge::Replace);
    bool write(Side side, std::size_t address, ByteView data);
    std::uint8_t* claim(Side side, bool write, std::size_t address, std::size_t& count);
    std::uint8_t* claim_buffer(unsigned number, Side side, bool write, std::size_t offset, std::size_t count);
    static void deliver(const std::uint8_t* cells, std::span<std::uint8_t> data, Merge merge);
    std::uint8_t unmapped_bits(std::size_t address) const;
    void configure_sync_manager(unsigned number);
    bool begin_pdi_access();

    // registers.cpp
    Place find(std::size_t address) const;
    std::size_t run_length(const Place& place) const;
    bool read_registers(Side side, std::size_t address, std::span<std::uint8_t> data, Merge merge);
    void refresh(const Place& place, Side side);
    void note_read(const Place& place, Side side);
    bool may_write(const Place& place, Side side) const;
    std::size_t write_registers(Side side, std::size_t address, ByteView data);
    void defer_write(const Place& place, std::size_t address, ByteView data);
    void store_register(Side side, std::size_t address, std::uint8_t value);
    void react(const Place& place, Side side, std::uint8_t value);
    void advance_reset(Side side, std::uint8_t value);
    void settle();

    // clocks.cpp
    std::uint64_t system_time() const { return m_clock.at(m_time) + m_time_offset; }
    SyncUnit& sync();
    void refresh_clock(const Place& place, Side side);
    void note_arrival(const Place& place, ByteView data);
    void settle_arrival(unsigned effects);
    bool narrow_start() const;
    void react_clock(const Place& place, std::uint8_t value);
    void settle_clock(unsigned effects);

    // outputs.cpp
    std::uint32_t al_events(std::uint32_t wanted = 0xFFFFFFFF);
    std::uint32_t sync_events_mapped() const;
    bool pin_level(EscOutput output);
    void update_leds();
    void watch_outlets();
    bool frame_end_is_urgent() const;
    Time next_change(EscOutput output);
    void wake_by(Time time);

    // What every frame needs comes first, to share few cache lines.
    Time m_time{};
    Time m_next_event = never;  // may be too early
    Passing m_passing;
    Watchdog m_process_watchdog;
    Activity m_activity;
    Fmmus m_fmmus;
    std::uint32_t m_al_events = 0;  // without those of the SYNC unit and of activation
    std::uint32_t m_al_event_mask = 0;
    std::uint32_t m_ecat_events = 0;
    std::uint16_t m_ecat_event_mask = 0;
    std::uint16_t m_station = 0;
    // Each has a bit for each output.
    std::uint16_t m_watched = 0;
    std::uint16_t m_connected = 0;  // to a pin or a listener, at any time
    // Each has a bit for each SyncManager.
    std::uint16_t m_enabled = 0;
    std::uint16_t m_watchdog_feeders = 0;
    std::uint16_t m_event_raisers = 0;
    std::uint16_t m_deactivating = 0;

    std::uint16_t m_commands = 0;  // a bit for each that the chip knows
    bool m_ethercat_only = true;
    bool m_use_alias = false;
    Ports m_ports;
    std::array<SyncManager, 16> m_managers;

    Bytes m_memory;
    Timeline& m_timeline;
    Traffic* m_traffic = nullptr;
    std::size_t m_position = 0;
    bool m_powered = true;
    bool m_reset_unannounced = false;
    Timer m_timer;

    LocalClock m_clock;
    SyncUnit m_sync;
    std::uint64_t m_time_offset = 0;
    std::uint64_t m_arrival_count = 0;  // the local time at which the passing frame began
    std::uint64_t m_latching_frame = 0;
    std::uint64_t m_frozen_time = 0;
    std::uint32_t m_received_time = 0;
    bool m_narrow_start = false;
    std::uint8_t m_test_pulse = 0;

    std::vector<RegisterWrite> m_register_writes;
    std::uint16_t m_effects = 0;
    std::uint16_t m_reconfiguring = 0;
    std::uint16_t m_activation_events = 0;
    std::uint16_t m_eeprom_control = 0;
    bool m_state_requested = false;
    std::uint64_t m_reset_frame = 0;
    std::uint8_t m_lasting_loops = 0;
    Time m_loops_revert = never;
    Watchdog m_pdi_watchdog;
    bool m_guarded = false;  // write protection is on, or the RAM is locked
    bool m_pdi_used = false;

    EscOptions m_options;
    Eeprom m_eeprom;
    PatternLed m_run_led;
    PatternLed m_error_led;
    std::array<Outlet, static_cast<std::size_t>(EscOutput::Link1) + 1> m_outlets;
    Audit m_audit;
};

}  // namespace pintwin::ethercat

#pragma once

#include <pintwin/platforms/board/board.h>
#include <pintwin/testbenches/fuzz/script.h>
#include <pintwin/testbenches/fuzz/target.h>

namespace pintwin::fuzz {

const Catalogue& catalogue();

void require_same_on_both_paths(const std::string& by_transfers, const std::string& by_pins);

/// A board in a SystemC kernel of its own, so that no input meets what another has left.
class Rig {
public:
    /// Throws an InputError.
    Rig(const Config& description, const BusOptions& options = {}, bool transcript = false);
    ~Rig();

    Board& board() { return m_board; }
    Timeline& timeline() { return m_simulation.timeline; }

    /// Runs `body` as an actor, once. Returns what it noted, then the findings and the transcript.
    std::string run(const std::function<void()>& body);
    void note(std::string_view line) { m_notes.append(line) += '\n'; }

private:
    class Kernel {
    public:
        Kernel();
        ~Kernel();
        Kernel(const Kernel&) = delete;
        Kernel& operator=(const Kernel&) = delete;

    private:
        sc_core::sc_simcontext* m_outer;
    };

    Simulation& listened_to(bool transcript);

    Kernel m_kernel;
    Simulation m_simulation;
    std::string m_notes;
    std::string m_transcript;
    Board m_board;
};

/// A target whose input is a row of steps on a board.
///
/// The input begins with a byte of Flags and some settings of the first part. Each step is a Step and its
/// fields.
struct Play {
    enum Flags : std::uint8_t { Transcript = 0x01, BothPaths = 0x0E };
    enum Step : std::uint8_t { Wait, Set, Get, PowerCycle };
    /// The first of a target's own steps.
    static constexpr unsigned own = PowerCycle + 1;
    using Player = std::function<void(unsigned own_step)>;

    /// The start of an input with no flags and no settings.
    static Seed seed() { return Seed{}.byte(0).byte(0); }
    /// With BothPaths, requires transfers and pins to give the same.
    void operator()(ByteView input) const;

    Config board;
    /// No step starts after this.
    Time length;
    unsigned own_steps;
    /// Called by the actor, before the first step.
    Player (*begin)(Rig& rig, Script& script);
};

}  // namespace pintwin::fuzz

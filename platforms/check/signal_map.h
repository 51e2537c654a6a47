#pragma once

#include <pintwin/vcd/reader.h>

#include <span>

namespace pintwin::check {

/// A wire of a bus, as --map calls it.
struct Role {
    std::string_view name;
    std::string_view words;       ///< by which signals for it are commonly named, with spaces between
    std::string_view weak_words;  ///< the same, but used for other things too
    bool required = true;
    bool repeats = false;  ///< it may stand several times, and is never proposed
};

/// Which signal of a capture plays which role.
class SignalMap {
public:
    struct Entry {
        std::string_view role;
        std::string signal;
        vcd::Reader::Bit bit;
    };

    /// `given` holds "ROLE=SIGNAL" texts. If they leave out a required role, the rest is proposed from the
    /// signals' names. `layouts` are the sets of roles that the bus may have, the likeliest first.
    /// Throws an InputError.
    SignalMap(const vcd::Reader& reader, std::span<const std::string> given,
              std::span<const std::span<const Role>> layouts);

    const std::vector<Entry>& entries() const { return m_entries; }
    /// The position of the first entry for `role`.
    std::optional<std::size_t> find(std::string_view role) const;
    bool proposed() const { return m_proposed; }
    /// "scl=SCL,sda=SDA"
    std::string text() const;

private:
    void add(const Role& role, const std::string& signal);
    void propose(std::span<const Role> roles);
    std::vector<std::string> candidates(const Role& role) const;
    std::string signal_names() const;

    const vcd::Reader& m_reader;
    std::vector<Entry> m_entries;
    bool m_proposed = false;
};

}  // namespace pintwin::check

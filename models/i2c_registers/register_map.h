#pragma once

#include <pintwin/models/core/bytes.h>
#include <pintwin/models/core/form.h>
#include <pintwin/models/core/settings.h>

#include <deque>

namespace pintwin::i2c_registers {

enum class Access : std::uint8_t { ReadWrite, ReadOnly, WriteOnly, ClearOnRead, WriteOneToClear, Unlisted };

extern const Form registers_form;

/// The registers that a board file describes, as bytes in the order in which the bus carries them.
struct RegisterMap {
    struct Register {
        std::string name;
        std::size_t first;  ///< an index into `bytes`
        std::size_t size;
    };

    /// Throws an InputError.
    explicit RegisterMap(const Settings& settings);

    std::int64_t get(const Register& which) const;
    /// A negative value is stored as two's complement. Throws an InputError if it does not fit.
    void set(const Register& which, std::int64_t value);

    std::size_t word;  ///< bytes at each register address
    bool big_endian;
    std::uint8_t fill;
    Bytes bytes;
    std::vector<Access> access;  ///< for each byte
    std::deque<Register> named;

private:
    void add(const Config::Member& entry);
};

}  // namespace pintwin::i2c_registers

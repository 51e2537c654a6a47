#include <pintwin/models/core/names.h>
#include <pintwin/models/i2c_registers/register_map.h>

#include <fmt/core.h>

#include <algorithm>

namespace pintwin::i2c_registers {
namespace {

constexpr std::string_view access_names[] = {"read-write", "read-only", "write-only", "clear-on-read",
                                             "write-1-to-clear"};

constexpr Parameter register_keys[] = {
    {.name = "at",
     .kind = Kind::Integer,
     .required = true,
     .allowed = {"0"},
     .summary = "its register address"},
    {.name = "value", .kind = Kind::Integer, .fallback = "0", .summary = "at power-on"},
    {.name = "access",
     .kind = Kind::Choice,
     .choices = access_names,
     .fallback = "read-write",
     .summary = "from the bus"},
    {.name = "bytes", .kind = Kind::Integer, .allowed = {"1", "4"}, .summary = "to span several addresses"},
};
constexpr Form register_form = form::keys(register_keys);

std::size_t address_count(const Settings& settings) {
    const std::int64_t reachable = std::int64_t{1} << 8 * settings.integer("pointer-bytes");
    if (!settings.given("size")) return static_cast<std::size_t>(reachable);
    if (reachable > 1 && settings.integer("size") > reachable) {
        settings.refuse("size",
                        fmt::format("its pointer reaches {} registers; see 'pointer-bytes'", reachable));
    }
    return static_cast<std::size_t>(settings.integer("size"));
}

}  // namespace

constexpr Form registers_form = form::names_of(register_form);

RegisterMap::RegisterMap(const Settings& settings)
    : word(static_cast<std::size_t>(settings.integer("register-bytes"))),
      big_endian(settings.text("byte-order") == "big"),
      fill(static_cast<std::uint8_t>(settings.integer("fill"))),
      bytes(address_count(settings) * word, fill),
      access(bytes.size(), settings.given("registers") ? Access::Unlisted : Access::ReadWrite) {
    for (const Config::Member& entry : settings.tree("registers").members())
        at_location(entry.where, [&] { add(entry); });
}

void RegisterMap::add(const Config::Member& entry) {
    if (entry.value.shape() != Config::Shape::Map || same_name(entry.key, "fault")) {
        throw InputError(
            "a register has a name other than 'fault', and reads like 'id: {at: 0x0F, value: 0x33}'");
    }
    const Settings settings(entry.value, register_keys);
    const auto at = static_cast<std::size_t>(settings.integer("at"));
    const std::size_t size =
        settings.given("bytes") ? static_cast<std::size_t>(settings.integer("bytes")) : word;
    if (size % word != 0) settings.refuse("bytes", fmt::format("each address has {} bytes", word));
    if (at >= bytes.size() / word || at * word + size > bytes.size()) {
        settings.refuse("at", fmt::format("the last register is 0x{:02X}", bytes.size() / word - 1));
    }
    const std::span cells(&access[at * word], size);
    if (std::ranges::count(cells, Access::Unlisted) != std::ssize(cells)) {
        settings.refuse("at", entry.key + " overlaps another register");
    }
    std::ranges::fill(cells, static_cast<Access>(settings.choice("access")));
    set(named.emplace_back(Register{entry.key, at * word, size}), settings.integer("value"));
}

std::int64_t RegisterMap::get(const Register& which) const {
    std::int64_t value = 0;
    for (std::size_t i = 0; i < which.size; ++i)
        value = value << 8 | bytes[which.first + (big_endian ? i : which.size - 1 - i)];
    return value;
}

void RegisterMap::set(const Register& which, std::int64_t value) {
    const std::int64_t span = std::int64_t{1} << 8 * which.size;
    if (value >= span || value < -span / 2) {
        throw InputError(
            fmt::format("{} does not fit in the {} bits of {}", value, 8 * which.size, which.name));
    }
    for (std::size_t i = 0; i < which.size; ++i) {
        bytes[which.first + (big_endian ? which.size - 1 - i : i)] =
            static_cast<std::uint8_t>(value >> 8 * i);
    }
}

}  // namespace pintwin::i2c_registers

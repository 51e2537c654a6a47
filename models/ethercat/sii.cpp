#include <pintwin/models/core/input_error.h>
#include <pintwin/models/ethercat/sii.h>
#include <pintwin/models/ethercat/sii_layout.h>

#include <boost/crc.hpp>
#include <fmt/format.h>

#include <algorithm>

namespace pintwin::sii {
namespace {

/// Appends each value, low byte first, in the width of its type.
template <typename... Values>
void put(Bytes& out, Values... values) {
    const auto one = [&](auto value) {
        for (std::size_t i = 0; i < sizeof value; ++i)
            out.push_back(static_cast<std::uint8_t>(static_cast<std::uint64_t>(value) >> (8 * i)));
    };
    (one(values), ...);
}

/// Masters show an image's text as Latin-1. Text that does not fit it stays UTF-8.
std::string latin1_if_possible(const std::string& text) {
    std::string out;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const auto lead = static_cast<std::uint8_t>(text[i]);
        if (lead < 0x80) {
            out += text[i];
        } else if ((lead & 0xFE) == 0xC2 && i + 1 < text.size()) {
            out += static_cast<char>(lead << 6 | (text[++i] & 0x3F));
        } else {
            return text;
        }
    }
    return out;
}

class StringTable {
public:
    /// Names are only labels, so one that is too long is cut, and those past the 255th are left out.
    std::uint8_t number_of(const std::string& text) {
        if (text.empty()) return 0;
        const std::string stored = latin1_if_possible(text).substr(0, 255);
        const auto position = std::ranges::find(m_strings, stored) - m_strings.begin();
        if (position == 255) return 0;
        if (position == std::ssize(m_strings)) m_strings.push_back(stored);
        return static_cast<std::uint8_t>(position + 1);
    }

    Bytes data() const {
        if (m_strings.empty()) return {};
        Bytes out{static_cast<std::uint8_t>(m_strings.size())};
        for (const std::string& text : m_strings) {
            out.push_back(static_cast<std::uint8_t>(text.size()));
            out.insert(out.end(), text.begin(), text.end());
        }
        return out;
    }

private:
    std::vector<std::string> m_strings;
};

Bytes header_of(const Device& device) {
    Bytes out(device.config.begin(), device.config.end());
    const Identity& id = device.identity;
    put(out, std::uint16_t{checksum(device.config)}, id.vendor, id.product, id.revision, id.serial);
    out.resize(layout::boot_mailbox);
    for (const Mailbox& box : {device.boot_mailbox, device.mailbox})
        put(out, box.out_start, box.out_size, box.in_start, box.in_size);
    put(out, device.protocols);
    out.resize(layout::size_word);
    put(out, static_cast<std::uint16_t>(device.eeprom_size / layout::bytes_per_kbit - 1), std::uint16_t{1});
    return out;
}

Bytes general_of(const Device& device, StringTable& strings) {
    const std::uint8_t order_code = strings.number_of(device.order_code);
    const std::uint8_t group = strings.number_of(device.group);
    const std::uint8_t none = 0;
    const auto speaks = [&](std::uint16_t bit) { return (device.protocols & bit) != 0; };
    std::uint16_t ports = 0;
    for (std::size_t i = 0; i < device.ports.size(); ++i)
        ports |= static_cast<std::uint16_t>(static_cast<unsigned>(device.ports[i]) << (4 * i));
    Bytes out;
    put(out, group, none, order_code, strings.number_of(device.name), none, device.coe_details,
        speaks(protocol::foe), speaks(protocol::eoe), speaks(protocol::soe), device.cia402_channels, none,
        device.flags, device.ebus_milliamps, group, none, ports);
    out.resize(32);
    return out;
}

Bytes pdos_of(const std::vector<Pdo>& pdos, StringTable& strings) {
    Bytes out;
    for (const Pdo& pdo : pdos) {
        if (pdo.entries.size() > 255)
            throw InputError(fmt::format("PDO 0x{:04X} has more than 255 entries", pdo.index));
        put(out, pdo.index, static_cast<std::uint8_t>(pdo.entries.size()), pdo.sync_manager, std::uint8_t{0},
            strings.number_of(pdo.name), pdo.flags);
        for (const PdoEntry& entry : pdo.entries) {
            put(out, entry.index, entry.subindex, strings.number_of(entry.name), entry.type, entry.bits,
                std::uint16_t{0});
        }
    }
    return out;
}

Bytes clock_modes_of(const Device& device, StringTable& strings) {
    Bytes out;
    for (const ClockMode& mode : device.clock_modes) {
        put(out, mode.sync0_cycle, mode.sync0_shift, mode.sync1_shift, mode.sync1_factor,
            mode.assign_activate, mode.sync0_factor, strings.number_of(mode.name));
        put(out, strings.number_of(mode.description), std::uint32_t{0});
    }
    return out;
}

std::vector<Category> categories_of(const Device& device) {
    StringTable strings;
    std::vector<Category> all{{layout::general, general_of(device, strings)}, {layout::fmmus}};
    for (const Fmmu fmmu : device.fmmus) put(all.back().data, fmmu);
    all.push_back({layout::sync_managers});
    for (const SyncManager& sm : device.sync_managers)
        put(all.back().data, sm.start, sm.length, sm.control, std::uint8_t{0}, sm.enable, sm.use);
    all.push_back({layout::tx_pdos, pdos_of(device.tx_pdos, strings)});
    all.push_back({layout::rx_pdos, pdos_of(device.rx_pdos, strings)});
    all.push_back({layout::clock_modes, clock_modes_of(device, strings)});
    all.push_back({layout::strings, strings.data()});
    std::erase_if(all, [](const Category& category) { return category.data.empty(); });
    all.insert(all.end(), device.other_categories.begin(), device.other_categories.end());
    // A device's firmware finds its own categories, 1 to 9, straight after the header.
    std::ranges::stable_sort(all, {}, &Category::type);
    return all;
}

}  // namespace

std::uint8_t checksum(ByteView config) {
    return boost::crc<8, 0x07, 0xFF, 0, false, false>(config.data(),
                                                      std::min(config.size(), layout::checksum));
}

Bytes make_image(const Device& device) {
    const std::size_t size = device.eeprom_size;
    if (size < header_size || size > largest_image || size % layout::bytes_per_kbit != 0) {
        throw InputError(fmt::format("an EEPROM holds a multiple of 128 bytes, up to {}, and not {}",
                                     largest_image, size));
    }
    Bytes image = header_of(device);
    for (const Category& category : categories_of(device)) {
        const std::size_t words = (category.data.size() + 1) / 2;
        if (words > 0xFFFF) throw InputError(fmt::format("category {} is too long", category.type));
        put(image, category.type, static_cast<std::uint16_t>(words));
        image.insert(image.end(), category.data.begin(), category.data.end());
        if (image.size() % 2 != 0) image.push_back(0xFF);
    }
    put(image, layout::end);
    if (image.size() > size) {
        throw InputError(fmt::format("the device's description needs {} bytes, and its EEPROM has {}",
                                     image.size(), size));
    }
    image.resize(size, 0xFF);
    return image;
}

}  // namespace pintwin::sii

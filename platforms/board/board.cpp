#include <pintwin/models/core/form.h>
#include <pintwin/models/core/names.h>
#include <pintwin/platforms/board/board.h>
#include <pintwin/vcd/encoding.h>

#include <algorithm>

namespace pintwin {
namespace {

constexpr std::string_view name_pattern = "^[A-Za-z_][A-Za-z0-9_-]{0,63}$";
constexpr Form part_form = form::defined("part");
constexpr Form bus_form = form::defined("bus");
constexpr Form parts_form = form::names_of(part_form, name_pattern);
constexpr Form buses_form = form::names_of(bus_form, name_pattern);
constexpr Form wires_form = form::names_of(member_paths, member_path.pattern);

constexpr Parameter board_keys[] = {
    {.name = "parts",
     .kind = Kind::Tree,
     .required = true,
     .summary = "each part's name, type and settings",
     .form = &parts_form},
    {.name = "buses",
     .kind = Kind::Tree,
     .summary = "each bus's name, type, parts and settings",
     .form = &buses_form},
    {.name = "wires",
     .kind = Kind::Tree,
     .summary = "for an output pin, the input pins that it drives",
     .form = &wires_form},
    {.name = "description", .summary = "what the board is for"},
};
constexpr Parameter type_key{.name = "type", .summary = "see pintwin list parts, or pintwin list buses"};
constexpr Parameter count_key{.name = "count",
                              .kind = Kind::Integer,
                              .fallback = "1",
                              .allowed = {"1", "4096"},
                              .summary = "makes several, numbered from 0"};
constexpr Parameter parts_key{.name = "parts",
                              .kind = Kind::Tree,
                              .summary = "those on the bus, as PART or PART.CONNECTOR",
                              .form = &form::texts};

std::pair<std::string, std::string> split_path(std::string_view typed) {
    const std::string path = vcd::plain_text(typed);
    const std::size_t dot = path.find('.');
    if (dot == std::string::npos) return {path, {}};
    return {path.substr(0, dot), path.substr(dot + 1)};
}

std::pair<std::string, std::string> split_member(std::string_view path, std::string_view what) {
    auto names = split_path(path);
    if (names.second.empty()) throw InputError(fmt::format("'{}' names no {}; write PART.NAME", path, what));
    return names;
}

template <typename Type>
const Type& type_of(const Config::Member& entry, const std::vector<const Type*>& types,
                    std::string_view what) {
    const Config* type = entry.value.find("type");
    if (type == nullptr) {
        std::vector<std::string> names;
        for (const Type* each : types) names.emplace_back(each->name);
        throw InputError(entry.where, fmt::format("{} has no 'type', such as '{}'", entry.key, names.at(0)));
    }
    return *at_location(type->where(), [&] { return find_named(types, &Type::name, what, type->text()); });
}

// The board's own keys are checked with the model's, so that a misspelling of either gets the nearest of
// both.
std::vector<Parameter> joined(ParameterTable own, const Parameter& shared) {
    std::vector<Parameter> table{type_key, shared};
    table.insert(table.end(), own.begin(), own.end());
    return table;
}

Connector& connector_of(const Part& part, std::string_view name, const BusType& type) {
    std::vector<Connector*> suitable;
    std::ranges::copy_if(part.connectors(), std::back_inserter(suitable),
                         [&](const Connector* connector) { return connector->bus_type() == type.name; });
    if (suitable.empty()) throw InputError(fmt::format("{} has no {} connector", part.basename(), type.name));
    if (name.empty()) return *suitable.front();
    return *find_named(suitable, &Connector::name, fmt::format("connector of {}", part.basename()), name);
}

}  // namespace

Value PropertyLink::accept(const Value& value) const {
    if (!property->set) throw InputError(name + " can be read but not set");
    return property->parameter.accept(value);
}

ParameterTable Board::parameters() {
    return board_keys;
}

std::vector<Parameter> Board::keys_of(const PartType& type) {
    return joined(type.parameters, count_key);
}

std::vector<Parameter> Board::keys_of(const BusType& type) {
    return joined(type.parameters, parts_key);
}

Board::Board(const sc_core::sc_module_name& name, Simulation& simulation, const Config& description,
             const Catalogue& catalogue, const BusOptions& options)
    : sc_module(name), m_simulation(simulation) {
    const Settings settings(description, board_keys);
    for (const auto& entry : settings.tree("parts").members()) {
        at_location(entry.where, [&] { add_parts(entry, catalogue); });
    }
    for (const auto& entry : settings.tree("buses").members()) plan_bus(entry, catalogue);
    for (NamedBus& bus : m_buses) at_location(bus.settings.where(), [&] { build_bus(bus, options); });
    for (const auto& entry : settings.tree("wires").members())
        at_location(entry.where, [&] { add_wire(entry); });
}

void Board::claim_name(const std::string& name, const Location& where) {
    const auto letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; };
    const auto legal = [&](char c) { return letter(c) || (c >= '0' && c <= '9') || c == '-'; };
    if (name.empty() || name.size() > 64 || !letter(name.front()) || !std::ranges::all_of(name, legal)) {
        throw InputError(where, fmt::format("'{:.70}' cannot be a name: start with a letter and use up to 64 "
                                            "letters, digits, '_' and '-'",
                                            name));
    }
    if (!m_names.insert(lower_case(name)).second) throw InputError(where, "two things are called " + name);
}

void Board::add_parts(const Config::Member& entry, const Catalogue& catalogue) {
    const PartType& type = type_of(entry, catalogue.parts, "part type");
    const std::vector<Parameter> table = keys_of(type);
    const Settings settings(entry.value, table);
    const std::int64_t count = settings.integer("count");
    if (std::ssize(m_parts) + count > most_parts) {
        throw InputError(fmt::format("a board has at most {} parts", most_parts));
    }
    const bool numbered = settings.given("count");
    if (numbered) claim_name(entry.key, entry.where);
    m_parts_by_name[lower_case(entry.key)] = {m_parts.size(), static_cast<std::size_t>(count)};
    const Config own = entry.value.without("type").without("count");
    for (std::int64_t i = 0; i < count; ++i) {
        const std::string name = numbered ? entry.key + std::to_string(i) : entry.key;
        claim_name(name, entry.where);
        m_parts_by_name[lower_case(name)] = {m_parts.size(), 1};
        m_parts.push_back({name, entry.key, type.create(name.c_str(), m_simulation, own)});
        m_files.load(*m_parts.back().model, own);
    }
}

void Board::plan_bus(const Config::Member& entry, const Catalogue& catalogue) {
    if (std::ssize(m_buses) == most_buses)
        throw InputError(entry.where, fmt::format("a board has at most {} buses", most_buses));
    claim_name(entry.key, entry.where);
    m_buses_by_name[lower_case(entry.key)] = m_buses.size();
    NamedBus bus{entry.key, &type_of(entry, catalogue.buses, "bus type"), entry.value, {}, nullptr};
    const std::vector<Parameter> table = keys_of(*bus.type);
    const Settings settings(entry.value, table);
    for (const Config& item : settings.tree("parts").items()) {
        at_location(item.where(), [&] { attach(bus, item.text()); });
    }
    m_buses.push_back(std::move(bus));
}

void Board::attach(NamedBus& bus, std::string_view path) {
    const auto [name, connector_name] = split_path(path);
    std::vector<const Part*> parts;
    for (const NamedPart& each : parts_called(name)) parts.push_back(each.model.get());
    if (parts.empty()) parts.push_back(&part(name));
    for (const Part* each : parts) {
        Connector& connector = connector_of(*each, connector_name, *bus.type);
        if (!m_attached.try_emplace(&connector, m_buses.size(), bus.attachments.size()).second)
            throw InputError(fmt::format("{} is on a bus already", path));
        bus.attachments.push_back({&connector, connector.part()});
    }
}

void Board::build_bus(NamedBus& bus, const BusOptions& options) {
    for (Attachment& attachment : bus.attachments) {
        const auto sibling = [&](const Connector* other) {
            return other != attachment.connector && other->bus_type() == bus.type->name &&
                   m_attached.contains(other);
        };
        if (std::ranges::any_of(part(attachment.label).connectors(), sibling)) {
            attachment.label += "_" + attachment.connector->name();
        }
    }
    const Settings settings(bus.settings.without("type").without("parts"), bus.type->parameters);
    bus.binding = bus.type->create({bus.name, m_simulation, settings, bus.attachments, options});
}

void Board::add_wire(const Config::Member& entry) {
    Pin& source = pin(entry.key);
    if (source.direction() != Pin::Direction::Output)
        throw InputError(entry.key + " is an input and drives nothing");
    for (const Config& item : entry.value.items()) {
        Pin& sink = at_location(item.where(), [&]() -> Pin& { return pin(item.text()); });
        if (sink.direction() != Pin::Direction::Input)
            item.refuse(item.text() + " is an output and cannot be driven");
        if (!m_wired.insert(&sink).second) item.refuse(item.text() + " is driven by another wire already");
        sink.set(source.level());
        source.subscribe([&sink](bool level) { sink.set(level); });
    }
}

void Board::finish(bool complete, bool may_save) {
    for (const NamedPart& each : m_parts) each.model->finish(complete);
    m_simulation.transcript.finish();
    if (may_save) m_files.save();
}

std::vector<FaultSite> Board::fault_sites() const {
    std::vector<FaultSite> sites;
    for (const NamedBus& bus : m_buses)
        std::ranges::move(bus.binding->fault_sites(), std::back_inserter(sites));
    return sites;
}

std::span<const Board::NamedPart> Board::parts_called(std::string_view name) const {
    const auto found = m_parts_by_name.find(lower_case(name));
    if (found == m_parts_by_name.end()) return {};
    return std::span(m_parts).subspan(found->second.first, found->second.second);
}

const Board::NamedPart& Board::named_part(std::string_view name) const {
    const auto parts = parts_called(name);
    const bool itself = !parts.empty() && same_name(parts.front().name, name);
    return itself ? parts.front() : find_named(m_parts, &NamedPart::name, "part", name);
}

const Board::NamedBus* Board::bus_called(std::string_view name) const {
    const auto found = m_buses_by_name.find(lower_case(name));
    return found != m_buses_by_name.end() ? &m_buses[found->second] : nullptr;
}

Part& Board::part(std::string_view name) const {
    return *named_part(name).model;
}

PropertyLink Board::property(std::string_view path) const {
    const auto [part_name, name] = split_member(path, "property");
    if (const NamedBus* bus = bus_called(part_name))
        return {std::string(path), &bus->binding->property(name)};
    return {std::string(path), &part(part_name).property(name)};
}

Pin& Board::pin(std::string_view path) const {
    const auto [part_name, name] = split_member(path, "pin");
    return part(part_name).pin(name);
}

Board::Access Board::access_for(std::string user, std::span<const Config> items) const {
    std::vector<std::string> known;
    for (const NamedBus& bus : m_buses) known.push_back(bus.name);
    for (const NamedPart& each : m_parts) {
        if (each.name == each.group + "0") known.push_back(each.group);
        known.push_back(each.name);
    }
    Access access{std::move(user), {}};
    for (const Config& item : items) {
        access.names.push_back(at_location(
            item.where(), [&] { return find_named(known, std::identity{}, "bus or part", item.text()); }));
    }
    return access;
}

void Board::check_access(const NamedBus& bus, std::span<const Attachment> attachments,
                         std::string_view what) const {
    if (m_access == nullptr) return;
    const auto listed = [&](const std::string& name) {
        return std::ranges::count(m_access->names, name) != 0;
    };
    const auto part_listed = [&](const Attachment& attachment) {
        const NamedPart& owner = named_part(attachment.connector->part());
        return listed(owner.name) || listed(owner.group);
    };
    if (listed(bus.name) || std::ranges::any_of(attachments, part_listed)) return;
    throw InputError(
        fmt::format("{} cannot reach {}: its 'buses' do not list {}", m_access->user, what, bus.name));
}

BusBinding& Board::bus(std::string_view name, const BusType& type) const {
    const NamedBus* const known = bus_called(name);
    const NamedBus& bus = known != nullptr ? *known : find_named(m_buses, &NamedBus::name, "bus", name);
    if (bus.type != &type)
        throw InputError(fmt::format("{} is of type {}, not {}", name, bus.type->name, type.name));
    check_access(bus, bus.attachments, name);
    return *bus.binding;
}

std::vector<BusBinding*> Board::buses(const BusType& type) const {
    std::vector<BusBinding*> found;
    for (const NamedBus& bus : m_buses) {
        if (bus.type == &type) found.push_back(bus.binding.get());
    }
    return found;
}

Board::Place Board::place_of(std::string_view path, const BusType& type) const {
    const auto [name, connector_name] = split_path(path);
    const Part& owner = part(name);
    const Connector& named = connector_of(owner, connector_name, type);
    // With no connector named, whichever one the board has wired will do, the default first.
    for (Connector* connector : owner.connectors()) {
        if (!connector_name.empty() && connector != &named) continue;
        const auto found = m_attached.find(connector);
        if (found == m_attached.end()) continue;
        const auto [index, position] = found->second;
        const NamedBus& bus = m_buses[index];
        if (bus.type != &type) continue;
        check_access(bus, {&bus.attachments[position], 1}, path);
        return {*bus.binding, position, *connector};
    }
    throw InputError(fmt::format("{} is on no {} bus of this board", path, type.name));
}

}  // namespace pintwin

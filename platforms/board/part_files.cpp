#include <pintwin/models/core/form.h>
#include <pintwin/models/core/names.h>
#include <pintwin/platforms/board/part_files.h>
#include <pintwin/platforms/files/output_file.h>
#include <pintwin/platforms/files/text_file.h>

#include <algorithm>

namespace pintwin {
namespace {

namespace fs = std::filesystem;

/// A setting that is only text stands for the table's first key.
Settings file_settings(const Config& setting, ParameterTable table) {
    if (setting.shape() != Config::Shape::Text) return {setting, table};
    return {Config::map({{std::string(table.front().name), setting, setting.where()}}, setting.where()),
            table};
}

fs::path path_for(const Part& part, const Settings& settings, std::string_view key) {
    if (settings.text(key).empty()) settings.refuse(key, "name a file");
    constexpr std::string_view mark = "{part}";
    std::string path = settings.path(key).string();
    if (const std::size_t at = path.rfind(mark); at != std::string::npos)
        path.replace(at, mark.size(), part.basename());
    return path;
}

Bytes bytes_in(const fs::path& path) {
    const std::string bytes = read_file(path);
    return {bytes.begin(), bytes.end()};
}

const Storage* find_sii(const Part& part) {
    const auto found = std::ranges::find(part.storages(), sii::eeprom_parameter.name, &Storage::name);
    const bool on_ethercat = std::ranges::count(part.connectors(), "ethercat", &Connector::bus_type) > 0;
    return on_ethercat && found != part.storages().end() ? &*found : nullptr;
}

void check_sii(ByteView image) {
    const auto printable = [](std::uint8_t c) { return c >= ' ' || c == '\t' || c == '\n' || c == '\r'; };
    if (!image.empty() && image[0] != 0xFF && std::ranges::all_of(image, printable))
        throw InputError("this is text, not a binary SII image; an ESI file goes under 'esi'");
    try {
        sii::parse_image(image);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}; to run with it all the same, add 'check: false'", error.what()));
    }
}

}  // namespace

void PartFiles::load(Part& part, const Config& settings) {
    const Config* esi = settings.find(sii::esi_parameter.name);
    if (esi != nullptr) at_location(esi->where(), [&] { load_esi(part, *esi); });
    for (const Storage& storage : part.storages()) {
        const Config* setting = settings.find(storage.name);
        if (setting == nullptr) continue;
        at_location(setting->where(),
                    [&] { load_storage(part, storage, *setting, &storage == find_sii(part)); });
    }
}

void PartFiles::load_esi(Part& part, const Config& setting) {
    const Settings settings = file_settings(setting, sii::esi_keys);
    const fs::path path = path_for(part, settings, "file");
    esi::Choice choice{settings.text("device")};
    if (settings.given("revision"))
        choice.revision = static_cast<std::uint32_t>(settings.integer("revision"));
    const std::string key =
        fmt::format("{}\n{}\n{}", path.string(), choice.device, settings.tree("revision").text());
    if (key != m_last_esi_key) {
        note_input(path);
        m_last_esi = esi::parse(read_file(path), path.string(), choice);
        m_last_esi_key = key;
    }
    if (auto* describable = dynamic_cast<sii::Describable*>(&part)) describable->adopt(m_last_esi.device);
    sii_of(part).load(m_last_esi.image);
}

void PartFiles::load_storage(const Part& part, const Storage& storage, const Config& setting, bool is_sii) {
    const Settings settings = file_settings(setting, form::storage_keys);
    if (!setting.where().file.empty()) note_input(setting.where().file);
    const auto load_from = [&](const fs::path& path, bool checked) {
        at_location({path.string()}, [&] {
            const Bytes bytes = bytes_in(path);
            if (checked) check_sii(bytes);
            storage.load(bytes);
        });
    };
    if (settings.given("load")) {
        note_input(path_for(part, settings, "load"));
        load_from(path_for(part, settings, "load"), is_sii && settings.flag("check"));
    }
    if (settings.given("keep")) {
        // It is not checked: what a master has damaged stays damaged, as on a real device.
        const fs::path path = path_for(part, settings, "keep");
        std::error_code ignored;
        if (fs::exists(path, ignored)) load_from(path, false);
        save_later(storage, path);
    }
    if (settings.given("save")) save_later(storage, path_for(part, settings, "save"));
}

void PartFiles::note_input(const fs::path& path) {
    if (std::ranges::count(m_inputs, path) != 0) return;
    if (std::ranges::any_of(m_outputs,
                            [&](const Output& output) { return would_replace(output.path, path); }))
        throw InputError(path.string() + " is saved by another part; give that output another name");
    m_inputs.push_back(path);
}

void PartFiles::save_later(const Storage& storage, const fs::path& path) {
    const auto replaced = [&](const fs::path& other) {
        return other.filename() == path.filename() && would_replace(path, other);
    };
    if (std::ranges::any_of(m_inputs, [&](const fs::path& input) { return would_replace(path, input); }))
        throw InputError(path.string() + " is an input; to write an image back, name it under 'keep' alone");
    if (std::ranges::any_of(m_outputs, replaced, &Output::path))
        throw InputError(path.string() +
                         " would be saved twice; {part} in a file's name stands for the part's");
    const OutputFile can_be_written(path);
    m_outputs.push_back({&storage, path});
}

void PartFiles::save() const {
    for (const auto& [storage, path] : m_outputs) {
        const Bytes bytes = storage->contents();
        std::error_code error;
        if (fs::file_size(path, error) == bytes.size() && bytes_in(path) == bytes) continue;
        OutputFile file(path);
        file.stream().write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
        file.commit();
    }
}

std::vector<fs::path> PartFiles::named_in(const Config& description) {
    std::vector<fs::path> paths;
    const auto visit = [&](const auto& self, const Config& value) -> void {
        if (value.shape() == Config::Shape::Map) {
            for (const Config::Member& member : value.members()) self(self, member.value);
        } else if (value.shape() == Config::Shape::Text) {
            const fs::path path = fs::path(value.where().file).parent_path() / value.text();
            std::error_code ignored;
            if (fs::is_regular_file(path, ignored)) paths.push_back(path);
        }
    };
    visit(visit, description);
    return paths;
}

const Storage& sii_of(const Part& part) {
    const Storage* storage = find_sii(part);
    if (storage == nullptr) throw InputError(fmt::format("{} is not an EtherCAT slave", part.basename()));
    return *storage;
}

esi::Description describe(const Part& part) {
    esi::Description description{.image = sii_of(part).contents()};
    description.device = sii::parse_image(description.image);
    if (const auto* describable = dynamic_cast<const sii::Describable*>(&part))
        describable->complete(description.device);
    return description;
}

}  // namespace pintwin

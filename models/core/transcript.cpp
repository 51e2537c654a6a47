#include <pintwin/models/core/transcript.h>

namespace pintwin {
namespace {

template <typename Map>
auto& entry_of(Map& map, std::string_view key) {
    const auto found = map.find(key);
    return found != map.end() ? found->second : map[std::string(key)];
}

}  // namespace

void Transcript::declare(std::string_view part, std::span<const std::string_view> commands,
                         std::span<const std::string_view> registers) {
    if (commands.empty() && registers.empty()) return;
    Usage& usage = entry_of(m_usage, part);
    for (const std::string_view command : commands) entry_of(usage.commands, command);
    for (const std::string_view name : registers) entry_of(usage.registers, name);
}

void Transcript::add(Transaction transaction) {
    if (!transaction.command.empty())
        ++entry_of(entry_of(m_usage, transaction.part).commands, transaction.command);
    if (!transaction.target.empty())
        ++entry_of(entry_of(m_usage, transaction.part).registers, transaction.target);
    transaction.start += m_shift;
    transaction.end += m_shift;
    for (const auto& listener : m_listeners) listener(transaction);
}

void Transcript::finish() {
    for (const auto& flush : m_flushes) flush();
}

}  // namespace pintwin

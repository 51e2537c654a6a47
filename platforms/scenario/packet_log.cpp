#include <pintwin/platforms/board/ethercat_binding.h>
#include <pintwin/platforms/scenario/packet_log.h>

namespace pintwin {
namespace {

constexpr std::uint32_t nanosecond_magic = 0xA1B23C4D;
constexpr std::uint32_t version_2_4 = 0x00040002;
constexpr std::uint32_t snapshot_length = 65535;
constexpr std::uint32_t link_type_ethernet = 1;

}  // namespace

PacketLog::PacketLog(Board& board, const std::filesystem::path& path) {
    if (path.empty()) return;
    std::ostream& out = m_file.emplace(path).stream();
    write_words({nanosecond_magic, version_2_4, 0, 0, snapshot_length, link_type_ethernet});
    for (BusBinding* bus : board.buses(EthercatBinding::type)) {
        static_cast<EthercatBinding*>(bus)->segment().observe([this, &out](const ethercat::Sighting& seen) {
            // A network card drops a frame with a bad FCS, so a real capture lacks it too.
            if (seen.damaged && seen.returning) return;
            const auto size = static_cast<std::uint32_t>(seen.frame.size());
            write_words({static_cast<std::uint32_t>(seen.time / 1s),
                         static_cast<std::uint32_t>(seen.time % 1s / 1ns), size, size});
            out.write(reinterpret_cast<const char*>(seen.frame.data()), size);
        });
    }
}

void PacketLog::write_words(std::initializer_list<std::uint32_t> words) {
    m_file->stream().write(reinterpret_cast<const char*>(words.begin()), std::ssize(words) * 4);
}

void PacketLog::finish(Result& result) {
    if (!m_file) return;
    m_file->commit();
    result.outputs.push_back(m_file->path().string());
}

}  // namespace pintwin

#include <pintwin/models/ecm_xf/decoder.h>
#include <pintwin/models/ecm_xf/protocol.h>

namespace pintwin::ecm_xf {
namespace {

// The manual's names, without their prefixes.
constexpr std::pair<Code, std::string_view> named_codes[] = {
    {Code::InfoUpdate, "INFO_UPDATE_OP"},
    {Code::Init, "INIT_OP"},
    {Code::Reconfigure, "RECONFIG_OP"},
    {Code::InitDc, "INIT_DC_OP"},
    {Code::WorkingCounterGet, "PDO_WC_GET"},
    {Code::PdoFifo, "PDO_DATA_FIFO_OP"},
    {Code::PdoDirect, "PDO_DATA_OP"},
    {Code::PdoConfigSet, "PDO_CONFIG_SET"},
    {Code::PdoConfigRequest, "PDO_CONFIG_REQ"},
    {Code::PdoConfigGet, "PDO_CONFIG_GET"},
    {Code::SdoRequest, "SDO_REQ"},
    {Code::SdoGet, "SDO_GET"},
    {Code::StateSet, "STATE_SET"},
    {Code::StateGet, "STATE_GET"},
    {Code::SlaveInfoGet, "SLV_INFO_GET"},
    {Code::SlaveCountGet, "SLV_CNT_GET"},
    {Code::FifoEnable, "FIFO_ENABLE_OP"},
    {Code::EntrySizeGet, "FIFO_PACK_SIZE_GET"},
    {Code::DataSizeGet, "SPI_PACK_SIZE_GET"},
    {Code::DataSizeSet, "SPI_RECONFIG_OP"},
    {Code::CheckErrorsClear, "CRC_ERR_CNT_CLR"},
    {Code::CheckKindSet, "CRC_TYPE_SET"},
    {Code::DriveConfigSet, "402_CONFIG_SET"},
    {Code::DriveStateSet, "402_STATE_SET"},
    {Code::DriveStateGet, "402_STATE_GET"},
    {Code::DriveControlSet, "402_CTL_SET"},
    {Code::DriveControlGet, "402_CTL_GET"},
    {Code::GpioConfig, "GPIO_CONFIG_SET"},
    {Code::Gpio, "GPIO_FUNC_OP"},
    {Code::Encoder, "QEI_FUNC_OP"},
    {Code::Dac, "DAC_FUNC_OP"},
    {Code::Adc, "ADC_FUNC_OP"},
    {Code::EepromRequest, "EEPROM_REQ"},
    {Code::EepromGet, "EEPROM_GET"},
    {Code::StateCheck, "STATE_CHECK"},
    {Code::DcSync, "DCSYNC"},
    {Code::FifoClear, "FIFO_CLR_OP"},
    {Code::TxDepthSet, "FIFO_SET_TX_CNT"},
    {Code::TxDepthGet, "FIFO_GET_TX_CNT"},
    {Code::RxDepthSet, "FIFO_SET_RX_CNT"},
    {Code::RxDepthGet, "FIFO_GET_RX_CNT"},
    {Code::VersionGet, "FW_VERSION_GET"},
    {Code::StateUpdate, "STATE_UPDATE"},
    {Code::InterruptsSet, "INT_SET_ENABLE"},
    {Code::InterruptsGet, "INT_GET_ENABLE"},
    {Code::DatagramRequest, "RAW_ECAT_FUNC_REQ"},
    {Code::DatagramGet, "RAW_ECAT_FUNC_GET"},
};

// The first and last of each run.
constexpr std::pair<int, int> undocumented_codes[] = {{14, 14}, {17, 17}, {21, 22},   {36, 37},  {40, 40},
                                                      {42, 49}, {60, 82}, {127, 136}, {139, 141}};

constexpr auto command_names = [] {
    std::array<std::string_view, std::size(named_codes)> names;
    for (std::size_t i = 0; i < names.size(); ++i) names[i] = named_codes[i].second;
    return names;
}();

// The start of the data that a frame's length field vouches for.
std::string data_text(ByteView frame) {
    constexpr std::size_t shown = 16;
    const std::size_t length =
        std::min<std::size_t>(load<std::uint16_t>(&frame[field::length]), frame.size() - frame_overhead);
    if (length == 0) return "";
    return ", " + format_bytes(frame.subspan(header_size, std::min(length, shown))) +
           (length > shown ? " …" : "");
}

}  // namespace

std::string_view name_of(Code code) {
    const auto* named = std::ranges::find(named_codes, code, &std::pair<Code, std::string_view>::first);
    return named != std::end(named_codes) ? named->second : "";
}

bool only_drivers_name(Code code) {
    return std::ranges::any_of(undocumented_codes, [number = static_cast<int>(code)](const auto& run) {
        return number >= run.first && number <= run.second;
    });
}

bool Decoder::looks_like_start(ByteView sent) const {
    return sent.size() >= sizeof start_word && load<std::uint32_t>(sent.data()) == start_word;
}

std::span<const std::string_view> Decoder::commands() const {
    return command_names;
}

void Decoder::decode(const Frame& frame) {
    const bool whole = frame.sent.size() == m_frame_size;
    if (whole) {
        const ByteView reply = frame.received;
        const std::uint8_t errors = reply[field::errors];
        const int raised = errors & ~std::exchange(m_errors, errors) & ~error::failed & 0xF8;
        const bool busy = (reply[field::status] & status::busy) != 0;
        close(fmt::format(" → {}{}{}{}", reply[field::value], data_text(reply), busy ? ", busy" : "",
                          errors != 0 ? fmt::format(", errors 0x{:02X}", errors) : ""),
              reply, raised != 0);
    }
    if (!whole || load<std::uint32_t>(frame.sent.data()) != start_word ||
        load<std::uint32_t>(&frame.sent[m_frame_size - 4]) != stop_word) {
        flush();
        tell({.start = frame.start,
              .end = frame.end,
              .text = fmt::format("{} bytes that are no frame", frame.sent.size()),
              .sent = frame.sent,
              .received = frame.received,
              .failed = true});
        return;
    }
    m_errors &= static_cast<std::uint8_t>(~frame.sent[field::control]);
    const Request request{frame.sent};
    if (request.repeats(frame.received) && request.code() != Code::InfoUpdate) return;
    m_pending = frame;
    if (request.code() == Code::DataSizeSet && request.length() >= least_data_size &&
        request.length() <= most_data_size) {
        m_frame_size = request.length() + frame_overhead;
    }
}

void Decoder::flush() {
    close(", reply not fetched", {}, false);
}

void Decoder::close(const std::string& outcome, ByteView reply, bool failed) {
    if (!m_pending) return;
    const Request request{m_pending->sent};
    const std::string_view name = name_of(request.code());
    std::string text =
        name.empty() ? fmt::format("command {}", static_cast<int>(request.code())) : std::string(name);
    text += request.code() == Code::DataSizeSet
                ? fmt::format(" {}", request.length())
                : fmt::format(" {}{}", request.parameter(), data_text(request.frame));
    tell({.start = m_pending->start,
          .end = m_pending->end,
          .text = text + outcome,
          .command = name,
          .sent = m_pending->sent,
          .received = reply,
          .failed = failed});
    m_pending.reset();
}

}  // namespace pintwin::ecm_xf

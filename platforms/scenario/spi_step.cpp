#include <pintwin/platforms/board/spi_binding.h>
#include <pintwin/platforms/scenario/step_types.h>

#include <algorithm>

namespace pintwin {
namespace {

constexpr Parameter gap_length{.name = "gaps", .kind = Kind::Duration};
constexpr Form gap_form = form::value(gap_length);
constexpr Form gaps_form = form::list_of(gap_form);

constexpr Parameter spi_keys[] = {
    {.name = "part", .required = true, .summary = "the part to select"},
    {.name = "clock",
     .kind = Kind::Quantity,
     .dimension = Dimension::Frequency,
     .required = true,
     .allowed = {"1Hz", "1GHz"},
     .summary = "the clock rate, such as 1MHz"},
    {.name = "send",
     .kind = Kind::Tree,
     .required = true,
     .summary = "hexadecimal bytes",
     .form = &form::bytes},
    {.name = "expect",
     .kind = Kind::Tree,
     .summary = "hexadecimal bytes, or ?? for any",
     .form = &form::byte_pattern},
    {.name = "mode", .kind = Kind::Integer, .allowed = {"0", "3"}, .summary = "by default the part's own"},
    {.name = "lead", .kind = Kind::Duration, .summary = "from select falling to the first clock edge"},
    {.name = "gaps",
     .kind = Kind::Tree,
     .summary = "between bytes; the last one repeats",
     .form = &gaps_form},
    {.name = "lag", .kind = Kind::Duration, .summary = "from the last clock edge to select rising"},
    {.name = "bits", .kind = Kind::Integer, .allowed = {"0"}, .summary = "to stop inside the last byte"},
    {.name = "lsb-first", .kind = Kind::Flag, .fallback = "false", .summary = "shifts bit 0 first"},
    {.name = "hold-select", .kind = Kind::Flag, .fallback = "false", .summary = "leaves select low"},
    {.name = "print", .kind = Kind::Flag, .fallback = "false", .summary = "shows what came back"},
};

spi::Schedule schedule_of(const Settings& settings, const SpiLink& link, std::size_t bytes) {
    spi::Timing timing{
        .hertz = settings.quantity("clock"),
        .mode = settings.given("mode") ? static_cast<int>(settings.integer("mode")) : link.interface().mode,
        .lsb_first = settings.flag("lsb-first"),
        .hold_select = settings.flag("hold-select")};
    if (settings.given("lead")) timing.lead = settings.time("lead");
    if (settings.given("lag")) timing.lag = settings.time("lag");
    for (const Config& gap : settings.tree("gaps").items()) {
        timing.gaps.push_back(at_location(gap.where(), [&] { return parse_time(gap.text()); }));
    }
    if (bytes == 0 && settings.tree("send").shape() == Config::Shape::Text) {
        settings.refuse("send", "no bytes are given; write [] for a select pulse with no clock");
    }
    const std::size_t bits =
        settings.given("bits") ? static_cast<std::size_t>(settings.integer("bits")) : bytes * 8;
    if ((bits + 7) / 8 != bytes) {
        settings.refuse("bits",
                        fmt::format("{} bits take {} bytes, but 'send' has {}", bits, (bits + 7) / 8, bytes));
    }
    return {std::move(timing), bits};
}

class SpiStep final : public Step {
public:
    SpiStep(const Config& value, StepContext& context) : SpiStep(Settings(value, spi_keys), context) {}

    void run() override {
        std::ranges::copy(m_send, m_data.begin());
        m_link.transfer(m_schedule, m_data);
        if (m_print) m_context.print(answer());
        if (!m_pattern) return;
        m_expectation->require(m_pattern->matches(m_data),
                               [&] { return answer() + ", expected " + m_pattern->text(); });
    }

private:
    SpiStep(const Settings& settings, StepContext& context)
        : m_context(context),
          m_part(settings.text("part")),
          m_link(at_location(settings.tree("part").where(), [&] { return SpiLink(context.board, m_part); })),
          m_send(settings.bytes("send")),
          m_data(m_send),
          m_schedule(schedule_of(settings, m_link, m_send.size())),
          m_print(settings.flag("print")),
          m_pattern(settings.pattern("expect")) {
        if (!m_pattern) return;
        if (m_pattern->size() != m_send.size()) {
            settings.refuse("expect", fmt::format("it has {} bytes and 'send' has {}; fill it up with ??",
                                                  m_pattern->size(), m_send.size()));
        }
        m_expectation = &context.expect(settings.tree("expect").where());
    }

    std::string answer() const { return m_part + " answered " + format_bytes(m_data); }

    StepContext& m_context;
    std::string m_part;
    SpiLink m_link;
    Bytes m_send;
    Bytes m_data;
    spi::Schedule m_schedule;
    bool m_print;
    std::optional<BytePattern> m_pattern;
    Expectation* m_expectation = nullptr;
};

}  // namespace

const StepType steps::spi{"spi", spi_keys, compile_step<SpiStep>, "one SPI transfer"};

}  // namespace pintwin

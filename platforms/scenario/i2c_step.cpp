#include <pintwin/platforms/board/i2c_binding.h>
#include <pintwin/platforms/scenario/step_types.h>

namespace pintwin {
namespace {

constexpr std::string_view i2c_results[] = {"ack", "nack", "stuck", "any"};

constexpr Parameter i2c_keys[] = {
    {.name = "bus", .required = true, .summary = "the I2C bus"},
    {.name = "address", .kind = Kind::Integer, .allowed = {"0", "0x3FF"}, .summary = "without the R/W bit"},
    {.name = "ten-bit", .kind = Kind::Flag, .fallback = "false", .summary = "the address has 10 bits"},
    {.name = "write", .kind = Kind::Tree, .summary = "hexadecimal bytes", .form = &form::bytes},
    {.name = "read",
     .kind = Kind::Integer,
     .allowed = {"0", "65536"},
     .summary = "how many bytes; by default as many as 'expect' has"},
    {.name = "expect",
     .kind = Kind::Tree,
     .summary = "hexadecimal bytes, or ?? for any",
     .form = &form::byte_pattern},
    {.name = "result",
     .kind = Kind::Choice,
     .choices = i2c_results,
     .fallback = "ack",
     .summary = "how it must end"},
    {.name = "clock",
     .kind = Kind::Quantity,
     .dimension = Dimension::Frequency,
     .allowed = {"10Hz", "100MHz"},
     .summary = "by default the bus's"},
    {.name = "low", .kind = Kind::Duration, .summary = "how much of each period SCL is pulled low"},
    {.name = "clear",
     .kind = Kind::Flag,
     .fallback = "false",
     .summary = "nine clocks and a STOP, in place of a transfer"},
    {.name = "print", .kind = Kind::Flag, .fallback = "false", .summary = "shows what came back"},
};

std::string_view result_of(i2c::Outcome outcome) {
    if (outcome == i2c::Outcome::Done) return "ack";
    return outcome == i2c::Outcome::AddressNack || outcome == i2c::Outcome::DataNack ? "nack" : "stuck";
}

class I2cStep final : public Step {
public:
    I2cStep(const Config& value, StepContext& context)
        : I2cStep(Settings(value, i2c_keys), value.where(), context) {}

    void run() override {
        m_outcome = m_bus.master().transfer(m_timing, m_messages);
        if (m_print) m_context.print(answer());
        const bool ended_well = m_result == "any" || m_result == result_of(m_outcome);
        const bool read_well =
            !m_pattern || m_outcome != i2c::Outcome::Done || m_pattern->matches(m_messages.back().data);
        if (m_expectation == nullptr && ended_well) return;
        // A step that only has to be acknowledged is no expectation until it fails, so a run may end before
        // it.
        if (m_expectation == nullptr) m_expectation = &m_context.expect(m_where);
        m_expectation->require(ended_well && read_well, [&] {
            return answer() + ", expected " + (ended_well ? m_pattern->text() : m_result);
        });
    }

private:
    I2cStep(const Settings& settings, const Location& where, StepContext& context)
        : m_context(context),
          m_where(where),
          m_subject(settings.text("bus")),
          m_bus(*at_location(settings.tree("bus").where(),
                             [&] { return &I2cBinding::of(context.board, m_subject); })),
          m_timing(m_bus.timing()),
          m_result(settings.text("result")),
          m_print(settings.flag("print")) {
        if (settings.given("clock")) m_timing.hertz = settings.quantity("clock");
        if (settings.given("low")) m_timing.low = settings.time("low");
        m_timing.validate();
        if (settings.flag("clear")) {
            for (const char* key : {"address", "write", "read", "expect"}) {
                if (settings.given(key)) settings.refuse(key, "clearing the bus is a step of its own");
            }
        } else {
            plan_messages(settings);
        }
        if (m_pattern || settings.given("result")) m_expectation = &context.expect(where);
    }

    void plan_messages(const Settings& settings) {
        if (!settings.given("address")) settings.refuse("address", "it is missing; give one such as 0x50");
        Bytes write = settings.bytes("write");
        m_pattern = settings.pattern("expect");
        std::size_t read = m_pattern ? m_pattern->size() : 0;
        if (settings.given("read")) read = static_cast<std::size_t>(settings.integer("read"));
        if (m_pattern && (m_pattern->size() != read || read == 0)) {
            settings.refuse("expect", fmt::format("it has {} bytes and {} are read; ?? matches any",
                                                  m_pattern->size(), read));
        }
        const auto address = static_cast<unsigned>(settings.integer("address"));
        m_messages = i2c::write_then_read(address, std::move(write), read, settings.flag("ten-bit"));
        m_subject = fmt::format("0x{:02X} on {}", address, m_subject);
    }

    std::string answer() const {
        const bool has_data =
            m_outcome == i2c::Outcome::Done && !m_messages.empty() && m_messages.back().read;
        if (has_data) return m_subject + " answered " + format_bytes(m_messages.back().data);
        if (m_outcome == i2c::Outcome::Done && m_messages.empty()) return m_subject + " is free";
        return fmt::format("{}: {}", m_subject, describe(m_outcome));
    }

    StepContext& m_context;
    Location m_where;
    std::string m_subject;
    I2cBinding& m_bus;
    i2c::Timing m_timing;
    std::vector<i2c::Message> m_messages;
    i2c::Outcome m_outcome = i2c::Outcome::Done;
    std::string m_result;
    bool m_print;
    std::optional<BytePattern> m_pattern;
    Expectation* m_expectation = nullptr;
};

}  // namespace

const StepType steps::i2c{"i2c", i2c_keys, compile_step<I2cStep>, "one I2C transfer"};

}  // namespace pintwin

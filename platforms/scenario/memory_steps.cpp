#include <pintwin/platforms/board/memory_link.h>
#include <pintwin/platforms/scenario/step_types.h>

namespace pintwin {
namespace {

constexpr Parameter word_key(std::string_view name, bool required, std::string_view summary) {
    return {.name = name,
            .kind = Kind::Integer,
            .required = required,
            .allowed = {"0", "0xFFFFFFFF"},
            .summary = summary};
}
constexpr Parameter owner_key{.name = "part", .required = true, .summary = "whose register it is"};
constexpr Parameter size_key{
    .name = "size", .kind = Kind::Integer, .fallback = "1", .summary = "1, 2 or 4 bytes"};

constexpr Parameter write_keys[] = {owner_key, word_key("address", true, "as the CPU sees it"),
                                    word_key("value", true, "the number to write"), size_key};
constexpr Parameter read_keys[] = {
    owner_key,
    word_key("address", true, "as the CPU sees it"),
    size_key,
    word_key("expect", false, "the number that it must give"),
    word_key("mask", false, "the bits that 'expect' is about"),
    {.name = "print", .kind = Kind::Flag, .fallback = "false", .summary = "shows what came back"}};

struct CpuAccess {
    CpuAccess(const Settings& settings, std::string_view value_key, Board& board)
        : link(at_location(settings.tree("part").where(),
                           [&] { return MemoryLink(board, settings.text("part")); })),
          address(settings.integer("address")),
          size(settings.integer("size")),
          value(settings.given(value_key) ? settings.integer(value_key) : 0) {
        link.validate(address, size, value);
    }

    MemoryLink link;
    std::uint64_t address;
    std::size_t size;
    std::uint64_t value;
};

class WriteStep final : public Step {
public:
    WriteStep(const Config& value, StepContext& context)
        : m_access(Settings(value, write_keys), "value", context.board) {}

    void run() override { m_access.link.write(m_access.address, m_access.size, m_access.value); }

private:
    CpuAccess m_access;
};

class ReadStep final : public Step {
public:
    ReadStep(const Config& value, StepContext& context) : ReadStep(Settings(value, read_keys), context) {}

    void run() override {
        const std::uint64_t value = m_access.link.read(m_access.address, m_access.size);
        if (m_print) m_context.print(answer(value));
        if (m_expectation == nullptr) return;
        m_expectation->require(((value ^ m_access.value) & m_mask.value_or(UINT64_MAX)) == 0, [&] {
            return answer(value) + ", expected " + shown(m_access.value) +
                   (m_mask ? " in the bits " + shown(*m_mask) : "");
        });
    }

private:
    ReadStep(const Settings& settings, StepContext& context)
        : m_context(context), m_access(settings, "expect", context.board), m_print(settings.flag("print")) {
        if (settings.given("mask")) m_mask = settings.integer("mask");
        if (m_mask && !settings.given("expect")) settings.refuse("mask", "it goes with 'expect'");
        if (settings.given("expect")) m_expectation = &context.expect(settings.tree("expect").where());
    }

    std::string shown(std::uint64_t value) const {
        return fmt::format("0x{:0{}X}", value, 2 * m_access.size);
    }
    std::string answer(std::uint64_t value) const {
        return fmt::format("{} has {} at 0x{:08X}", m_access.link.port().part(), shown(value),
                           m_access.address);
    }

    StepContext& m_context;
    CpuAccess m_access;
    bool m_print;
    std::optional<std::uint64_t> m_mask;
    Expectation* m_expectation = nullptr;
};

}  // namespace

const StepType steps::read{"read", read_keys, compile_step<ReadStep>,
                           "reads a register at the CPU's address"};
const StepType steps::write{"write", write_keys, compile_step<WriteStep>,
                            "writes a register at the CPU's address"};

}  // namespace pintwin

#include <pintwin/platforms/scenario/step_types.h>

namespace pintwin {
namespace {

constexpr Parameter wait_length{.name = "wait", .kind = Kind::Duration};
constexpr Form wait_form = form::value(wait_length);

class WaitStep final : public Step {
public:
    WaitStep(const Config& value, StepContext& context)
        : m_timeline(context.timeline()), m_length(parse_time(value.text())) {}

    void run() override {
        const Time end = m_timeline.now() + m_length;
        if (end > longest_time) throw InputError("this wait takes the run past 30 simulated days");
        m_timeline.wait_until(end);
    }

private:
    Timeline& m_timeline;
    Time m_length;
};

constexpr std::string_view trigger_names[] = {"low", "high", "falling", "rising", "change"};
constexpr Parameter wait_for_keys[] = {
    {.name = "pin", .required = true, .summary = "PART.PIN", .form = &member_path},
    {.name = "until",
     .kind = Kind::Choice,
     .choices = trigger_names,
     .fallback = "high",
     .summary = "a level, or an edge"},
    {.name = "within", .kind = Kind::Duration, .summary = "the run fails if it takes longer"},
    {.name = "report", .summary = "prints this, and how long the wait took"},
};

class WaitForStep final : public Step {
public:
    WaitForStep(const Config& value, StepContext& context)
        : m_context(context),
          m_settings(value, wait_for_keys),
          m_condition{&context.board.pin(m_settings.text("pin")),
                      static_cast<Trigger>(m_settings.choice("until"))},
          m_within(m_settings.given("within") ? m_settings.time("within") : never),
          m_reports(m_settings.given("report")),
          m_expectation(context.expect(value.where())),
          m_where(value.where()) {}

    void run() override {
        Timeline& timeline = m_context.timeline();
        m_context.waiting_at = &m_where;
        const Time start = timeline.now();
        const Time deadline = m_within == never ? never : start + m_within;
        const bool met = wait_for_pins(timeline, {&m_condition, 1}, deadline).has_value();
        m_context.waiting_at = nullptr;
        if (met && m_reports)
            m_context.print(m_settings.text("report") + ": " + format_instant(timeline.now() - start));
        m_expectation.require(met, [&] {
            return fmt::format("{} was not seen {} within {}", m_settings.text("pin"),
                               m_settings.text("until"), format_time(m_within));
        });
    }

private:
    StepContext& m_context;
    Settings m_settings;
    PinCondition m_condition;
    Time m_within;
    bool m_reports;
    Expectation& m_expectation;
    Location m_where;
};

constexpr Parameter repeat_keys[] = {
    {.name = "times", .kind = Kind::Integer, .required = true, .allowed = {"1"}, .summary = "how often"},
    {.name = "steps", .kind = Kind::Tree, .required = true, .summary = "what to repeat", .form = &steps_form},
};

class RepeatStep final : public Step {
public:
    RepeatStep(const Config& value, StepContext& context)
        : RepeatStep(Settings(value, repeat_keys), context) {}

    void run() override { m_steps.run(m_times); }

private:
    RepeatStep(const Settings& settings, StepContext& context)
        : m_times(settings.integer("times")), m_steps(settings.tree("steps"), context) {}

    std::int64_t m_times;
    Steps m_steps;
};

}  // namespace

const StepType steps::wait{"wait", {}, compile_step<WaitStep>, "lets time pass", &wait_form};
const StepType steps::wait_for{"wait-for", wait_for_keys, compile_step<WaitForStep>, "waits for a pin"};
const StepType steps::repeat{"repeat", repeat_keys, compile_step<RepeatStep>, "repeats steps"};

}  // namespace pintwin

#pragma once

#include <pintwin/platforms/scenario/scenario.h>

namespace pintwin {

/// `tree` with `value` at `path`, whose keys are joined by dots and are added where they are missing.
/// Throws an InputError for an item that a list does not have.
Config with_value(const Config& tree, std::string_view path, const Config& value);

/// Its text, or the list or map that this spells. Throws an InputError.
Config value_of(const Setting& setting);

/// The settings of the type of a part or bus. None if the type is unknown, which the board will report.
ParameterTable parameters_of(const Config& entry, const Catalogue& catalogue);

/// Changes the scenario as if the user had written the value there. A path is `PART.KEY`, `BUS.KEY`,
/// `STEP.KEY` for every step of that type, or `steps.N...` for one; it may go on into lists, counting from 1.
/// Throws an InputError for a path that leads nowhere. The value is checked when the scenario runs.
void override_setting(Scenario& scenario, const Setting& setting, const Catalogue& catalogue);

}  // namespace pintwin

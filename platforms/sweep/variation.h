#pragma once

#include <pintwin/platforms/scenario/run.h>

namespace pintwin {

/// The path that stands for `--seed`.
inline constexpr std::string_view seed_path = "seed";

/// How one run departs from its scenario.
struct Variation {
    /// Paths as for override_setting, `seed`, or `firmware.NAME`, which is only passed on. The last one
    /// counts.
    std::vector<Setting> settings;
    bool corners = false;
};

/// The scenario and the options with the settings applied. Throws an InputError.
std::pair<Scenario, RunOptions> vary(Scenario scenario, RunOptions options, const Variation& variation,
                                     const Catalogue& catalogue);

/// Like run_scenario. The firmware finds each setting in its environment, and in place of `{PATH}` in its
/// command.
Result run_variation(const Scenario& scenario, const RunOptions& options, const Variation& variation,
                     const Catalogue& catalogue);

}  // namespace pintwin

#pragma once

#include <pintwin/platforms/report/result.h>

#include <span>

namespace pintwin {

/// Whether two points belong to one sweep and differ in its last dimension only.
bool in_same_row(const Result& a, const Result& b);

/// Where the points of sweeps pass, why the others fail, and how to repeat those.
/// Boundaries are told only if the sweeps are `whole`.
std::string sweep_summary(std::span<const Result> points, bool whole);

}  // namespace pintwin

#pragma once

#include <pintwin/platforms/board/catalogue.h>

#include <utility>

namespace pintwin {

/// The two names of `part.member`. The second is empty where there is no dot.
std::pair<std::string, std::string> split_path(std::string_view typed);
/// The same, where there must be a member: a `what`, such as "pin". Throws an InputError.
std::pair<std::string, std::string> split_member(std::string_view path, std::string_view what);

/// The part's connector for this type of bus: the first, if `name` is empty. Throws an InputError.
Connector& connector_of(const Part& part, std::string_view name, const BusType& type);

}  // namespace pintwin

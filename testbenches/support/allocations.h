#pragma once

#include <cstddef>

namespace pintwin::test {

/// How often this process has called `operator new`. Link `pintwin_allocations`, which replaces it.
std::size_t allocations();

}  // namespace pintwin::test

#pragma once

#include <pintwin/platforms/board/bus_binding.h>

namespace pintwin {

/// The types that a board file can name.
struct Catalogue {
    std::vector<const PartType*> parts;
    std::vector<const BusType*> buses;
};

/// pintwin's own parts and buses. A program may add to its copy.
Catalogue built_in_catalogue();

}  // namespace pintwin

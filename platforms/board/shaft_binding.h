#pragma once

#include <pintwin/platforms/board/bus_binding.h>

namespace pintwin {

/// A shaft on a board: the first of its parts turns it, and the others follow.
class ShaftBinding final : public BusBinding {
public:
    static const BusType type;

    explicit ShaftBinding(const BusPlan& plan);
};

}  // namespace pintwin

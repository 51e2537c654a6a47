#pragma once

#include <pintwin/models/chibimaru/variants.h>
#include <pintwin/models/core/settings.h>

namespace pintwin::chibimaru {

ParameterTable parameters();

// These throw an InputError.
const Variant& variant_from(const Settings& settings);
Polarity polarity_from(const Settings& settings);

}  // namespace pintwin::chibimaru

#include <pintwin/models/novotechnik/novotechnik.h>
#include <pintwin/platforms/board/catalogue.h>
#include <pintwin/platforms/board/spi_binding.h>

namespace pintwin {

Catalogue built_in_catalogue() {
    Catalogue catalogue;
    catalogue.buses.push_back(&SpiBinding::type);
    catalogue.parts.push_back(&Novotechnik::type);
    return catalogue;
}

}  // namespace pintwin

#include <pintwin/models/adxl345/adxl345.h>
#include <pintwin/models/chibimaru/chibimaru.h>
#include <pintwin/models/cia402/cia402.h>
#include <pintwin/models/ec1/ec1.h>
#include <pintwin/models/ecm_xf/ecm_xf.h>
#include <pintwin/models/eeprom24/eeprom24.h>
#include <pintwin/models/esc/terminal.h>
#include <pintwin/models/fvio/fvio.h>
#include <pintwin/models/i2c_registers/i2c_registers.h>
#include <pintwin/models/novotechnik/novotechnik.h>
#include <pintwin/platforms/board/catalogue.h>
#include <pintwin/platforms/board/ethercat_binding.h>
#include <pintwin/platforms/board/i2c_binding.h>
#include <pintwin/platforms/board/shaft_binding.h>
#include <pintwin/platforms/board/spi_binding.h>

namespace pintwin {

Catalogue built_in_catalogue() {
    Catalogue catalogue;
    catalogue.buses.push_back(&SpiBinding::type);
    catalogue.buses.push_back(&I2cBinding::type);
    catalogue.buses.push_back(&ShaftBinding::type);
    catalogue.buses.push_back(&EthercatBinding::type);

    catalogue.parts.push_back(&Novotechnik::type);
    catalogue.parts.push_back(&Ec1::type);
    catalogue.parts.push_back(&FvioI2c::type);
    catalogue.parts.push_back(&EcmXf::type);
    catalogue.parts.push_back(&Eeprom24::type);
    catalogue.parts.push_back(&Adxl345::type);
    catalogue.parts.push_back(&I2cRegisters::type);
    catalogue.parts.push_back(&Chibimaru::type);
    catalogue.parts.push_back(&Cia402::type);
    catalogue.parts.push_back(&Terminal::type);
    return catalogue;
}

}  // namespace pintwin

pintwin_library(board
    HEADERS bus_binding.h catalogue.h
    SOURCES assembly.cpp board.cpp catalogue_rule.cpp ethercat_binding.cpp i2c_binding.cpp memory_link.cpp
            part_files.cpp paths.cpp shaft_binding.cpp spi_binding.cpp
    PUBLIC pintwin::core pintwin::esi pintwin::ethercat pintwin::i2c pintwin::mmio pintwin::spi
    PRIVATE pintwin::files pintwin::shaft)

# The only target that knows particular parts.
pintwin_library(catalogue SOURCES catalogue.cpp PUBLIC pintwin::board
    PRIVATE
        pintwin::adxl345
        pintwin::chibimaru
        pintwin::cia402
        pintwin::ec1
        pintwin::ecm_xf
        pintwin::eeprom24
        pintwin::esc
        pintwin::fvio
        pintwin::i2c_registers
        pintwin::novotechnik)

pintwin_library(board
    HEADERS bus_binding.h catalogue.h
    SOURCES board.cpp catalogue_rule.cpp spi_binding.cpp
    PUBLIC pintwin::core pintwin::spi)
target_sources(pintwin_board PRIVATE shaft_binding.cpp)
target_link_libraries(pintwin_board PRIVATE pintwin::shaft)
target_sources(pintwin_board PRIVATE ethercat_binding.cpp part_files.cpp)
target_link_libraries(pintwin_board PUBLIC pintwin::esi pintwin::ethercat PRIVATE pintwin::files)
target_sources(pintwin_board PRIVATE i2c_binding.cpp memory_link.cpp)
target_link_libraries(pintwin_board PUBLIC pintwin::i2c pintwin::mmio)

# The only target that knows particular parts.
pintwin_library(catalogue SOURCES catalogue.cpp PUBLIC pintwin::board
    PRIVATE
        pintwin::chibimaru
        pintwin::cia402
        pintwin::novotechnik
        pintwin::eeprom24
        pintwin::adxl345
        pintwin::i2c_registers
        pintwin::fvio
        pintwin::ec1
        pintwin::esc
        pintwin::ecm_xf
)

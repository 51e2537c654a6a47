find_package(rapidcheck REQUIRED)
pintwin_gtest(two_paths LABEL many-runs SOURCES outcome.cpp spi_paths_test.cpp two_buses_test.cpp
    LIBRARIES pintwin::ec1 pintwin::novotechnik rapidcheck)
target_sources(two_paths_test PRIVATE i2c_paths_test.cpp)
target_link_libraries(two_paths_test PRIVATE pintwin::adxl345 pintwin::eeprom24 pintwin::fvio pintwin::i2c_registers)
target_link_libraries(two_paths_test PRIVATE pintwin::cia402 pintwin::ecm_xf)

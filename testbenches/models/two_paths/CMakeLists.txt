find_package(rapidcheck REQUIRED)
pintwin_gtest(two_paths SOURCES outcome.cpp spi_paths_test.cpp
    LIBRARIES pintwin::ec1 pintwin::novotechnik rapidcheck)

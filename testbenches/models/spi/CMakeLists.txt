pintwin_gtest(spi SOURCES bus_test.cpp pin_adapter_test.cpp schedule_test.cpp LIBRARIES pintwin::spi)

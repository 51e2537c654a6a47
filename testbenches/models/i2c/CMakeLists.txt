pintwin_gtest(i2c SOURCES bus_test.cpp monitor_test.cpp LIBRARIES pintwin::i2c_registers)

pintwin_gtest(i2c_registers SOURCES i2c_registers_test.cpp LIBRARIES pintwin::i2c_registers)

pintwin_gtest(vcd SOURCES writer_test.cpp LIBRARIES pintwin::vcd)

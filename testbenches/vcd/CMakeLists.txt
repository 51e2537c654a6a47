pintwin_gtest(vcd SOURCES reader_test.cpp writer_test.cpp LIBRARIES pintwin::vcd)

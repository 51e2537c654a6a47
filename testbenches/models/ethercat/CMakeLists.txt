pintwin_gtest(esc SOURCES esc_test.cpp LIBRARIES pintwin::ethercat)

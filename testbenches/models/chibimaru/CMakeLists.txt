pintwin_gtest(chibimaru SOURCES dictionary_test.cpp terminals_test.cpp LIBRARIES pintwin_slave_bench pintwin::chibimaru)

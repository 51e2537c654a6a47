pintwin_gtest(steps SOURCES allocation_test.cpp LIBRARIES pintwin_allocations pintwin::catalogue pintwin::scenario)

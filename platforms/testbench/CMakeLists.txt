pintwin_library(testbench SOURCES testbench.cpp PUBLIC pintwin::report)

pintwin_library(vcd SOURCES writer.cpp)

pintwin_library(mmio SOURCES port.cpp PUBLIC pintwin::core)

pintwin_library(shaft SOURCES coupling.cpp PUBLIC pintwin::core)

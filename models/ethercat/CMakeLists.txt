pintwin_library(ethercat SOURCES esc.cpp PUBLIC pintwin::core)

pintwin_library(esc SOURCES terminal.cpp PUBLIC pintwin::ethercat pintwin::sii)

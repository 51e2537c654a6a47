pintwin_library(sii SOURCES sii.cpp sii_parser.cpp PUBLIC pintwin::core)

pintwin_library(ethercat SOURCES esc.cpp PUBLIC pintwin::core)

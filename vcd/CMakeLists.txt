find_package(ZLIB REQUIRED)

pintwin_library(vcd SOURCES reader.cpp text_source.cpp vcd_format.cpp writer.cpp PRIVATE ZLIB::ZLIB)

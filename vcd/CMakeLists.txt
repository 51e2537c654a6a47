find_package(ZLIB REQUIRED)

pintwin_library(vcd
    HEADERS stamp.h writer.h
    SOURCES csv_format.cpp gtkwave.cpp reader.cpp text_source.cpp vcd_format.cpp writer.cpp
    PRIVATE ZLIB::ZLIB)

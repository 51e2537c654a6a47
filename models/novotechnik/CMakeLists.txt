pintwin_library(novotechnik
    HEADERS novotechnik.h
    SOURCES decoder.cpp life_cycle.cpp novotechnik.cpp parameters.cpp shaft.cpp
    PUBLIC pintwin::spi pintwin::shaft)

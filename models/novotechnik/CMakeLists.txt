pintwin_library(novotechnik SOURCES life_cycle.cpp novotechnik.cpp parameters.cpp shaft.cpp PUBLIC pintwin::spi)

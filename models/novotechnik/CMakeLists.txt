pintwin_library(novotechnik SOURCES decoder.cpp life_cycle.cpp novotechnik.cpp parameters.cpp shaft.cpp PUBLIC pintwin::spi pintwin::shaft)

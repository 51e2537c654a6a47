pintwin_library(ec1 SOURCES ec1.cpp interpreter.cpp link.cpp options.cpp registers.cpp service.cpp
    PUBLIC pintwin::spi pintwin::ethercat)

pintwin_library(ec1
    SOURCES decoder.cpp description.cpp ec1.cpp interpreter.cpp link.cpp options.cpp registers.cpp service.cpp witness.cpp
    PUBLIC pintwin::spi pintwin::ethercat)

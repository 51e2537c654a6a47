find_package(pugixml REQUIRED)
pintwin_library(esi SOURCES dictionary.cpp element.cpp reader.cpp vocabulary.cpp writer.cpp
    PUBLIC pintwin::sii PRIVATE pintwin::files pugixml::pugixml)

find_package(yaml-cpp REQUIRED)
pintwin_library(files SOURCES output_file.cpp text_file.cpp yaml.cpp PUBLIC pintwin::core
    PRIVATE $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

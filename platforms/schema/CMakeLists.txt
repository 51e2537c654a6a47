find_package(nlohmann_json REQUIRED)
pintwin_library(schema SOURCES patterns.cpp schema.cpp PUBLIC pintwin::scenario
    PRIVATE pintwin::boards nlohmann_json::nlohmann_json)
# It runs once, for some milliseconds, and optimising the JSON library takes many seconds.
target_compile_options(pintwin_schema PRIVATE -O0)

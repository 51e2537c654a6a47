find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
pintwin_library(report SOURCES console.cpp json.cpp junit.cpp result.cpp shards.cpp sweep_table.cpp PUBLIC pintwin::core
    PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml)
